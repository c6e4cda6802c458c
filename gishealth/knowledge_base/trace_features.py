"""The features that each trace method gives, with their units. Rules see them as `<reading>.<feature>`."""

TRACE_FEATURES: dict[str, dict[str, str | None]] = {}

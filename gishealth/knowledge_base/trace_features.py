"""The features that each trace method gives, with their units. Rules see them as `<reading>.<feature>`."""

TRACE_FEATURES: dict[str, dict[str, str | None]] = {
    # A, B, C and D of Al-Suhaily 2018, Table F-1.
    "coil": {"armature_current": "A", "release_time": "ms", "energised_time": "ms", "steady_current": "A"},
    "travel": {"delay": "ms", "slowdown": "%", "extra_swing": "mm", "offset": "mm"},
    "vibration": {"deviation": "%", "shift": "ms"},
}

NEEDS_REFERENCE = ("travel", "vibration")
"""The methods whose features are differences from a reference trace."""

"""The trace methods that a rule file can name: what each reads, and how it takes its features."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from gishealth.inference.traces.coil import coil_features
from gishealth.inference.traces.curve import Curve
from gishealth.inference.traces.travel import stroke_of, travel_features
from gishealth.inference.traces.vibration import signature_of, vibration_features
from gishealth.knowledge_base.fields import Field

Summary = TypeVar("Summary")


@dataclass(frozen=True)
class Method(Generic[Summary]):
    values: Field
    """The column that its files hold beside the times."""
    summarise: Callable[[Curve], Summary]
    compare: Callable[[Summary, Summary], dict[str, float]] | None = None
    """The features of a trace against its reference. Without it, the summary is the features."""


_ANY = ("value", "signal")

METHODS: dict[str, Method[Any]] = {
    "coil": Method(
        Field("current", unit="A", aliases=("i", "coil current", "trip coil current", "coil", *_ANY)),
        coil_features,
    ),
    "travel": Method(
        Field(
            "travel",
            unit="mm",
            aliases=("position", "contact travel", "contact position", "displacement", "stroke", *_ANY),
        ),
        stroke_of,
        travel_features,
    ),
    "vibration": Method(
        Field(
            "acceleration",
            unit="m/s2",
            other_units=("g", "V"),
            aliases=("vibration", "accel", "amplitude", *_ANY),
        ),
        signature_of,
        vibration_features,
    ),
}

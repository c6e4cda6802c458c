"""A site's settings.yaml."""

from datetime import date
from typing import Annotated, Literal

from pydantic import Field

from gishealth.knowledge_base.units import Reference, in_unit
from gishealth.knowledge_base.vocabulary import DEFAULT_STRESSES, Impact, Stress
from gishealth.knowledge_base.yaml_file import Strict

Days = Annotated[float, Field(gt=0, le=36500), in_unit("days")]


class Settings(Strict):
    as_of: date | Literal["today"] | None = None
    stresses: Annotated[tuple[Stress, ...], Field(min_length=1)] = DEFAULT_STRESSES
    planning_time: Annotated[float, Field(ge=0, le=36500), in_unit("days")] = 30
    acceptable_impact: Impact = Impact.MODERATE
    pressure_reference: Reference | None = None
    intervals: dict[str, Days] = {}
    date_order: Literal["dmy", "mdy"] | None = None
    columns: dict[str, str] = {}

"""A site's health, as the calculators that weigh it take it in."""

from typing import TYPE_CHECKING

from gishealth.knowledge_base.phrases import count_of
from gishealth.knowledge_base.problems import Problem
from gishealth.knowledge_base.vocabulary import OUTSIDE_GIS, Health

if TYPE_CHECKING:
    from gishealth.inference.assessment import Assessment


def caveats(assessment: "Assessment") -> list[Problem]:
    """Its problems and notices, and how much is Unknown: where no asset is Fair or Poor, that may be why."""
    found = [*assessment._workings.problems, *assessment._workings.notices]
    healths = assessment.assets.select("type", "health").iter_rows()
    if unknown := sum(health == Health.UNKNOWN and kind not in OUTSIDE_GIS for kind, health in healths):
        message = (
            f"The health of {count_of(unknown, 'GIS asset')} is Unknown, so this result may be too hopeful. "
            'See "gishealth assess" for the readings that are lacking.'
        )
        found.append(Problem(None, None, None, message))
    return found

"""Why something has its health, told from the record of the inference itself, the verdict first."""

from gishealth.inference.explanation.asset import explain_asset
from gishealth.inference.explanation.why_not import why_not
from gishealth.inference.naming import find
from gishealth.inference.reasons import Reason
from gishealth.inference.workings import Workings
from gishealth.knowledge_base.problems import InputError

__all__ = ["explain", "explain_asset"]


def explain(workings: Workings, name: str, instead: str | None = None) -> Reason:
    """`instead` is a status, a health or a rule's id: the answer is then why that did not result."""
    named = find(name, workings.assets)
    if instead is not None:
        if len(named.ids) > 1:
            example = workings.names[named.ids[0]]
            raise InputError(f'"{name}" is a {named.level}. Ask why not of an asset, such as {example}.')
        return why_not(workings, named.ids[0], instead)

    def describe(asset: int) -> Reason:
        return explain_asset(workings, asset, is_brief=named.level == "substation")

    if named.level == "substation":
        return workings.rollup.explain_substation(named.substation, describe)
    if named.level == "bay":
        return workings.rollup.explain_bay(named.substation, named.bay, describe)
    return describe(named.ids[0])

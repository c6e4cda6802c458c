"""Inputs to which no rule gives a status."""

from collections.abc import Iterator

from gishealth.inference.review.conditions import (
    compared,
    every,
    fires,
    given,
    holds,
    is_known,
    is_missing,
    no,
    some,
)
from gishealth.inference.review.remarks import Example, Remark, Topic
from gishealth.inference.review.search import Search
from gishealth.knowledge_base.expression_types import type_of
from gishealth.knowledge_base.expressions import Expression
from gishealth.knowledge_base.fields import Kind

MAX_GAPS = 5


def gaps(search: Search) -> Iterator[Remark]:
    """First in readings that fill every column, and then in those that leave some empty."""
    diagnostic = search.diagnostic
    judging = [rule for rule in diagnostic.rules if rule.status or rule.status_under]
    is_judged = search.define("is judged", some(map(fires, judging)))
    is_new = [search.inputs.is_well_recorded, no(is_judged)]
    is_full = [is_known(given(name)) for name in diagnostic.readings]
    count, is_open = 0, False
    for scope in (is_full, []):
        while count < MAX_GAPS and (answer := search.find(every([*is_new, *scope]))).example:
            remark, is_alike = _remark(search, answer.example, is_judged)
            yield remark
            is_new.append(no(is_alike))
            count += 1
        is_open |= not answer.example and not answer.is_impossible
    if is_open:
        yield Remark.on(
            diagnostic,
            Topic.UNDECIDED,
            f"Cannot decide whether {diagnostic.name} has {'further ' * bool(count)}gaps. None was found, "
            "but its formulas are not linear. Derive one fact, and let all the rules compare that.",
        )


def _remark(search: Search, example: Example, is_judged: Expression) -> tuple[Remark, Expression]:
    """The remark, and what marks other inputs as the same gap."""
    diagnostic = search.diagnostic
    read = [name for name in diagnostic.readings if example[name] is not None]

    def has_only(names: list[str]) -> Expression:
        return every(is_missing(given(name)) for name in diagnostic.readings if name not in names)

    def is_too_little(names: list[str]) -> bool:
        return search.solver.lead(every([search.inputs.is_well_recorded, is_judged, has_only(names)])) is None

    if len(read) == len(diagnostic.readings) or not is_too_little(read):
        message = (
            f"There is a gap in {diagnostic.name}: no rule gives a status to {search.described(example)}. "
            "Widen a rule, or add one."
        )
        is_alike = _is_alike(search, example, is_judged)
        return Remark.on(diagnostic, Topic.GAP, message, example=example), is_alike
    for name in diagnostic.readings:
        if name not in read and is_too_little([*read, name]):
            read.append(name)
    message = (
        f"A {diagnostic.name} reading with nothing but {', '.join(read)} matches no rule. If such a column "
        'only describes a measurement, give it "context: true". Or add a rule with "status: Unknown" and a '
        "reason."
    )
    return Remark.on(diagnostic, Topic.INCOMPLETE, message, example=example), has_only(read)


def _is_alike(search: Search, example: Example, is_judged: Expression) -> Expression:
    """The traits of the example that keep it from being judged. Without the others, one gap counts once."""
    evaluate, diagnostic = search.run([example]), search.diagnostic
    traits = [
        holds(each if result > 0 else no(each))
        for each in search.comparisons
        if (result := evaluate(each)[0]) and type_of(each.operands[0], diagnostic.facts).kind is Kind.NUMBER
    ]
    for name, field in search.inputs.fields.items():
        if (value := example[name]) is None:
            traits.append(is_missing(given(name)))
        elif field.kind in (Kind.TERM, Kind.FLAG):
            traits.append(compared(given(name), "==", value))
        else:
            traits.append(is_known(given(name)))
    return every(search.solver.enough_against(every([search.inputs.is_well_recorded, is_judged]), traits))

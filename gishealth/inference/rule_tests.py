"""Running the tests that rule files carry, through the same steps as a real reading."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from gishealth.inference.doubts import disagreements, missing_ratings
from gishealth.inference.facts import Facts, known
from gishealth.inference.history import prepared
from gishealth.inference.matching import Engine, match
from gishealth.inference.verdicts import NOT_ASSESSED, health_of, time_to_failure, verdicts
from gishealth.knowledge_base.fields import Value
from gishealth.knowledge_base.knowledge import Diagnostic, KnowledgeBase, RuleTest
from gishealth.knowledge_base.vocabulary import DEFAULT_STRESSES, Health, Status, Stress


@dataclass(frozen=True)
class Outcome:
    diagnostic: str
    test: RuleTest
    status: Status
    under: Mapping[Stress, Status]
    health: Health
    fired: tuple[str, ...]
    missing_ratings: tuple[str, ...]

    @property
    def passed(self) -> bool:
        test = self.test
        return (
            self.status is test.expect
            and test.under in (None, self.under)
            and test.health in (None, self.health)
            and set(test.fires) <= set(self.fired)
        )


def run_tests(knowledge: KnowledgeBase, engine: Engine = match) -> list[Outcome]:
    return [_run(each, test, engine) for each in knowledge.diagnostics.values() for test in each.tests]


def example_facts(diagnostic: Diagnostic, examples: Sequence[Mapping[str, Value]]) -> Facts:
    """Facts for made-up readings. Ratings have their defaults, and the type is the first that applies."""
    defaults: dict[str, Value] = {name: rating.default for name, rating in diagnostic.ratings.items()}
    defaults["type"] = str(diagnostic.applies_to[0])
    records = [{**defaults, **example} for example in examples]
    given = Facts.of_records(diagnostic, records)
    facts = prepared(given)
    # A test may give a prepared value, such as a running total, in place of what it is made from.
    for name in {
        step.name for step in diagnostic.prepare
    } & given.columns.keys() - diagnostic.readings.keys():
        facts |= {name: np.where(known(given[name]), given[name], facts[name])}
    return facts


def _run(diagnostic: Diagnostic, test: RuleTest, engine: Engine) -> Outcome:
    firing = engine(example_facts(diagnostic, [test.given]))
    missing = tuple(missing_ratings(firing))
    in_doubt = np.array([bool(missing) or any(disagreements(firing))])
    verdict = verdicts(diagnostic.rules, firing.fired, test.stresses or DEFAULT_STRESSES, in_doubt)
    estimates = [firing.facts[name] for name in ("expert_ttf", "trend.ttf") if name in diagnostic.facts]
    ttf = time_to_failure(verdict, *estimates)
    health = health_of(verdict, ttf, np.array([diagnostic.interval_days]), known(estimates[0]))
    return Outcome(
        diagnostic=diagnostic.name,
        test=test,
        status=Status.of_rank(verdict.status[0]),
        under={
            s: Status.of_rank(ranks[0]) for s, ranks in verdict.by_stress.items() if ranks[0] != NOT_ASSESSED
        },
        health=Health.of_rank(health[0]),
        fired=tuple(rule.id for rule, fired in zip(diagnostic.rules, firing.fired, strict=True) if fired[0]),
        missing_ratings=missing,
    )

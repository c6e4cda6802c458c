"""One pass over a site: judge each diagnostic, gather the findings, and roll them up."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import cached_property
from typing import Any

import polars as pl

from gishealth.inference import tables
from gishealth.inference.complaints import problems_of
from gishealth.inference.findings import Finding, Findings, findings_of
from gishealth.inference.history import history_of, up_to
from gishealth.inference.judgement import Context
from gishealth.inference.matching import Engine, match
from gishealth.inference.naming import find, identity
from gishealth.inference.outage import OutagePlan, plan_outage
from gishealth.inference.rollup import RollUp, roll_up
from gishealth.inference.traces import with_features
from gishealth.knowledge_base.fields import Kind
from gishealth.knowledge_base.knowledge import KnowledgeBase
from gishealth.knowledge_base.problems import InputError, Problem
from gishealth.records.site import Site

LONG_AGO_DAYS = 90

Row = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Workings:
    """Everything behind an Assessment, for explanations and reports. Assets are known by their `id`."""

    knowledge: KnowledgeBase
    site: Site
    context: Context
    by_diagnostic: Mapping[str, Findings]
    findings: pl.DataFrame
    """The public columns, with `id`, and the `moment` and `older_moment` that `finding` needs."""
    assets: pl.DataFrame
    """The public columns, with `id` and `assessed`."""
    jobs: pl.DataFrame
    """Most urgent first. `ids` lists each job's assets, and `id` is the one whose finding leads."""
    out: tuple[int, ...]
    rollup: RollUp
    problems: tuple[Problem, ...]
    notices: tuple[Problem, ...]

    @cached_property
    def names(self) -> list[str]:
        """Each asset's `substation/bay/asset`."""
        return self.assets.select(identity("substation", "bay", "asset")).to_series().to_list()

    @cached_property
    def outage(self) -> OutagePlan:
        """Its `job_cuts` follow the rows of `jobs`."""
        return plan_outage(self.rollup, self.jobs["ids"].to_list())

    @cached_property
    def problems_at(self) -> Mapping[tuple[str | None, int | None], list[Problem]]:
        """By file and row."""
        found = defaultdict(list)
        for problem in self.problems:
            found[problem.file, problem.row].append(problem)
        return found

    @cached_property
    def jobs_of(self) -> Mapping[int, list[Row]]:
        """By asset, most urgent first."""
        found = defaultdict(list)
        for job in self.jobs.to_dicts():
            for asset in job["ids"]:
                found[asset].append(job)
        return found

    def findings_of(self, asset: int) -> list[Row]:
        """The asset's rows of `findings`."""
        starts = self._first_findings
        return self.findings[starts[asset] : starts[asset + 1]].to_dicts()

    def finding(self, row: Row) -> Finding:
        return self.by_diagnostic[row["diagnostic"]].finding(row["moment"], row["older_moment"])

    @cached_property
    def _first_findings(self) -> list[int]:
        return self.findings["id"].search_sorted(pl.Series(range(self.assets.height + 1)), "left").to_list()


def work_out(
    knowledge: KnowledgeBase,
    site: Site,
    *,
    as_of: date | str | None = None,
    outage: Sequence[str] = (),
    engine: Engine = match,
    focus: str | None = None,
) -> Workings:
    """With a `focus`, only the readings of the substation that holds this name are judged."""
    day, notices = _assessment_date(as_of or site.settings.as_of, site)
    out = _out_of_service(outage, site.assets)
    if focus is not None:
        is_wanted = site.assets["substation"] == find(focus, site.assets).substation
        site = replace(
            site,
            readings={
                name: rows.filter(is_wanted.gather(rows["id"])) for name, rows in site.readings.items()
            },
        )
    context = Context(site.assets, site.settings, day, engine)
    by_diagnostic: dict[str, Findings] = {}
    problems = list(site.problems)
    for diagnostic in (each for each in knowledge.diagnostics.values() if each.name in site.readings):
        rows = up_to(day, site.readings[diagnostic.name])
        if not rows["measured"].any():
            continue
        if any(reading.kind is Kind.TRACE for reading in diagnostic.readings.values()):
            rows, trace_problems = with_features(rows, diagnostic, site.assets)
            problems += trace_problems
        found = findings_of(diagnostic, history_of(diagnostic, rows, site.assets), context)
        by_diagnostic[diagnostic.name] = found
        problems += problems_of(found, site.assets)
        context = replace(context, results={**context.results, **found.results(site.assets.height)})
    findings = tables.findings_table(by_diagnostic, site, day)
    assets = tables.in_words(tables.assets_table(findings, site)).with_columns(out=pl.col("id").is_in(out))
    rollup = roll_up(site.assets, assets)
    return Workings(
        knowledge=knowledge,
        site=site,
        context=context,
        by_diagnostic=by_diagnostic,
        findings=tables.in_words(findings),
        assets=assets,
        jobs=tables.in_words(tables.jobs_table(findings)),
        out=out,
        rollup=rollup,
        problems=tuple(dict.fromkeys([*problems, *rollup.problems])),
        notices=(*site.notices, *(Problem(None, None, None, notice) for notice in notices)),
    )


def _assessment_date(wanted: date | str | None, site: Site) -> tuple[date, list[str]]:
    """The date, and what is worth saying about it."""
    today = date.today()
    times = [rows["time"].filter(rows["measured"]) for rows in site.readings.values()]
    newest = max((last.date() for each in times if isinstance(last := each.max(), datetime)), default=today)
    if wanted is None:
        age = (today - newest).days
        notice = (
            f"Assessed as of the newest reading, {newest}, {age:,} days ago. For today, use --as-of today."
        )
        return newest, [notice] if age > LONG_AGO_DAYS else []
    try:
        day = today if wanted == "today" else datetime.fromisoformat(str(wanted)).date()
    except ValueError:
        raise InputError(f'"{wanted}" is no assessment date. Write it like 2026-02-12, or "today".') from None
    is_cut_short = newest > day and any(map(len, times))
    return day, [f"Readings after {day} are left out. The newest is of {newest}."] if is_cut_short else []


def _out_of_service(names: Sequence[str], assets: pl.DataFrame) -> tuple[int, ...]:
    named = [find(name, assets) for name in names]
    if whole := next((each for each in named if each.level == "substation"), None):
        raise InputError(f'"{whole.identity}" is a whole substation. An outage is of an asset or a bay.')
    return tuple(sorted({asset for each in named for asset in each.ids}))

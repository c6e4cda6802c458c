"""A trace's file as a curve: a table with a column of times and a column of values."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from gishealth.inference.traces.curve import Curve, Samples, UnusableTrace
from gishealth.knowledge_base.fields import Field
from gishealth.knowledge_base.problems import InputError, Problem
from gishealth.knowledge_base.units import conversion
from gishealth.records.tables.cells import Conventions
from gishealth.records.tables.columns import read_columns
from gishealth.records.tables.formats import read_grids
from gishealth.records.tables.headings import Glossary, Heading
from gishealth.records.tables.layout import Sheet, find_sheets
from gishealth.records.tables.log import Log

LEAST_SAMPLES = 20
LONGEST_GAP_IN_STEPS = 3
TOO_SHORT_MS = 2
"""No operation is over so soon. Times that span no more than this are not milliseconds."""

_TIME = Field("time", unit="ms", aliases=("t", "elapsed time"), min=-1e9, max=1e9)


@dataclass(frozen=True, eq=False)
class Recording:
    curve: Curve
    unit: str


def read_trace(path: Path, values: Field, bare_unit: str | None) -> Recording:
    """The curve in the unit of `values`, or in one of its `other_units`. Raises UnusableTrace.

    A header of values that names no unit has `bare_unit`.
    """
    if not path.is_file():
        raise UnusableTrace("is missing. Put the file there, or correct its name.")
    log, glossary = Log(), Glossary([_TIME, replace(values, min=-1e9, max=1e9)])
    try:
        # Split at its spaces, "Time (s),Coil current (A)" would seem to hold more than its two headers.
        grids = read_grids(path, path.name, lambda cells: min(glossary.score(cells), 2), None, log)
    except InputError as error:
        raise _unreadable(error.problems[0]) from None
    sheets = [sheet for grid in grids if not grid.hidden for sheet in find_sheets(grid, glossary, log)]
    sheet = _the_table(sheets, values)
    columns = read_columns(sheet, Conventions(None), [], log)
    if log.problems:
        raise _unreadable(log.problems[0])

    times, cells = columns[_TIME.name, None].values, columns[values.name, None]
    if len(empty := sheet.rows.filter(times.is_null() | cells.values.is_null())):
        raise UnusableTrace(f"has an empty cell in row {empty[0]}. Export it again, or remove that row.")
    if len(times) < LEAST_SAMPLES:
        raise UnusableTrace(f"is too coarse, with {len(times)} samples. Export the whole recording.")
    time_ms, samples = times.to_numpy(), cells.values.to_numpy()
    _check_spacing(time_ms, sheet)
    if not _states_unit(sheet, _TIME):
        time_ms = _from_bare_times(time_ms)
    if (span_ms := np.ptp(time_ms)) <= TOO_SHORT_MS:
        raise UnusableTrace(f'lasts only {span_ms:.3g} ms. If its times are seconds, head them "time [s]".')
    unit = str(values.unit if cells.units is None else cells.units[0])
    if bare_unit and not _states_unit(sheet, values):
        samples, unit = _from_bare_values(samples, bare_unit, values)
    even_ms = np.linspace(time_ms[0], time_ms[-1], len(time_ms))
    return Recording(Curve(even_ms, np.interp(even_ms, time_ms, samples)), unit)


def _the_table(sheets: list[Sheet], values: Field) -> Sheet:
    tables = [sheet for sheet in sheets if sheet.names == {_TIME.name, values.name}]
    if not tables:
        raise UnusableTrace(
            f'needs a header. Call its columns "time [ms]" and "{values.name} [{values.unit}]".'
        )
    (sheet, *others) = tables
    if others or sum(heading.field is not None for heading, _ in sheet.columns) > 2:
        raise UnusableTrace("holds more than one curve. Give each a file of its own.")
    return replace(sheet, columns=tuple((_without_phase(heading), text) for heading, text in sheet.columns))


def _without_phase(heading: Heading) -> Heading:
    """A lone curve's phase is of no account, and a lone letter such as V is its unit."""
    letter = heading.phase if len(heading.phase or "") == 1 else None
    return replace(heading, unit=heading.unit or letter, phase=None)


def _states_unit(sheet: Sheet, field: Field) -> bool:
    """In its header, or in its cells."""
    heading, text = next(c for c in sheet.columns if c[0].field and c[0].field.name == field.name)
    return bool(heading.unit) or text.str.contains(r"\p{L}$").all()


def _from_bare_times(times: Samples) -> Samples:
    if np.ptp(times) > TOO_SHORT_MS:
        raise UnusableTrace('does not give the unit of its times. Head them "time [ms]" or "time [s]".')
    return 1000 * times


def _from_bare_values(samples: Samples, unit: str, values: Field) -> tuple[Samples, str]:
    if unit in values.other_units:
        return samples, unit
    try:
        return samples * conversion(unit, str(values.unit))[0], str(values.unit)
    except ValueError as error:
        raise UnusableTrace(f"cannot be read: {error}. Change the trace's unit in the rule file.") from None


def _check_spacing(times: Samples, sheet: Sheet) -> None:
    steps = np.diff(times)
    if steps.min() <= 0:
        raise UnusableTrace(
            f"has a time in row {sheet.rows[int(np.argmax(steps <= 0)) + 1]} that is no later than the one "
            "before. Export one operation, in order, with enough decimals."
        )
    if steps.max() > LONGEST_GAP_IN_STEPS * np.median(steps):
        row = sheet.rows[int(steps.argmax()) + 1]
        raise UnusableTrace(f"has a gap before row {row}. Export it whole, at one sample rate.")


def _unreadable(problem: Problem) -> UnusableTrace:
    row = f" at row {problem.row}" if problem.row else ""
    return UnusableTrace(f"cannot be read{row}. {problem.message}")

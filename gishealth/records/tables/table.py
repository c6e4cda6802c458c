"""One table with known columns, read strictly: the input of a study."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from gishealth.knowledge_base.fields import Field
from gishealth.knowledge_base.problems import InputError, Problem
from gishealth.records.tables.cells import Conventions, DateOrder
from gishealth.records.tables.columns import DTYPES, Columns, no_values, read_columns
from gishealth.records.tables.formats import SUFFIXES, read_grids
from gishealth.records.tables.headings import Glossary
from gishealth.records.tables.layout import Sheet, find_sheets
from gishealth.records.tables.limits import refusal
from gishealth.records.tables.log import Log
from gishealth.records.tables.spelling import word_key
from gishealth.records.tables.unknown_columns import with_unknown_columns


@dataclass(frozen=True, eq=False)
class Table:
    file: str
    frame: pl.DataFrame
    """A column for each field, in its unit and with its default filled in, and `row`. Dates are Datetime."""
    notices: tuple[Problem, ...]

    def problem(self, row: int | None, column: str | None, message: str) -> Problem:
        return Problem(self.file, row, column, message)


def read_table(path: Path, fields: Sequence[Field], *, date_order: DateOrder | None = None) -> Table:
    """Read a table in any supported format. `path` may lack its suffix.

    Raises InputError, with every problem, for a bad cell or a missing value that has no default and is not
    optional.
    """
    path, log, glossary = _with_suffix(Path(path)), Log(), Glossary(fields)
    grids = read_grids(path, str(path), glossary.score, None, log)
    sheets = [sheet for grid in grids if not grid.hidden for sheet in find_sheets(grid, glossary, log)]
    chosen = _chosen(sheets, path, fields)
    frames = []
    for sheet in chosen:
        columns = read_columns(sheet, Conventions(date_order), [path.parent], log)
        columns = with_unknown_columns(columns, sheet, glossary, glossary.fields, log)
        for name, phase in columns:
            if phase:
                log.problem(
                    sheet.file,
                    sheet.header_row,
                    f"{name} {phase}",
                    "This table takes no phases. Keep one column.",
                )
        values = [_filled(sheet, columns, field, log) for field in fields]
        frames.append(pl.DataFrame([*values, sheet.rows.cast(pl.Int64).alias("row")]))
    if log.problems:
        raise InputError(*sorted(log.problems, key=lambda problem: problem.row or 0))
    return Table(chosen[0].file, pl.concat(frames), tuple(dict.fromkeys(log.notices)))


def _with_suffix(path: Path) -> Path:
    if path.is_file():
        return path
    try:
        names = {f"{path.name}{suffix}".casefold() for suffix in SUFFIXES}
        found = sorted(other for other in path.parent.iterdir() if other.name.casefold() in names)
    except OSError:
        found = []
    if len(found) > 1:
        raise refusal(str(path), f"Both {found[0].name} and {found[1].name} hold this table. Keep one.")
    if not found:
        name = path.name if path.suffix else f"{path.name}.csv"
        raise refusal(str(path.parent / name), "There is no such table. Add it, as CSV or as a workbook.")
    return found[0]


def _chosen(sheets: list[Sheet], path: Path, fields: Sequence[Field]) -> list[Sheet]:
    """The parts of the one worksheet that holds the table."""
    most = max((len(sheet.names) for sheet in sheets), default=0)
    if not most:
        names = ", ".join(field.name for field in fields)
        raise refusal(
            str(path), f"No header was found. Give the table a first row with these names: {names}."
        )
    best = [sheet for sheet in sheets if len(sheet.names) == most]
    best = [sheet for sheet in best if word_key(sheet.title) == word_key(path.stem)] or best
    best = [sheet for sheet in best if len(sheet.rows)] or best[:1]
    if len({sheet.file for sheet in best}) > 1:
        raise refusal(str(path), f'Several sheets could be this table. Call the right one "{path.stem}".')
    return [sheet for sheet in sheets if sheet.file == best[0].file]


def _filled(sheet: Sheet, columns: Columns, field: Field, log: Log) -> pl.Series:
    cells = columns.get((field.name, None))
    is_required = field.default is None and not field.optional
    if cells is None and is_required:
        header = f"{field.name} [{field.unit}]" if field.unit else field.name
        log.problem(sheet.file, sheet.header_row, field.name, f'The column is missing. Add "{header}".')
    elif cells is not None and is_required:
        empty = sheet.rows.filter(~cells.given).to_frame("row").with_columns(file=pl.lit(sheet.file))
        log.each(empty, field.name, lambda _: "The cell is empty, and a value is needed. Fill it in.")
    values = cells.values if cells else no_values(field, len(sheet.rows))
    if field.default is not None:
        values = values.fill_null(pl.Series([field.default]).cast(DTYPES[field.kind])[0])
    return values.alias(field.name)

"""Each file's tables, and what each is for: the register, the models or readings."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import Enum, auto
from pathlib import Path

import polars as pl

from gishealth.knowledge_base.fields import Kind
from gishealth.knowledge_base.knowledge import KnowledgeBase
from gishealth.knowledge_base.problems import InputError
from gishealth.records.reshape import filled_down, reshaped
from gishealth.records.settings import Settings
from gishealth.records.site_fields import PLANNING, rating_fields, site_fields
from gishealth.records.site_settings import SiteSettings
from gishealth.records.sources import Input, Inventory, report_unread
from gishealth.records.tables.cells import Conventions
from gishealth.records.tables.columns import Columns, read_columns
from gishealth.records.tables.formats import read_grids
from gishealth.records.tables.frames import frame_grid
from gishealth.records.tables.grid import Grid
from gishealth.records.tables.headings import Glossary
from gishealth.records.tables.layout import Sheet, find_sheets
from gishealth.records.tables.log import Log, quoted
from gishealth.records.tables.spelling import word_key
from gishealth.records.tables.unknown_columns import slip_for, with_unknown_columns

_OUTPUT_NAMES = ("assessment.json", "findings.csv", "assessment.xlsx")
_OUTPUT_HEADERS = ({"diagnostic", "status", "health"}, {"health", "ttfdays"}, {"health", "coverage"})


class Role(Enum):
    REGISTER = auto()
    MODELS = auto()
    READINGS = auto()


@dataclass(frozen=True, eq=False)
class SiteTable:
    source: Input
    role: Role
    file: str
    rows: pl.Series
    columns: Columns
    conventions: Conventions
    written_units: dict[str, str | None]
    inherited: pl.Series | None
    """The rows whose substation or bay was taken from a row above."""
    is_long: bool

    def values(self, name: str) -> pl.Series | None:
        cells = self.columns.get((name, None))
        return cells.values.alias(name) if cells else None

    def places(self, where: pl.Series) -> pl.DataFrame:
        return self.rows.filter(where).to_frame("row").with_columns(file=pl.lit(self.file))


def read_tables(
    inventory: Inventory, settings: SiteSettings, knowledge: KnowledgeBase, log: Log
) -> list[SiteTable]:
    """Every table that can be used. Each file that gives none is named, unless a cell names it as a trace."""
    reader = _Reader(knowledge)
    tables: list[SiteTable] = []
    traces: set[str] = set()
    unused: list[tuple[Input, Log]] = []

    def is_trace(file: Input) -> bool:
        return bool(traces) and file.path is not None and str(file.path.resolve()) in traces

    # Traces mostly lie below the table that names them, and so need never be opened here.
    for file in sorted(inventory.tables, key=lambda file: len(file.folders)):
        if not is_trace(file):
            found, own_log = reader.read(file, settings.for_file(file))
            tables += found
            traces |= _traces_named(found, knowledge)
            if found:
                log.extend(own_log)
            else:
                unused.append((file, own_log))
    for file, own_log in unused:
        if not is_trace(file):
            log.extend(own_log)
    report_unread([file for file in inventory.others if not is_trace(file)], log)
    return tables


def _traces_named(tables: Iterable[SiteTable], knowledge: KnowledgeBase) -> set[str]:
    names = {name for name, f in (knowledge.readings | knowledge.ratings).items() if f.kind is Kind.TRACE}
    return {
        path
        for table in tables
        for (name, _), cells in table.columns.items()
        if name in names
        for path in cells.values.drop_nulls().unique()
    }


class _Reader:
    def __init__(self, knowledge: KnowledgeBase) -> None:
        self.fields = site_fields(knowledge)
        self.ratings = set(rating_fields(knowledge))
        self.readings = {*knowledge.readings, *PLANNING}
        self.glossaries: dict[tuple[tuple[str, str], ...], Glossary] = {}

    def read(self, file: Input, settings: Settings) -> tuple[list[SiteTable], Log]:
        log, renamed = Log(), tuple(settings.columns.items())
        if renamed not in self.glossaries:
            self.glossaries[renamed] = Glossary(self.fields, settings.columns)
        glossary = self.glossaries[renamed]
        try:
            grids = (
                read_grids(file.path, file.name, glossary.score, settings.encoding, log)
                if file.path
                else [frame_grid(file.frame, file.name)]
            )
            sheets = [
                (grid, reshaped(s, glossary, log)) for grid in grids for s in find_sheets(grid, glossary, log)
            ]
        except InputError as error:
            return [], Log(list(error.problems))
        if any(self._is_output(sheet) for _, sheet in sheets):
            return [], Log()
        roles = [self._role(file, sheet, glossary) for _, sheet in sheets]
        is_named_as_output = file.path is not None and file.path.name.lower() in _OUTPUT_NAMES
        if not grids or (is_named_as_output and not any(roles)):
            return [], Log()
        if not sheets:
            log.problem(file.name, None, None, "The file is empty. Export it again, or remove it.")
        elif Role.READINGS in roles and not any(grid.title or len(sheet.rows) for grid, sheet in sheets):
            log.notice(file.name, None, None, "The table has a header and no rows.")
        conventions = Conventions(settings.date_order, settings.decimal_mark, settings.pressure_reference)
        tables = []
        for (grid, sheet), role in zip(sheets, roles, strict=True):
            if role:
                tables.append(self._table(file, role, sheet, glossary, conventions, log))
            else:
                self._report_unused(grid, sheet, glossary, log, is_alone=not any(roles))
        return tables, log

    def _is_output(self, sheet: Sheet) -> bool:
        headers = {word_key(heading.text) for heading, _ in sheet.columns}
        return any(marks <= headers for marks in _OUTPUT_HEADERS) and not sheet.names & self.readings - {
            *PLANNING
        }

    def _role(self, file: Input, sheet: Sheet, glossary: Glossary) -> Role | None:
        names = sheet.names
        called = {word_key(sheet.title), word_key(file.stem)}
        if not names & {"asset", "compartment"}:
            is_models = "model" in names and ("models" in called or names & self.ratings)
            return Role.MODELS if is_models else None
        slips = {slip.name for heading, _ in sheet.columns if (slip := slip_for(heading, sheet, glossary))}
        has_readings, is_dated = bool((names | slips) & self.readings), "date" in names
        is_called_register = bool(called & {"assets", "register", "assetregister"})
        looks_like_register = "type" in names and not names & self.readings and not is_dated
        if (
            "asset" in names
            and (is_called_register or looks_like_register)
            and not (names & self.readings and is_dated)
        ):
            return Role.REGISTER
        return Role.READINGS if has_readings or names & self.ratings else None

    def _table(
        self, file: Input, role: Role, sheet: Sheet, glossary: Glossary, conventions: Conventions, log: Log
    ) -> SiteTable:
        sheet, inherited = filled_down(sheet, log, is_register=role is Role.REGISTER)
        if role is not Role.READINGS:
            sheet = self._without_readings(sheet, log)
        vital = glossary.fields.keys() - {"remarks", "unit", "value", "time", "model"}
        columns = read_columns(sheet, conventions, file.folders or [Path.cwd()], log)
        columns = with_unknown_columns(columns, sheet, glossary, vital, log)
        units = {h.field.name: h.unit for h, _ in sheet.columns if h.field}
        return SiteTable(
            file, role, sheet.file, sheet.rows, columns, conventions, units, inherited, sheet.is_long
        )

    def _without_readings(self, sheet: Sheet, log: Log) -> Sheet:
        for heading, text in sheet.columns:
            if heading.field and heading.field.name in self.readings and text.null_count() < len(text):
                message = (
                    "This is a reading, and the table has no date for it. Move it to a table of readings."
                )
                log.problem(sheet.file, sheet.header_row, heading.label, message)
        unused = self.readings | {"date"}
        return replace(
            sheet,
            columns=tuple((h, t) for h, t in sheet.columns if not h.field or h.field.name not in unused),
        )

    def _report_unused(
        self, grid: Grid, sheet: Sheet, glossary: Glossary, log: Log, *, is_alone: bool
    ) -> None:
        holds_readings = bool(sheet.names & self.readings) and len(sheet.rows) > 0
        if (grid.hidden and "date" not in sheet.names) or (sheet.names and not len(sheet.rows)):
            return
        if _is_curve(sheet) and not sheet.names & {"asset", "compartment"}:
            log.notice(
                sheet.file, None, None, "This looks like a trace, and no table names it. It is passed over."
            )
        elif not sheet.names & {"asset", "compartment"} and (holds_readings or len(sheet.names) > 1):
            message = (
                'No column names the asset. Call one "asset", or map yours under "columns" in settings.yaml.'
            )
            log.problem(sheet.file, sheet.header_row, None, message)
        else:
            report = log.problem if is_alone or len(sheet.names) > 1 else log.notice
            report(sheet.file, sheet.header_row, None, _nothing_understood(sheet, glossary))


def _is_curve(sheet: Sheet) -> bool:
    texts = [text.tail(5) for _, text in sheet.columns]
    return (
        len(texts) > 1 and len(sheet.rows) >= 5 and all(t.str.contains(r"^[-+.,\deE]+$").all() for t in texts)
    )


def _nothing_understood(sheet: Sheet, glossary: Glossary) -> str:
    unknown = [heading.text for heading, _ in sheet.columns if not heading.field and heading.text][:4]
    near = [(text, glossary.nearest(text)) for text in unknown]
    listed = ", ".join(quoted(text) + (f' (nearest: "{f.name}")' if f else "") for text, f in near)
    return (
        f"No reading was found here.{f' Not understood: {listed}.' if listed else ''} "
        'Name the columns as in "asset,date,gas_pressure", or map yours under "columns" in settings.yaml.'
    )

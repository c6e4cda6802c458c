"""The register: what exists, and how it is wired."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import repeat
from pathlib import Path

import polars as pl

from gishealth.knowledge_base.problems import place
from gishealth.records.directory import Directory, Entry, Name
from gishealth.records.intake import SiteTable
from gishealth.records.site_fields import IDENTITY, RELIABILITY_FIELDS
from gishealth.records.tables.log import Log, quoted
from gishealth.records.tables.spelling import name_key

__all__ = ["RELIABILITY_FIELDS", "Register", "read_register"]

_SCHEMA = pl.Schema(
    {**dict.fromkeys((*IDENTITY, "from", "to", "compartment", "file"), pl.String()), "row": pl.UInt32()}
)
_Text = str | None


@dataclass
class Register:
    """The assets so far. Readings may add to them, so an asset's id never changes."""

    homes: set[Path | None] = field(default_factory=set)
    """The folders that have a register. None stands for a data frame."""
    entries: list[Entry] = field(default_factory=list)
    directory: Directory = field(default_factory=Directory)
    _rows: list[tuple[str, str, str, _Text, _Text, _Text, str, int]] = field(default_factory=list)
    _spellings: dict[tuple[str, ...], str] = field(default_factory=dict)

    def add(
        self, name: Name, home: Path | None, file: str, row: int, wiring: Sequence[_Text] = (None, None, None)
    ) -> int:
        """A new asset. Its substation, bay and nodes are spelt as they first were."""
        substation = self._spelt(name.substation)
        name = Name(substation, self._spelt(name.bay, "bay", substation), name.item)
        start, end, compartment = wiring
        start, end = (node and self._spelt(node, "node", substation) for node in (start, end))
        self.entries.append(Entry(name, len(self.entries), home))
        self.directory.add(self.entries[-1])
        self._rows.append((*name, start, end, compartment, file, row))
        return len(self.entries) - 1

    def home_of(self, table: SiteTable) -> Path | None:
        """The folder of the nearest register above a table."""
        return next((folder for folder in table.source.folders if folder in self.homes), None)

    def place(self, asset: int) -> str:
        return place(*self._rows[asset][-2:])

    def frame(self) -> pl.DataFrame:
        columns = zip(*self._rows, strict=True)
        return pl.DataFrame(dict(zip(_SCHEMA, columns, strict=False)), schema=_SCHEMA)

    def _spelt(self, text: str, *within: str) -> str:
        return self._spellings.setdefault((name_key(text), *within), text)


def read_register(tables: Sequence[SiteTable], log: Log) -> tuple[Register, list[pl.Series]]:
    """The register, and for each of its tables the id of each row, null for a row that is left out."""
    tables_by_home = [(next(iter(table.source.folders), None), table) for table in tables]
    register = Register({home for home, table in tables_by_home if len(table.rows)})
    return register, [_enter(register, table, home, log) for home, table in tables_by_home]


def _enter(register: Register, table: SiteTable, home: Path | None, log: Log) -> pl.Series:
    texts = (table.values(name) for name in (*IDENTITY, "from", "to", "compartment"))
    columns = [repeat(None) if text is None else text.to_list() for text in texts]
    # Two sites that leave the substation out would otherwise be wired into one.
    unnamed = home.name if home and len(register.homes) > 1 else ""
    ids: list[int | None] = []
    faults: dict[int, str] = {}
    for row, substation, bay, asset, *wiring in zip(table.rows, *columns, strict=False):
        name = Name(substation or unnamed, bay or "", asset or "")
        if not asset:
            faults[row] = "The row names no asset, and is left out. Give it a name."
        elif first := register.directory.exactly(name):
            faults[row] = (
                f"{quoted(name)} is registered twice, first in {register.place(first[0].id)}. "
                "This row is left out. Remove it, or rename it."
            )
            if first[0].home != home:
                register.directory.add(Entry(first[0].name, first[0].id, home))
        ids.append(None if row in faults else register.add(name, home, table.file, row, wiring))
    found = pl.Series("id", ids, dtype=pl.UInt32)
    log.each(
        table.places(found.is_null() & _says_more_than_where(table)), "asset", lambda row: faults[row["row"]]
    )
    _check_types(table, found, log)
    return found


def _says_more_than_where(table: SiteTable) -> pl.Series:
    """A row with a substation or a bay alone is a heading for the rows below."""
    says = pl.repeat(False, len(table.rows), eager=True)
    for (name, _), cells in table.columns.items():
        if name not in ("substation", "bay", "remarks"):
            says |= cells.given
    return says


def _check_types(table: SiteTable, ids: pl.Series, log: Log) -> None:
    if ("model", None) in table.columns or ids.is_empty():
        return
    if cells := table.columns.get(("type", None)):
        untyped = table.places(~cells.given & ids.is_not_null())
        log.each(untyped, "type", lambda _: "The asset has no type. Give one, such as circuit_breaker.")
    else:
        log.problem(table.file, None, "type", "The column is missing. Add it, with a type for each asset.")

"""Reading several tables that belong together, so that one run names the faults of them all."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from gishealth.knowledge_base.fields import Field
from gishealth.knowledge_base.problems import InputError, Problem
from gishealth.records.tables import Table, read_table

_TOTAL = re.compile(r"(grand |sub-?)?totals?:?|sum:?", re.IGNORECASE)


def read_tables(*wanted: tuple[Path, Sequence[Field]]) -> list[Table]:
    tables, problems = [], list[Problem]()
    for path, fields in wanted:
        try:
            tables.append(read_table(path, fields))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)
    return tables


def name_problems(table: Table, column: str) -> Iterator[Problem]:
    """For a column that names its rows. As with every name, case does not count."""
    first_rows: dict[str, int] = {}
    for row, name in table.frame.select("row", column).iter_rows():
        if _TOTAL.fullmatch(name):
            yield table.problem(row, column, f'"{name}" looks like a sum of the other rows. Remove the row.')
        elif (first := first_rows.setdefault(name.casefold(), row)) != row:
            yield table.problem(row, column, f'"{name}" is in row {first} already. Keep one.')

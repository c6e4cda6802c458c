"""The one way to read a table, however it was saved or typed.

A file becomes grids of text (`formats`), a grid becomes sheets with known headings (`layout`), and each
column of a sheet becomes typed values (`columns`).
"""

from gishealth.records.tables.formats import SUFFIXES
from gishealth.records.tables.table import Table, read_table

__all__ = ["SUFFIXES", "Table", "read_table"]

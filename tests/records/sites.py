"""Small sites written for a test, and their contents in a form that is easy to compare."""

import io
from functools import cache

import polars as pl
import xlsxwriter

from gishealth.knowledge_base.loading import load_knowledge
from gishealth.records.loading import read_site

REGISTER = """\
substation,bay,asset,type,from,to,gas_nominal,gas_alarm,gas_lockout
North,F1,Q0,circuit_breaker,a,b,6,5.5,5
North,F1,Q1,disconnector,b,c,6,5.5,5
North,F2,Q0,circuit_breaker,c,d,6,5.5,5
"""

built_in_knowledge = cache(load_knowledge)


def site_of(folder, files, settings=None):
    """Write `files` (text or bytes by name) to a folder, and read it."""
    for name, content in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_site([folder], built_in_knowledge(), settings)


def readings(site, *columns, of="gas"):
    """These columns of a diagnostic's rows. "name" is the asset's `bay/asset`, and "day" the date as text."""
    names = site.assets.select(name=pl.col("bay") + "/" + pl.col("asset")).to_series()
    rows = site.readings[of]
    rows = rows.with_columns(names.gather(rows["id"]), day=pl.col("time").dt.date().cast(pl.String))
    return rows[columns[0]].to_list() if len(columns) == 1 else rows.select(columns).rows()


def places(problems):
    return [(problem.file, problem.row, problem.column) for problem in problems]


def said(problems):
    return "\n".join(map(str, problems))


def workbook(sheets, finish=None):
    """An xlsx file with these rows on each sheet. `finish` may change the book before it is closed."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"default_date_format": "dd/mm/yyyy", "in_memory": True}) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
        if finish:
            finish(book)
    return stream.getvalue()

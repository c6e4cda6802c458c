"""Small registers as data frames, with invented figures."""

import polars as pl

from gishealth.reliability.load_points.rates import COLUMNS

_SCHEMA = (
    dict.fromkeys(("substation", "bay", "asset", "type", "from", "to", "file"), pl.String)
    | dict.fromkeys(COLUMNS, pl.Float64)
    | {"normally_open": pl.Boolean, "row": pl.Int64}
)


def part(asset, kind, start, end=None, rate=None, hours=None, **columns):
    row = {"substation": "S", "bay": "", "asset": asset, "type": kind, "from": start, "to": end}
    return row | {"failure_rate": rate, "repair_time": hours} | columns


def register(*parts):
    rows = [each | {"file": "assets.csv", "row": number} for number, each in enumerate(parts, 2)]
    return pl.DataFrame(rows, schema=_SCHEMA)


def from_scheme(rows, **columns):
    return register(*(part(r.asset, r.type.value, r.start, r.end, bay=r.bay, **columns) for r in rows))

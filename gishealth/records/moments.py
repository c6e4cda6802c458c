"""Rows of one asset, point and time: repeats, parts of one reading, and clashes."""

import polars as pl

from gishealth.knowledge_base.knowledge import Diagnostic
from gishealth.knowledge_base.problems import place
from gishealth.knowledge_base.units import format_number
from gishealth.records.readings import schema_of
from gishealth.records.tables.cells import translated
from gishealth.records.tables.headings import phase_in
from gishealth.records.tables.log import Log, Row
from gishealth.records.tables.spelling import name_key

_PLANS = ("next_inspection", "expert_ttf")


def in_order(parts: list[pl.DataFrame], diagnostic: Diagnostic, log: Log) -> pl.DataFrame:
    """A diagnostic's rows from all tables, as `Site.readings` promises them."""
    rows = pl.concat(parts, how="diagonal", rechunk=False)
    if "repaired" in rows:
        rows = rows.with_columns(pl.col("repaired").fill_null(False))
    if "point" in rows:
        rows = rows.with_columns(point=_spelt_alike(rows["point"]))
    moment = [name for name in ("id", "point", "time") if name in rows]
    rows = rows.sort(moment, maintain_order=True)
    is_repeat = pl.all_horizontal(pl.col(name).eq_missing(pl.col(name).shift()) for name in moment)
    repeats = rows.select(is_repeat & pl.col("time").is_not_null()).to_series()
    if repeats.any():
        rows = rows.with_row_index("order").with_columns(moment=(~repeats).cum_sum())
        is_shared = (repeats | repeats.shift(-1, fill_value=False)) & ~rows["rejected"]
        merged = _merged(rows.filter(is_shared), diagnostic, log)
        rows = pl.concat([rows.filter(~is_shared), merged.select(rows.columns)]).sort("order")
    return rows.select(
        name if name in rows else pl.lit(False if name == "repaired" else None, dtype).alias(name)
        for name, dtype in schema_of(diagnostic).items()
    )


def _spelt_alike(points: pl.Series) -> pl.Series:
    """Each point as it was first spelt, and "Phase A" as the "A" of a column for that phase."""
    first: dict[str, str] = {}
    texts = points.drop_nulls().unique(maintain_order=True)
    spelt = {text: phase_in(text) or first.setdefault(name_key(text), text) for text in texts}
    return (
        points
        if all(text == same for text, same in spelt.items())
        else translated(points, spelt, pl.String())
    )


def _merged(rows: pl.DataFrame, diagnostic: Diagnostic, log: Log) -> pl.DataFrame:
    readings = [name for name in diagnostic.readings if name in rows]
    units = [f"{name}_unit" for name in readings if f"{name}_unit" in rows]
    values = [*readings, *units, *(name for name in _PLANS if name in rows)]
    rows = _observations_apart(rows, [name for name in readings if diagnostic.readings[name].several], units)
    rows = rows.with_columns(differs=pl.any_horizontal(pl.lit(False), *map(_differs, readings)))
    is_event = _is_event(rows, diagnostic)
    _report_clashes(rows.filter("differs", ~is_event), readings, log)
    keeps_own = pl.col("differs") & is_event
    rows = rows.with_columns(
        *(pl.when(keeps_own).then(name).otherwise(_completed(name)) for name in values),
        keeps_own=keeps_own,
    )
    measurements = [pl.col(name).is_not_null() for name in readings if not diagnostic.readings[name].context]
    rows = rows.sort("measured", descending=True, maintain_order=True)
    rows = rows.with_columns(measured=pl.any_horizontal("measured", *measurements))
    # A temperature that stood alone beside two clashing pressures has now gone into both.
    is_spare = (
        ~pl.col("keeps_own")
        & pl.col("differs")
        & ~pl.col("measured")
        & pl.col("measured").any().over("moment")
    )
    return _without_repeats(rows.filter(~is_spare), values)


def _observations_apart(rows: pl.DataFrame, several: list[str], units: list[str]) -> pl.DataFrame:
    """The rows with a `moment` of its own for each defect, and for a magnitude in pC and one in mV.

    Where each value has a row, it belongs to the defect named last above it.
    """
    for name in several:
        above = pl.col(name).forward_fill().over("moment")
        rows = rows.with_columns(
            pl.when("is_observation").then(name).otherwise(pl.coalesce(above, _agreed(name)))
        )
    if several:
        rows = rows.with_columns(moment=pl.struct("moment", *several).rank("dense"))
    if units:
        rows = rows.with_columns(moment=pl.struct("moment", *map(_completed, units)).rank("dense"))
    return rows


def _differs(name: str) -> pl.Expr:
    return (pl.col(name) != _agreed(name)).any().over("moment")


def _agreed(name: str) -> pl.Expr:
    return pl.col(name).drop_nulls().first().over("moment")


def _completed(name: str) -> pl.Expr:
    """A row's own value, else its moment's. Of two plans for one moment, the earlier holds."""
    if name in _PLANS:
        return pl.col(name).min().over("moment")
    return pl.coalesce(name, pl.when(~_differs(name)).then(_agreed(name)))


def _is_event(rows: pl.DataFrame, diagnostic: Diagnostic) -> pl.Expr:
    """A top-up or a repair, before and after which the readings differ as they should."""
    refill = diagnostic.trend.refill if diagnostic.trend else None
    flags = [
        pl.col(name).cast(pl.Float64, strict=False) > 0
        for name in (refill, "repaired")
        if name and name in rows
    ]
    return pl.any_horizontal(flags).any().over("moment") if flags else pl.lit(False)


def _report_clashes(rows: pl.DataFrame, readings: list[str], log: Log) -> None:
    for name in readings if rows.height else ():
        given = rows.drop_nulls(name).select("moment", "file", "row", value=name)
        given = given.with_columns(
            pl.col("value", "file", "row").first().over("moment").name.prefix("first_")
        )
        log.each(given.filter(pl.col("value") != pl.col("first_value")), name, _clash)


def _clash(row: Row) -> str:
    value, first = (
        format_number(v, 6) if isinstance(v, float) else v for v in (row["value"], row["first_value"])
    )
    return (
        f"This is {value}, and {place(row['first_file'], row['first_row'])} has {first} for the same moment. "
        'The worse counts. Correct one, or tell them apart by a time of day or a "point".'
    )


def _without_repeats(rows: pl.DataFrame, values: list[str]) -> pl.DataFrame:
    """One of each set of equal rows, in the place of the first that held a measurement."""
    gathered = [pl.col(name).any() for name in ("measured", "repaired") if name in rows]
    if "remarks" in rows:
        gathered.append(pl.col("remarks").drop_nulls().unique(maintain_order=True).str.join("; "))
    keys = ["moment", *values]
    others = pl.exclude(*keys, "measured", "repaired", "remarks").first()
    rows = rows.group_by(keys).agg(*gathered, others)
    return rows.with_columns(pl.col("remarks").replace("", None)) if "remarks" in rows else rows

"""A value that describes a measurement, such as the gas's temperature, where it has a row of its own."""

import polars as pl

from gishealth.knowledge_base.knowledge import Diagnostic
from gishealth.records.tables.log import Log

WITHIN = "15m"


def with_context_attached(rows: pl.DataFrame, diagnostic: Diagnostic, log: Log) -> pl.DataFrame:
    """Each measurement that lacks such a value takes the nearest in time: its own point's, or its asset's."""
    if rows["measured"].all():
        return rows
    refill = diagnostic.trend.refill if diagnostic.trend else None
    for name, field in diagnostic.readings.items():
        if field.context and name != refill and name in rows:
            rows = _attached(rows, name, log)
    return rows


def _attached(rows: pl.DataFrame, name: str, log: Log) -> pl.DataFrame:
    point = pl.col("point").fill_null("") if "point" in rows else pl.lit("")
    dated = rows.with_row_index("at").with_columns(point=point).drop_nulls("time").sort("time")
    lone = dated.filter(~pl.col("measured"), pl.col(name).is_not_null() | pl.col("rejected"))
    lacking = dated.filter("measured", pl.col(name).is_null()).select(
        "at", "id", "point", "time", "file", "row"
    )
    if lone.is_empty() or lacking.is_empty():
        return rows
    for offered, by, key in ((lone, ["id", "point"], "own"), (lone.filter(point=""), ["id"], "shared")):
        values = offered.select(
            *by, "time", pl.col(name).alias(key), pl.col("rejected").alias(f"{key} is bad")
        )
        lacking = lacking.join_asof(
            values, on="time", by=by, strategy="nearest", tolerance=WITHIN, check_sortedness=False
        )
    found = lacking.with_columns(
        value=pl.coalesce("own", "shared"), is_bad=pl.coalesce("own is bad", "shared is bad")
    )
    day = pl.col("time").dt.date().alias("day")
    missed = (
        found.filter(pl.col("is_bad").is_null())
        .with_columns(day)
        .join(lone.select("id", day), ["id", "day"], "semi")
    )
    message = "That day has a value in another row, but of another time or point. Put it in this row."
    log.each(missed.select("file", "row"), name, lambda _: message)
    is_bad = pl.concat([found.filter("is_bad")["at"], missed["at"]])
    return rows.with_columns(
        rows[name].clone().scatter(found["at"], found["value"]),
        rows["rejected"].clone().scatter(is_bad, True),
    )

"""Other shapes of a site's tables, brought to one: a row a moment, a column a field."""

import re
from dataclasses import replace

import polars as pl

from gishealth.knowledge_base.fields import Field, Kind
from gishealth.knowledge_base.units import known_unit
from gishealth.records.tables.grid import constant
from gishealth.records.tables.headings import Glossary, Heading
from gishealth.records.tables.layout import Sheet
from gishealth.records.tables.limits import check_shape
from gishealth.records.tables.log import Log
from gishealth.records.tables.scales import scale_for
from gishealth.records.tables.spelling import holds_value, word_key

_CLOCK = r"(?i)(\d{1,2}:\d\d.*)$"


def reshaped(sheet: Sheet, glossary: Glossary, log: Log) -> Sheet:
    sheet = _with_one_date(sheet, glossary)
    if {"measurement", "value"} <= sheet.names:
        return _spread(sheet, glossary, log)
    return _with_unit_columns(sheet, glossary)


def filled_down(sheet: Sheet, log: Log, *, is_register: bool) -> tuple[Sheet, pl.Series | None]:
    """The sheet with each substation and bay repeated below its cell, and the rows that this changed.

    A merged cell is saved as a name followed by gaps. Where a name is written twice running, its column was
    not merged, and a gap in it is meant.
    """
    inherited = None
    starts = constant(False, len(sheet.rows))
    for name in ("substation", "bay"):
        text = sheet.text(name)
        if text is None:
            continue
        filled = text
        if 0 < text.null_count() < len(text) and (
            (is_register and name == "substation") or not ((text == text.shift()) & ~starts).any()
        ):
            block = starts.cum_sum().alias("block")
            filled = (
                pl.DataFrame([text.alias("text"), block])
                .select(pl.col("text").forward_fill().over("block"))
                .to_series()
            )
        if filled.null_count() < text.null_count():
            changed = text.is_null() & filled.is_not_null()
            inherited = changed if inherited is None else inherited | changed
            message = f"An empty cell is read as the {name} above it, as for merged cells. For none, write -."
            log.notice(sheet.file, sheet.rows.filter(changed)[0], name, message)
            sheet = _replaced(sheet, text, filled)
        if name == "substation" and (bays := sheet.text("bay")) is not None and bays.has_nulls():
            starts = filled.ne_missing(filled.shift())
    return sheet, inherited


def _replaced(sheet: Sheet, old: pl.Series, new: pl.Series) -> Sheet:
    return replace(sheet, columns=tuple((h, new if text is old else text) for h, text in sheet.columns))


def _without(sheet: Sheet, *dropped: pl.Series | None) -> Sheet:
    return replace(
        sheet, columns=tuple(c for c in sheet.columns if not any(c[1] is text for text in dropped))
    )


def _with_one_date(sheet: Sheet, glossary: Glossary) -> Sheet:
    """A `time` column joins the date, or is the date if there is no other."""
    days, times = sheet.text("date"), sheet.text("time")
    if times is None:
        return sheet
    if days is None:
        date = glossary.fields["date"]
        return replace(
            sheet, columns=tuple((replace(h, field=date) if t is times else h, t) for h, t in sheet.columns)
        )
    bare = days.str.strip_suffix(" 00:00:00")
    joined = bare + " " + times.str.extract(_CLOCK)
    takes_clock = joined.is_not_null() & ~bare.str.contains(":") & bare.str.contains(r"\d")
    return _without(_replaced(sheet, days, joined.zip_with(takes_clock.fill_null(False), days)), times)


def _with_unit(field: Field | None, text: pl.Series, units: pl.Series | None) -> pl.Series:
    """Each number with its row's unit after it, as if it had been typed in the cell."""
    if units is None or field is None or field.kind is not Kind.NUMBER:
        return text
    is_unit = holds_value(units) if field.unit else units == "%"
    takes_unit = (is_unit & text.str.contains(r"\d$")).fill_null(False)
    return (text + " " + units.str.strip_chars("[]")).zip_with(takes_unit, text)


def _spread(sheet: Sheet, glossary: Glossary, log: Log) -> Sheet:
    """One value a row, as a column for each measurement."""
    names, values, units = (sheet.text(name) for name in ("measurement", "value", "unit"))
    assert names is not None and values is not None
    unnamed = sheet.rows.filter(names.is_null() & values.is_not_null()).to_frame("row")
    log.each(
        unnamed.with_columns(file=pl.lit(sheet.file)),
        "measurement",
        lambda _: "The value has no name. Say what was measured.",
    )
    of_value = next(heading for heading, text in sheet.columns if text is values)
    texts = names.drop_nulls().unique(maintain_order=True).to_list()
    check_shape(sheet.file, len(sheet.rows), len(texts))
    columns = []
    for text, heading in zip(texts, glossary.headings(texts), strict=True):
        own = values.set((names != text).fill_null(True), None)
        columns.append(
            (replace(heading, unit=heading.unit or of_value.unit), _with_unit(heading.field, own, units))
        )
    return replace(sheet, columns=(*_without(sheet, names, values, units).columns, *columns), is_long=True)


def _with_unit_columns(sheet: Sheet, glossary: Glossary) -> Sheet:
    """Units in a column of their own: `gas_pressure_unit`, or just `unit`."""
    numbers = [(h.field, text) for h, text in sheet.columns if h.field and h.field.kind is Kind.NUMBER]
    own = {field.name: text for heading, text in sheet.columns if (field := _unit_of(heading, glossary))}
    shared = sheet.text("unit")
    words = shared.drop_nulls().unique().to_list() if shared is not None else []
    for field, text in numbers:
        units = own.get(field.name)
        if units is None and shared is not None:
            is_only = len({f.name for f, _ in numbers}) == 1 and any(map(known_unit, words[:100]))
            fitting = [word for word in words if is_only or scale_for(field, word, None)]
            units = shared.set(~shared.is_in(fitting).fill_null(False), None)
        sheet = _replaced(sheet, text, _with_unit(field, text, units))
    return _without(sheet, *(own.get(field.name) for field, _ in numbers))


def _unit_of(heading: Heading, glossary: Glossary) -> Field | None:
    match = None if heading.field else re.fullmatch(r"(.+)units?", word_key(heading.text))
    return glossary.heading(match[1]).field if match else None

"""Random readings, written in a random dialect, are read back the same."""

import csv
import io
from datetime import date

from hypothesis import assume, given, settings
from hypothesis import strategies as st

from tests.records.sites import readings, said, site_of

NAMES = ["Q0", "01", "1E5", "Süd 1", 'Q "9"', "a,b", "a;b", "NA"]
DATE_FORMATS = {
    "%Y-%m-%d": None,
    "%Y-%m-%dT08:15:00+02:00": None,
    "%d %b %Y": None,
    "%B %d, %Y": None,
    "%d.%m.%Y": None,
    "%d/%m/%y": "dmy",
    "%m/%d/%Y": "mdy",
}
PER_BAR = {"bar": 1, "kPa": 100, "MPa": 0.1, "mbar": 1000}

millibars = st.dictionaries(
    st.tuples(st.sampled_from(NAMES), st.dates(date(2001, 1, 1), date(2025, 12, 31))),
    st.integers(1000, 9000),
    min_size=1,
    max_size=6,
)
dialects = st.fixed_dictionaries(
    {
        "separator": st.sampled_from(",;\t|"),
        "quoting": st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        "line_end": st.sampled_from(["\n", "\r\n", "\r"]),
        "encoding": st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
        "mark": st.sampled_from(["point", "comma"]),
        "thousands": st.booleans(),
        "dates": st.sampled_from(list(DATE_FORMATS)),
        "unit": st.sampled_from(list(PER_BAR)),
        "unit_in": st.sampled_from(["header", "cell", "row"]),
        "case": st.sampled_from([str.lower, str.upper, str.title]),
        "columns": st.permutations(range(4)),
        "titled": st.booleans(),
    }
)


def written(values, dialect):
    unit, unit_in = dialect["unit"], dialect["unit_in"]
    header = [dialect["case"](name) for name in ("asset", "date", "", "gas pressure")]
    header[-1] += f" ({unit})" * (unit_in == "header")
    rows = [header, *[["", "", "", unit]] * (unit_in == "row")]
    for (name, day), millibar in values.items():
        number = format(millibar / 1000 * PER_BAR[unit], ",.8g" if dialect["thousands"] else ".8g")
        number = number.translate(str.maketrans(".,", ",.")) if dialect["mark"] == "comma" else number
        rows.append([name, day.strftime(dialect["dates"]), "", number + f" {unit}" * (unit_in == "cell")])
    text = io.StringIO()
    writer = csv.writer(
        text, delimiter=dialect["separator"], quoting=dialect["quoting"], lineterminator=dialect["line_end"]
    )
    writer.writerows([["Gas round; winter, 2026"], []] * dialect["titled"])
    writer.writerows([row[index] for index in dialect["columns"]] for row in rows)
    return text.getvalue().encode(dialect["encoding"])


def read_back(folder, values, dialect, given_settings):
    site = site_of(folder, {"gas.csv": written(values, dialect)}, given_settings)
    expected = {(f"/{name}", str(day), millibar / 1000) for (name, day), millibar in values.items()}
    return site, expected, readings(site, "name", "day", "gas_pressure")


@settings(max_examples=80)
@given(millibars, dialects)
def test_every_value_comes_back_once_the_settings_name_the_locale(tmp_path_factory, values, dialect):
    locale = {"date_order": DATE_FORMATS[dialect["dates"]], "decimal_mark": dialect["mark"]}
    site, expected, found = read_back(tmp_path_factory.mktemp("site"), values, dialect, locale)
    assert said(site.problems) == ""
    assert sorted(found) == sorted(expected)


@settings(max_examples=80)
@given(millibars, dialects)
def test_without_settings_a_value_is_right_or_is_refused_aloud(tmp_path_factory, values, dialect):
    # A lone 1.000 or 1,000 is read as the separator's locale would write it.
    assume((dialect["separator"] == ";") == (dialect["mark"] == "comma") or not dialect["thousands"])
    site, expected, found = read_back(tmp_path_factory.mktemp("site"), values, dialect, None)
    accepted = {row for row in found if None not in row}
    assert len(found) == len(expected)
    assert accepted <= expected
    assert (accepted == expected) == (not site.problems)

import pytest

from gishealth.knowledge_base.fields import Field, Kind
from gishealth.knowledge_base.problems import InputError
from gishealth.records.tables import read_table
from tests.records.sites import places, workbook

FIELDS = (
    Field("bus", Kind.TEXT),
    Field("load", unit="MW", min=0),
    Field("resistance", unit="uOhm", optional=True),
    Field("in_service", Kind.FLAG, default=True),
)


def test_a_table_has_each_field_in_its_unit_with_defaults_filled_in(write, tmp_path):
    write("buses.tsv", "Bus\tLoad (kW)\tresistance\tIn service\n01\t1500\t0.05 mΩ\t\n02\t0\t45 µΩ\tNo\n")
    table = read_table(tmp_path / "buses", FIELDS)
    assert table.frame.rows() == [("01", 1.5, 50, True, 2), ("02", 0, 45, False, 3)]


def test_every_fault_is_raised_at_once(write):
    with pytest.raises(InputError) as error:
        read_table(write("buses.csv", "load,in_service\n-1,yes\n,perhaps\n"), FIELDS)
    found = [place[1:] for place in places(error.value.problems)]
    assert found == [(1, "bus"), (2, "load"), (3, "in_service"), (3, "load")]


def test_in_a_workbook_the_sheet_with_the_columns_is_the_table(write):
    book = workbook({"about": [["Loads of 2026"]], "data": [["bus", "load"], [1, 2.5]]})
    assert read_table(write("buses.xlsx", book), FIELDS).frame.rows() == [("1", 2.5, None, True, 2)]


def test_a_table_that_is_absent_or_is_there_twice_is_an_error(write, tmp_path):
    with pytest.raises(InputError, match=r"buses\.csv: There is no such table"):
        read_table(tmp_path / "buses", FIELDS)
    write("buses.csv", "")
    write("buses.json", "")
    with pytest.raises(InputError, match="Keep one"):
        read_table(tmp_path / "buses", FIELDS)

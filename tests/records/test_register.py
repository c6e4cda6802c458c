import pytest

from tests.records.sites import REGISTER, places, readings, said, site_of

ZONED = """\
bay,asset,type,from,to,compartment
BB,BB1,busbar,bb,,Bus
F1,Q9,disconnector,bb,f1.a,Bus
F1,Q0,circuit_breaker,f1.a,f1.b,G1
F1,T1,current_transformer,f1.b,f1.c,g1
F1,Grid,source,f1.c,,G1
F2,Q0,circuit_breaker,bb,f2.a,G1
F3,Q0,circuit_breaker,bb,f3.a,G1
"""


def test_a_register_alone_is_a_site(tmp_path):
    site = site_of(tmp_path, {"assets.csv": REGISTER})
    assert site.assets.select("bay", "asset", "gas_alarm", "gas_max", "rejected", "row").row(2) == (
        "F2",
        "Q0",
        5.5,
        None,
        [],
        4,
    )
    assert (site.readings, site.files, site.problems) == ({}, ("assets.csv",), ())


def test_nodes_and_bays_match_in_any_case_and_keep_their_first_spelling(tmp_path):
    site = site_of(
        tmp_path,
        {"assets.csv": "bay,asset,type,from,to\nBay 1,Q1,DS,BB 1,01\nbay1,Q2,DS,bb1,1\nbay1,T5,VT,01,-\n"},
    )
    assert site.assets.select("bay", "from", "to").rows() == [
        ("Bay 1", "BB 1", "01"),
        ("Bay 1", "BB 1", "1"),
        ("Bay 1", "01", None),
    ]


@pytest.mark.parametrize("kind", ["circuit_braker", ""])
def test_an_asset_of_no_known_type_stays_in_the_wiring(tmp_path, kind):
    site = site_of(tmp_path, {"assets.csv": f"asset,type,from,to\nQ0,{kind},a,b\n"})
    assert site.assets.select("type", "from", "to").rows() == [(None, "a", "b")]
    assert places(site.problems) == [("assets.csv", 2, "type")]


def test_a_second_row_with_one_identity_is_a_problem(tmp_path):
    site = site_of(tmp_path, {"assets.csv": REGISTER + "north,F1,q0,busbar,x,,6,5.5,5\n"})
    assert site.assets.height == 3
    assert 'row 5, asset: "north/F1/q0" is registered twice, first in assets.csv, row 2' in said(
        site.problems
    )


@pytest.mark.parametrize(
    ("header", "cells", "rejected", "words"),
    [
        ("gas_alarm,gas_lockout", "5,5.5", ["gas_alarm", "gas_lockout"], "out of order"),
        ("gas_alarm [barg],gas_lockout", "5,4", ["gas_alarm", "gas_lockout"], "gauge or absolute"),
        ("gas_leak_limit", "small", ["gas_leak_limit"], "not a number"),
        ("gas_leak_limt", "0.5", ["gas_leak_limit"], "Did you mean"),
        ("stuck_probability", "2", ["stuck_probability"], "from 0 to 1"),
    ],
)
def test_a_rating_that_cannot_be_used_is_listed_as_rejected(tmp_path, header, cells, rejected, words):
    site = site_of(tmp_path, {"assets.csv": f"asset,type,{header}\nQ0,CB,{cells}\n"})
    assert sorted(site.assets["rejected"][0]) == rejected
    assert site.assets.select(rejected).row(0) == (None,) * len(rejected)
    assert words in said(site.problems)


def test_a_model_gives_the_ratings_that_an_asset_lacks(tmp_path):
    files = {
        "assets.csv": "asset,model,gas_alarm\nQ0,X 1,\nQ1,x1,5.4\nQ2,X1,?\nQ3,X2,\n",
        "models.csv": "model,type,gas_alarm [kPa],gas_lockout\nX1,CB,550,5\n",
    }
    site = site_of(tmp_path, files)
    assert site.assets.select("type", "gas_alarm", "gas_lockout").rows() == [
        ("circuit_breaker", 5.5, 5),
        ("circuit_breaker", 5.4, 5),
        ("circuit_breaker", None, 5),
        (None, None, None),
    ]
    assert '"X2" is not in models.csv' in said(site.problems)


def test_readings_alone_bring_their_assets_types_and_ratings(tmp_path):
    files = {
        "a.csv": "asset,date,pd_signal\nq0,2026-01-01,none\nT5,2026-01-01,none\n",
        "b.csv": "bay,asset,type,date,gas_pressure,gas_alarm\n"
        "F1,Q0,CB,2026-01-01,6,5.5\nF1,Q0,,2026-01-02,6,\n",
    }
    site = site_of(tmp_path, files)
    assert site.assets.select("substation", "bay", "asset", "type", "gas_alarm", "file", "row").rows() == [
        ("", "F1", "Q0", "circuit_breaker", 5.5, "b.csv", 2),
        ("", "", "T5", None, None, "a.csv", 3),
    ]
    assert readings(site, "name", of="partial_discharge") == ["F1/Q0", "/T5"]
    assert not site.problems


@pytest.mark.parametrize(("register", "alarm"), [({}, None), ({"assets.csv": REGISTER}, 5.5)])
def test_ratings_that_differ_beside_the_readings_yield_to_the_register(tmp_path, register, alarm):
    content = "asset,date,gas_pressure,gas_alarm\nQ1,2026-01-01,6,5.5\nQ1,2026-01-02,6,5.1\n"
    site = site_of(tmp_path, {**register, "gas.csv": content})
    assert site.assets.filter(asset="Q1")["gas_alarm"].to_list() == [alarm]
    assert places(site.problems) == [("gas.csv", 3, "gas_alarm")]


def test_a_register_with_no_substation_takes_the_readings_of_one_substation_only(tmp_path):
    content = "substation,asset,date,gas_pressure\nNorth,T1,2026-01-01,6\nSouth,T1,2026-01-02,6\n"
    site = site_of(tmp_path, {"assets.csv": "bay,asset,type\nF1,T1,CT\n", "gas.csv": content})
    assert readings(site, "row") == [2]
    assert places(site.problems) == [("gas.csv", 3, "asset")]


def test_an_empty_bay_is_meant_where_other_bays_are_written_out(tmp_path):
    site = site_of(tmp_path, {"assets.csv": "bay,asset,type\nF1,Q0,CB\nF1,Q1,DS\n,BB1,busbar\n"})
    assert site.assets["bay"].to_list() == ["F1", "F1", ""]


@pytest.mark.parametrize(
    ("header", "names", "covered"),
    [
        ("bay,compartment", "F1,G1", [("F1/Q0", "F1/G1"), ("F1/T1", "F1/G1")]),
        ("bay,asset", "F1,g1", [("F1/Q0", "F1/G1"), ("F1/T1", "F1/G1")]),
        ("asset", "T1", [("F1/Q0", "F1/G1"), ("F1/T1", "F1/G1")]),
        ("bay,asset,compartment", "F2,Q0,G1", [("F2/Q0", "F2/G1")]),
        ("compartment", "Bus", [("BB/BB1", "Bus"), ("F1/Q9", "Bus")]),
    ],
)
def test_a_gas_reading_covers_each_asset_in_its_compartment(tmp_path, header, names, covered):
    site = site_of(
        tmp_path, {"assets.csv": ZONED, "gas.csv": f"{header},date,gas_pressure\n{names},2026-01-01,6\n"}
    )
    assert readings(site, "name", "compartment") == covered
    assert not site.problems


def test_a_compartment_name_that_several_bays_use_needs_its_bay(tmp_path):
    site = site_of(
        tmp_path, {"assets.csv": ZONED, "gas.csv": "compartment,date,gas_pressure\nG1,2026-01-01,6\n"}
    )
    assert "could be any of F1/G1, F2/G1, F3/G1" in said(site.problems)


def test_a_drive_is_read_on_the_one_asset_of_a_compartment_that_has_one(tmp_path):
    content = "bay,compartment,date,mechanism_pressure\nF1,G1,2026-01-01,350\n"
    site = site_of(tmp_path, {"assets.csv": ZONED, "drive.csv": content})
    assert readings(site, "name", "compartment", of="stored_energy") == [("F1/Q0", None)]


def test_compartments_that_the_register_lacks_are_points_of_the_asset(tmp_path):
    content = "asset,compartment,date,gas_pressure\nQ1,A1,2026-01-01,6\nQ1,A2,2026-01-01,5\n"
    site = site_of(tmp_path, {"assets.csv": REGISTER, "gas.csv": content})
    assert readings(site, "point", "gas_pressure") == [("A1", 6), ("A2", 5)]
    assert not site.problems


def test_one_table_may_hold_the_wiring_beside_the_readings(tmp_path):
    site = site_of(tmp_path, {"assets.csv": "asset,type,from,to,date,gas_pressure\nQ0,CB,a,b,2026-01-01,6\n"})
    assert site.assets.select("type", "from", "to").rows() == [("circuit_breaker", "a", "b")]
    assert readings(site, "gas_pressure") == [6]


SHARED_GAS = "asset,type,compartment\nQ1,DS,G1\nQ8,ES,G1\nQ0,CB,G0\n"


@pytest.mark.parametrize(("named", "wipes"), [("G1", [9, 9, None]), ("Q8", [None, 9, None])])
def test_a_rating_beside_a_reading_holds_for_each_asset_that_the_reading_covers(tmp_path, named, wipes):
    gas = f"asset,date,gas_pressure,gas_alarm,contact_wipe_new\n{named},2026-01-02,5.8,5.5,9\n"
    site = site_of(tmp_path, {"assets.csv": SHARED_GAS, "gas.csv": gas})
    assert site.assets["gas_alarm"].to_list() == [5.5, 5.5, None]
    assert site.assets["contact_wipe_new"].to_list() == wipes
    assert not site.problems


def test_an_assets_own_rating_goes_before_its_neighbours(tmp_path):
    gas = "asset,date,gas_pressure,gas_alarm\nQ1,2026-01-02,5.8,5.5\nQ8,2026-01-03,5.8,5.6\n"
    site = site_of(tmp_path, {"assets.csv": SHARED_GAS, "gas.csv": gas})
    assert site.assets["gas_alarm"].to_list() == [5.5, 5.6, None]

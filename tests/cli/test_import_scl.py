import pytest


@pytest.mark.parametrize(
    ("name", "substations", "bays", "breakers", "disconnectors", "not_placed"),
    [
        ("compas_minigrid_scl-2.scd", 5, 41, 30, 60, 0),
        ("compas_scl-1.scd", 1, 8, 7, 16, 0),
        ("openscd_references.scd", 2, 14, 10, 30, 2),
    ],
)
def test_a_public_file_imports_with_its_own_counts_and_then_assesses(
    cli, public_data, tmp_path, name, substations, bays, breakers, disconnectors, not_placed
):
    found = cli("import-scl", public_data / "scl" / name, tmp_path, "--format", "json").json

    def total(*keys):
        return sum(substation[key] for substation in found["substations"] for key in keys)

    assert (len(found["substations"]), total("bays")) == (substations, bays)
    assert (total("circuit_breakers"), total("disconnectors", "earthing_switches")) == (
        breakers,
        disconnectors,
    )
    assert len(found["not_placed"]) == not_placed
    assessed = cli("assess", tmp_path, "--format", "json").json
    assert len(assessed["bays"]) == bays
    assert [problem["column"] for problem in assessed["problems"]] == ["type"] * not_placed
    assert {substation["health"] for substation in assessed["substations"]} == {"Unknown"}


def test_the_user_is_told_what_is_left_to_say(cli, write, tmp_path):
    file = write(
        "station.ssd",
        """
        <SCL><Substation name="Nord"><VoltageLevel name="E1"><Bay name="Süd">
        <ConductingEquipment name="Q0" type="CBR"><Terminal cNodeName="a"/></ConductingEquipment>
        <ConductingEquipment name="X" type="ZZZ"><Terminal cNodeName="a"/></ConductingEquipment>
        <ConnectivityNode name="a"/></Bay></VoltageLevel></Substation></SCL>
        """,
    )
    run = cli("import-scl", file, tmp_path / "site")
    assert run.code == 0
    assert all(text in run.out for text in ("Süd/Feeder", "source or load", "gas_lockout", 'line 3: "X"'))
    assert (tmp_path / "site/assets.csv").read_text(encoding="utf-8").startswith("\ufeffsubstation,")


def test_a_cut_off_file_writes_nothing(cli, write, tmp_path):
    run = cli("import-scl", write("station.scd", "<SCL><Substation"), tmp_path / "site")
    assert run.code == 2 and "station.scd, line 1: This is not well-formed XML" in run.err
    assert not (tmp_path / "site").exists()

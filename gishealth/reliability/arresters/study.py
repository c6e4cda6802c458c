"""An arrester study's folder: study.yaml, the wiring in `assets`, and the table `overvoltages`."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from os import PathLike
from pathlib import Path
from typing import Annotated, Any

import polars as pl
import pydantic

from gishealth.knowledge_base.fields import Field, Kind
from gishealth.knowledge_base.problems import InputError, Problem, did_you_mean
from gishealth.knowledge_base.units import in_unit
from gishealth.knowledge_base.vocabulary import AssetType
from gishealth.knowledge_base.yaml_file import Strict, YamlFile
from gishealth.records.tables import Table, read_table
from gishealth.records.tables.formats import SUFFIXES
from gishealth.reliability.asset_names import asset_named
from gishealth.reliability.load_points.rates import register_rows, row_problem
from gishealth.reliability.register_file import Register, read_register
from gishealth.reliability.study_file import read_study
from gishealth.reliability.wiring import Asset, Role, Wiring, substation_wirings

NONE = "none"
MAX_POSITIONS = 8

Positions = frozenset[str]

_OVERVOLTAGES = (
    Field("stroke", Kind.TEXT),
    Field("point", Kind.TEXT, optional=True),
    Field("arresters", Kind.TEXT),
    Field("equipment", Kind.TEXT),
    Field("overvoltage", unit="kV", min=0, max=1e5),
)


class Equipment(Strict):
    bil: Annotated[float, pydantic.Field(gt=0, le=1e4), in_unit("kV")]
    repair_time: Annotated[float, pydantic.Field(gt=0, le=87600), in_unit("h")]


class StudyFile(Strict):
    positions: Annotated[
        dict[str, Annotated[tuple[str, ...], pydantic.Field(min_length=1)]],
        pydantic.Field(min_length=1, max_length=MAX_POSITIONS),
    ]
    open_circuit_probability: Annotated[float, pydantic.Field(ge=0, le=1), in_unit("1")]
    strokes: Annotated[
        dict[str, Annotated[float, pydantic.Field(ge=0, le=1e3), in_unit("1/yr")]],
        pydantic.Field(min_length=1),
    ]
    equipment: Annotated[dict[str, Equipment], pydantic.Field(min_length=1)]
    load: str | None = None


@dataclass(frozen=True)
class Overvoltage:
    stroke: str
    point: str | None
    arresters: Positions
    """The positions whose arresters conduct."""
    equipment: str
    kilovolts: float


@dataclass(frozen=True, eq=False)
class ArresterStudy:
    inputs: StudyFile
    register: Register
    """With every arrester that might be installed."""
    load: tuple[Wiring, Asset]
    arresters: Mapping[str, tuple[int, ...]]
    """The ids of the arresters at each position."""
    overvoltages: tuple[Overvoltage, ...]
    notices: tuple[Problem, ...]

    @property
    def placements(self) -> list[Positions]:
        """Those that the table of overvoltages covers."""
        return list(dict.fromkeys(row.arresters for row in self.overvoltages))

    def name_of(self, positions: Positions) -> str:
        return _name_of(positions, self.inputs)


def read_arrester_study(path: str | PathLike[str]) -> ArresterStudy:
    """Read a study's folder, or its study.yaml. Raises InputError, with the file and line of each fault."""
    file = read_study(path, "arresters")
    inputs = file.validated(StudyFile)
    folder = Path(file.name).parent
    register = _register(folder)
    load, arresters = _named_assets(file, inputs, register.assets)
    if gaps := list(_missing_figures(arresters, register.assets)):
        raise InputError(*gaps)
    table = read_table(folder / "overvoltages", _OVERVOLTAGES)
    overvoltages = _overvoltages(table, inputs)
    notices = (*register.notices, *table.notices)
    return ArresterStudy(inputs, register, load, arresters, overvoltages, notices)


def _register(folder: Path) -> Register:
    """Its files are picked out, or the overvoltages beside them would be taken for readings."""
    files = sorted(file for file in folder.glob("[Aa]ssets.*") if file.suffix.lower() in SUFFIXES)
    beside = [path for path in (folder / "rules", folder / "settings.yaml") if path.exists()]
    return read_register(*(files or [folder / "assets.csv"]), *beside)


def _name_of(positions: Positions, inputs: StudyFile) -> str:
    return " + ".join(name for name in inputs.positions if name in positions) or NONE


def _named_assets(
    file: YamlFile, inputs: StudyFile, assets: pl.DataFrame
) -> tuple[tuple[Wiring, Asset], dict[str, tuple[int, ...]]]:
    wiring, load = _load(file, inputs, substation_wirings(assets))
    problems = []
    position_of: dict[int, str] = {}
    for position, names in inputs.positions.items():
        if position.casefold() == NONE or "+" in position:
            message = f'A position cannot be called "{NONE}" or hold a "+". Rename it.'
            problems.append(file.problem(("positions", position), message))
        for index, name in enumerate(names):
            try:
                position_of[_arrester(name, wiring, position_of).id] = position
            except ValueError as error:
                problems.append(file.problem(("positions", position, index), str(error)))
    if problems:
        raise InputError(*problems)
    ids = {name: tuple(id_ for id_, at in position_of.items() if at == name) for name in inputs.positions}
    return (wiring, load), ids


def _arrester(name: str, wiring: Wiring, placed: Mapping[int, str]) -> Asset:
    _, arrester = asset_named(name, AssetType.SURGE_ARRESTER, [wiring])
    if arrester.id in placed:
        raise ValueError(f'{arrester.label} is already at "{placed[arrester.id]}". List it once.')
    if arrester.role is not Role.SITS:
        raise ValueError(
            f'{arrester.label} must sit on one node. In the register, give it "from" and no "to".'
        )
    return arrester


def _missing_figures(arresters: Mapping[str, tuple[int, ...]], assets: pl.DataFrame) -> Iterator[Problem]:
    """The ranking hangs on the arresters' own figures, so no default stands in for those."""
    rows = register_rows(assets)
    for row in (rows[id_] for ids in arresters.values() for id_ in ids):
        for column in ("failure_rate", "repair_time"):
            if row[column] is None and row["failure_rate"] != 0:
                yield row_problem(row, column, f"The arrester {row['asset']} has no {column}. Give one.")


def _load(file: YamlFile, inputs: StudyFile, wirings: tuple[Wiring, ...]) -> tuple[Wiring, Asset]:
    if inputs.load is not None:
        try:
            return asset_named(inputs.load, AssetType.LOAD, wirings)
        except ValueError as error:
            raise InputError(file.problem(("load",), str(error))) from None
    loads = [(wiring, asset) for wiring in wirings for asset in wiring.assets if asset.type is AssetType.LOAD]
    if len(loads) == 1:
        return loads[0]
    remedy = 'Name the one to study under "load".' if loads else 'Add a row of type "load".'
    raise InputError(file.problem((), f"The register has {len(loads)} loads. {remedy}"))


def _overvoltages(table: Table, inputs: StudyFile) -> tuple[Overvoltage, ...]:
    found: dict[tuple[object, ...], Overvoltage] = {}
    problems: list[Problem] = []
    for row in table.frame.iter_rows(named=True):
        try:
            entry = _overvoltage(row, table, inputs)
        except InputError as error:
            problems += error.problems
            continue
        if (
            found.setdefault((entry.stroke, entry.point, entry.arresters, entry.equipment), entry)
            is not entry
        ):
            message = "An earlier row has the same stroke, point, arresters and equipment. Keep one."
            problems.append(table.problem(row["row"], "overvoltage", message))
    if problems := problems or list(_gaps(found, table, inputs))[:20]:
        raise InputError(*problems)
    return tuple(found.values())


def _overvoltage(row: Mapping[str, Any], table: Table, inputs: StudyFile) -> Overvoltage:
    def declared(column: str, word: str, known: Mapping[str, object] | list[str], key: str) -> str:
        for name in known:
            if name.casefold() == word.strip().casefold():
                return name
        message = f'"{word.strip()}" is not under "{key}" in the study file.{did_you_mean(word, known)}'
        raise InputError(table.problem(row["row"], column, message))

    words = row["arresters"].split("+")
    positions = {declared("arresters", word, [*inputs.positions, NONE], "positions") for word in words}
    return Overvoltage(
        declared("stroke", row["stroke"], inputs.strokes, "strokes"),
        row["point"],
        frozenset(positions - {NONE}),
        declared("equipment", row["equipment"], inputs.equipment, "equipment"),
        row["overvoltage"],
    )


def _gaps(
    found: Mapping[tuple[object, ...], Overvoltage], table: Table, inputs: StudyFile
) -> Iterator[Problem]:
    """A missing overvoltage would pass for a harmless one. As any arrester may fail, subsets count too."""
    placements = {entry.arresters for entry in found.values()} | {frozenset({p}) for p in inputs.positions}
    placements |= {placement - {position} for placement in placements for position in placement}
    points = dict.fromkeys((entry.stroke, entry.point) for entry in found.values())
    points |= {(stroke, None): None for stroke in inputs.strokes if all(stroke != s for s, _ in points)}
    for placement in sorted(placements, key=sorted):
        for (stroke, point), equipment in product(points, inputs.equipment):
            if (stroke, point, placement, equipment) not in found:
                where = f'"{stroke}"' + (f" at {point}" if point else "")
                message = (
                    f'No row gives the overvoltage on "{equipment}" for the stroke {where} '
                    f'with the arresters "{_name_of(placement, inputs)}". Add it.'
                )
                yield Problem(table.file, None, None, message)

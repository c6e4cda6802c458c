"""Finding rule files and reading their sections, with the faults of all kept for one report."""

import copy
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from gishealth.knowledge_base.expressions import ExpressionError
from gishealth.knowledge_base.knowledge import Origin
from gishealth.knowledge_base.problems import InputError, Problem
from gishealth.knowledge_base.rule_file import RuleFile
from gishealth.knowledge_base.yaml_file import YamlFile, read_yaml

BUILT_IN_RULES = Path(__file__).parents[1] / "rules"
MAX_FAULTS = 100


@dataclass(frozen=True)
class Source:
    """One rule file. Built-in files are layer 0, and each folder or file laid over them is one higher."""

    yaml: YamlFile
    content: RuleFile
    layer: int
    is_whole: bool = True
    """False where faulty parts were left out, so that the rest could still be checked."""

    def origin(self, *location: str | int) -> Origin:
        return Origin(self.yaml.name, self.yaml.line(*location), built_in=self.layer == 0)


@dataclass
class Faults:
    found: list[Problem] = field(default_factory=list)

    def add(self, origin: Origin, message: str) -> None:
        self.found.append(Problem(origin.file, origin.line, None, message))
        if len(self.found) >= MAX_FAULTS:
            raise InputError(*self.found, f"Checking stopped at {MAX_FAULTS} errors. Mend these first.")

    @contextmanager
    def at(self, origin: Origin) -> Iterator[None]:
        """Note a faulty expression, and go on after the block."""
        try:
            yield
        except ExpressionError as error:
            self.add(origin, str(error))

    def raise_any(self) -> None:
        if self.found:
            raise InputError(*sorted(self.found, key=lambda fault: (fault.file or "", fault.row or 0)))


def read_sources(paths: Sequence[Path], faults: Faults) -> list[Source]:
    """The built-in files, then those of each path. A file that is reached twice counts once."""
    files: dict[Path, tuple[str, int]] = {}
    for layer, path in enumerate((BUILT_IN_RULES, *paths)):
        found = _files_in(path) if path.is_dir() else [path]
        for file in found:
            name = file.relative_to(path.parent if layer else path).as_posix() if path.is_dir() else str(file)
            files.setdefault(file.resolve(), (name, layer))
    sources = []
    for file, (name, layer) in files.items():
        try:
            yaml = read_yaml(file, name)
        except InputError as error:
            faults.found += error.problems
            continue
        try:
            sources.append(Source(yaml, yaml.validated(RuleFile), layer))
        except InputError as error:
            faults.found += error.problems[:MAX_FAULTS]
            if len(error.problems) < MAX_FAULTS and (rest := _sound_part(copy.deepcopy(yaml.data))):
                sources.append(Source(yaml, rest, layer, is_whole=False))
    return sources


def _files_in(folder: Path) -> list[Path]:
    """Its YAML files, less hidden ones and the data tables that stand beside the rules."""
    return sorted(
        file
        for file in folder.rglob("*")
        if file.suffix.lower() in (".yaml", ".yml")
        and not any(part == "tables" or part.startswith(".") for part in file.relative_to(folder).parts)
    )


def _sound_part(data: Any) -> RuleFile | None:
    """The file less the values that break its form."""
    for _ in range(5):
        try:
            return RuleFile.model_validate(data)
        except ValidationError as error:
            for details in error.errors():
                _drop(data, details["loc"])
    return None


def _drop(data: Any, location: Sequence[str | int]) -> None:
    """Remove the innermost key on the way to a fault. A rule or a test is blanked, to keep its place."""
    holder, key, value = None, None, data
    for step in location:
        if isinstance(value, dict) and step in value:
            holder, key, value = value, step, value[step]
        elif isinstance(value, list) and isinstance(step, int) and step < len(value):
            if len(location) == 2 or (len(location) == 3 and location[2] in ("id", "given", "expect")):
                rule = value[step] if isinstance(value[step], dict) else {}
                blanks = {
                    "rules": {**rule, "id": f"unnamed.{step}"},
                    "tests": {"given": {}, "expect": "Normal"},
                }
                if location[0] in blanks:
                    value[step] = blanks[str(location[0])]
                    return
            value = value[step]
    if holder is not None:
        del holder[key]

"""Finding the file that a study's PATH stands for."""

from os import PathLike
from pathlib import Path

from gishealth.knowledge_base.problems import InputError, Problem
from gishealth.knowledge_base.yaml_file import YamlFile, read_yaml


def read_study(path: str | PathLike[str], example: str) -> YamlFile:
    """The file at `path`, or the `study.yaml` in it. `example` is the one to suggest where there is none."""
    path = Path(path)
    for file in (path / "study.yaml", path / "study.yml") if path.is_dir() else (path,):
        if file.exists():
            return read_yaml(file)
    lacking = "This folder has no study.yaml." if path.is_dir() else "There is no such file or folder."
    raise InputError(Problem(str(path), None, None, f"{lacking} Start from: gishealth example {example} DIR"))

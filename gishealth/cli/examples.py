"""`gishealth example`."""

from pathlib import Path
from typing import Annotated

import typer

from gishealth.cli.options import (
    NewFolder,
)
from gishealth.cli.output import save
from gishealth.knowledge_base.problems import InputError, did_you_mean

EXAMPLES = Path(__file__).parents[1] / "examples"

_NAMES = sorted(folder.name for folder in EXAMPLES.iterdir() if folder.is_dir())


def example(
    name: Annotated[str, typer.Argument(metavar="NAME", help=f"One of: {', '.join(_NAMES)}.")],
    folder: NewFolder,
) -> None:
    """Write a copy of a bundled example, to try and to edit."""
    if name not in _NAMES:
        raise InputError(f'No example is called "{name}".{did_you_mean(name, _NAMES)}')
    files = sorted(path for path in (EXAMPLES / name).rglob("*") if path.is_file())
    save({folder / path.relative_to(EXAMPLES / name): path.read_bytes() for path in files}, overwrite=False)

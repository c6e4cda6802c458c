"""`gishealth reliability arresters`."""

from pathlib import Path
from typing import Annotated

import typer

from gishealth.cli.output import Format, FormatOption, PlotOption, present, save


def arresters(
    path: Annotated[Path, typer.Argument(metavar="PATH", help="A study's folder, or its study.yaml.")],
    output: FormatOption = Format.TABLE,
    out: PlotOption = None,
) -> None:
    """Where surge arresters should go, and from what rate of lightning strokes they pay."""
    from gishealth.reliability.arresters.placements import compare_placements
    from gishealth.reliability.arresters.study import read_arrester_study
    from gishealth.report.studies.arresters import arresters_plots, arresters_result
    from gishealth.report.terminal import warn

    study = read_arrester_study(path)
    comparison = compare_placements(study)
    warn(comparison.notices)
    present(arresters_result(study, comparison), output)
    if out:
        save({out / name: image for name, image in arresters_plots(comparison).items()})

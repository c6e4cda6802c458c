"""`gishealth reliability lines`."""

from pathlib import Path
from typing import Annotated

import typer

from gishealth.cli.output import Format, FormatOption, PlotOption, present, save


def lines(
    path: Annotated[Path, typer.Argument(metavar="PATH", help="A study's folder, or its study.yaml.")],
    output: FormatOption = Format.TABLE,
    out: PlotOption = None,
) -> None:
    """Double or single circuit, three conductors or two and earth: which loses the load least."""
    from gishealth.reliability.lines import compare_lines, read_lines_study
    from gishealth.report.studies.lines import lines_plot, lines_result

    study = read_lines_study(path)
    comparisons = compare_lines(study)
    present(lines_result(study, comparisons), output)
    if out:
        save({out / "lines.png": lines_plot(comparisons)})

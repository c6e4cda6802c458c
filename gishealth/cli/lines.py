"""`gishealth reliability lines`."""

from gishealth.cli.options import Format, FormatOption, PlotOption, StudyPath
from gishealth.cli.output import present, save


def lines(
    path: StudyPath,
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

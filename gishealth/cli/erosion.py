"""`gishealth reliability erosion`."""

from gishealth.cli.options import Format, FormatOption, PlotOption, StudyPath
from gishealth.cli.output import present, progress, save


def erosion(
    path: StudyPath,
    output: FormatOption = Format.TABLE,
    out: PlotOption = None,
) -> None:
    """How many more faults a breaker's contacts can clear, and how often to inspect them."""
    from gishealth.reliability.erosion import contact_life, read_erosion_study
    from gishealth.report.studies.erosion import erosion_plot, erosion_result
    from gishealth.report.terminal import warn

    case = read_erosion_study(path)
    warn(case.notices)
    with progress("Clearing faults") as advance:
        life = contact_life(case, advance)
    present(erosion_result(case.study, life), output)
    if out:
        save({out / "erosion.png": erosion_plot(case.study, life)})

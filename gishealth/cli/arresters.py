"""`gishealth reliability arresters`."""

from gishealth.cli.options import Format, FormatOption, PlotOption, StudyPath
from gishealth.cli.output import present, save


def arresters(
    path: StudyPath,
    output: FormatOption = Format.TABLE,
    out: PlotOption = None,
) -> None:
    """Where surge arresters should go, and from what rate of lightning strokes they pay."""
    from gishealth.reliability.arresters import compare_placements, read_arrester_study
    from gishealth.report.studies.arresters import arresters_plots, arresters_result
    from gishealth.report.terminal import warn

    study = read_arrester_study(path)
    comparison = compare_placements(study)
    warn(comparison.notices)
    present(arresters_result(study, comparison), output)
    if out:
        save({out / name: image for name, image in arresters_plots(comparison).items()})

"""`gishealth reliability monitoring`."""

from gishealth.cli.options import (
    CovOption,
    Format,
    FormatOption,
    MaxSamplesOption,
    PlotOption,
    SeedOption,
    StudyPath,
)
from gishealth.cli.output import present, progress, save


def monitoring(
    path: StudyPath,
    seed: SeedOption = 1,
    cov: CovOption = 0.05,
    max_samples: MaxSamplesOption = 200_000,
    output: FormatOption = Format.TABLE,
    out: PlotOption = None,
) -> None:
    """Which substations should get breaker monitoring first."""
    from gishealth.reliability.adequacy import Sampling
    from gishealth.reliability.monitoring import rank_monitoring, read_monitoring_study
    from gishealth.report.studies.monitoring import monitoring_plots, monitoring_result
    from gishealth.report.terminal import warn

    sampling = Sampling(seed, cov, max_samples)
    study = read_monitoring_study(path)
    warn(study.notices)
    with progress("Sampling outages") as advance:
        plan = rank_monitoring(study, sampling, advance)
    present(monitoring_result(study, sampling, plan), output)
    if out:
        save({out / name: image for name, image in monitoring_plots(plan).items()})

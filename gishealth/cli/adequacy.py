"""`gishealth reliability adequacy`."""

from pathlib import Path
from typing import Annotated

import typer

from gishealth.cli.options import CovOption, Format, FormatOption, MaxSamplesOption, PlotOption, SeedOption
from gishealth.cli.output import present, progress, save


def adequacy(
    path: Annotated[
        Path, typer.Argument(metavar="PATH", help="A folder with buses, generators, branches and load.")
    ],
    generation_only: Annotated[
        bool, typer.Option("--generation-only", help="Leave the network out. The result is exact.")
    ] = False,
    seed: SeedOption = 1,
    cov: CovOption = 0.05,
    max_samples: MaxSamplesOption = 200_000,
    output: FormatOption = Format.TABLE,
    out: PlotOption = None,
) -> None:
    """How long load is lost in a power system, and how much energy is not supplied."""
    from gishealth.reliability.adequacy import Sampling, generation_adequacy, network_adequacy, read_network
    from gishealth.report.studies import adequacy as report
    from gishealth.report.terminal import warn

    sampling = Sampling(seed, cov, max_samples)
    network = read_network(path, generation_only=generation_only)
    warn(network.notices)
    exact = generation_adequacy(network)
    if generation_only:
        present(report.generation_result(network, exact), output)
        if out:
            save({out / "adequacy.png": report.generation_plot(network, exact)})
        return
    with progress("Sampling outages") as advance:
        found = network_adequacy(network, sampling, advance)
    present(report.network_result(network, sampling, found, exact), output)
    if out:
        save({out / "adequacy.png": report.network_plot(network, found)})

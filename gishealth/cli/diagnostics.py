"""`gishealth diagnostics`."""

from pathlib import Path
from typing import Annotated

import typer

from gishealth.cli.options import Format, FormatOption, PlotOption
from gishealth.cli.output import present, save
from gishealth.knowledge_base.problems import InputError, Problem


def diagnostics(
    path: Annotated[
        Path | None,
        typer.Argument(metavar="PATH", help="A site or a rule folder with its own tables/diagnostics.yaml."),
    ] = None,
    budget: Annotated[
        float | None, typer.Option(metavar="HOURS", help="Man-hours for one breaker bay: find the best set.")
    ] = None,
    output: FormatOption = Format.TABLE,
    out: PlotOption = None,
) -> None:
    """Which diagnostics detect the most failures for their man-hours."""
    from gishealth.knowledge_base.tables import overriding_files
    from gishealth.reliability.diagnostics import plan_diagnostics
    from gishealth.report.studies.diagnostics import diagnostics_plot, diagnostics_result
    from gishealth.report.terminal import warn

    folders = _rule_folders(path) if path else []
    if path and not any(overriding_files("diagnostics", folders)):
        warn([f"{path} has no rules/tables/diagnostics.yaml, so the built-in costs and abilities are used."])
    plan = plan_diagnostics(rules=folders)
    present(diagnostics_result(plan, budget), output)
    if out:
        save({out / "diagnostics.png": diagnostics_plot(plan, budget)})


def _rule_folders(path: Path) -> list[Path]:
    if not path.exists():
        raise InputError(Problem(str(path), None, None, "There is no such file or folder."))
    folder = path if path.is_dir() else path.parent
    if folder.resolve().name == "tables":
        return [folder.resolve().parent]
    if not path.is_dir():
        message = "Give a site's folder. Its own figures go in rules/tables/diagnostics.yaml."
        raise InputError(Problem(str(path), None, None, message))
    return [path, path / "rules"]

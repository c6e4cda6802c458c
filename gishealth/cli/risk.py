"""`gishealth risk`."""

from pathlib import Path
from typing import Annotated

import typer

import gishealth
from gishealth.cli.options import AsOf, Format, FormatOption, Rules, SettingsFile
from gishealth.cli.output import present
from gishealth.knowledge_base.problems import InputError, Problem


def risk(
    path: Annotated[
        Path | None,
        typer.Argument(metavar="PATH", help="A site, whose Fair and Poor assets are placed in the matrix."),
    ] = None,
    shift: Annotated[int, typer.Option(min=0, help="Make the matrix stricter by so many levels.")] = 0,
    as_of: AsOf = None,
    rules: Rules = None,
    settings: SettingsFile = None,
    output: FormatOption = Format.TABLE,
) -> None:
    """The risk of each failure mode, and of a site's Fair and Poor assets."""
    from gishealth.knowledge_base.tables import overriding_files
    from gishealth.reliability.risk import assess_risk
    from gishealth.report.studies.risk import risk_result
    from gishealth.report.terminal import warn

    folders, findings = list(rules or ()), None
    if missing := [folder for folder in folders if not folder.exists()]:
        raise InputError(
            *(Problem(str(each), None, None, "There is no such file or folder.") for each in missing)
        )
    if path is not None:
        assessment = gishealth.assess(path, as_of=as_of, rules=folders, settings=settings)
        warn(assessment._workings.problems)
        folders, findings = list(assessment._workings.knowledge.paths), assessment.findings
    elif folders and not any(overriding_files("risk", folders)):
        warn(["No folder given with --rules has a tables/risk.yaml, so the built-in tables are used."])
    present(
        risk_result(assess_risk(findings, rules=folders, shift=shift), with_site=path is not None), output
    )

"""`gishealth risk`."""

from pathlib import Path
from typing import Annotated

import typer

import gishealth
from gishealth.cli.options import AsOf, Format, FormatOption, Rules, SettingsFile
from gishealth.cli.output import present
from gishealth.cli.site_health import caveats


def risk(
    path: Annotated[
        Path | None,
        typer.Argument(metavar="PATH", help="A site, whose Fair and Poor assets are placed in the matrix."),
    ] = None,
    shift: Annotated[int, typer.Option(metavar="N", min=0, help="Make the matrix stricter by N levels.")] = 0,
    as_of: AsOf = None,
    rules: Rules = None,
    settings: SettingsFile = None,
    output: FormatOption = Format.TABLE,
) -> None:
    """The risk of each failure mode, and of a site's Fair and Poor assets."""
    from gishealth.knowledge_base.tables import overriding_files
    from gishealth.reliability.risk import assess_risk
    from gishealth.reliability.rule_folders import rule_folders
    from gishealth.report.studies.risk import risk_result
    from gishealth.report.terminal import warn

    folders, findings = rule_folders(rules or ()), None
    if path is None and (as_of or settings):
        warn(["--as-of and --settings have no effect without a site. Give its folder."])
    if path is not None:
        assessment = gishealth.assess(path, as_of=as_of, rules=folders, settings=settings)
        warn(caveats(assessment))
        folders, findings = tuple(assessment._workings.knowledge.paths), assessment.findings
    elif folders and not any(overriding_files("risk", folders)):
        warn(["No folder given with --rules has a tables/risk.yaml, so the built-in tables are used."])
    present(
        risk_result(assess_risk(findings, rules=folders, shift=shift), with_site=path is not None), output
    )

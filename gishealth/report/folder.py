"""The files that `--out` writes."""

from collections.abc import Callable

from gishealth.inference.assessment import Assessment
from gishealth.report.html import render_report
from gishealth.report.json_text import json_text
from gishealth.report.spreadsheets import findings_csv, workbook
from gishealth.report.summary import assessment_data


def report_files(assessment: Assessment, progress: Callable[[float], None]) -> dict[str, str | bytes]:
    return {
        "assessment.json": json_text(assessment_data(assessment)) + "\n",
        "findings.csv": findings_csv(assessment),
        "assessment.xlsx": workbook(assessment),
        "report.html": render_report(assessment, progress),
    }

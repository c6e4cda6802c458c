"""The report: one HTML file that opens from disk, and loads nothing."""

from gishealth.report.html.document import render_report

__all__ = ["render_report"]

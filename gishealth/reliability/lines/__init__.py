"""Which scheme of overhead line keeps a load supplied best (Aly 1989)."""

from gishealth.reliability.lines.comparison import LineComparison, compare_lines
from gishealth.reliability.lines.study import LinesStudy, read_lines_study

__all__ = ["LineComparison", "LinesStudy", "compare_lines", "read_lines_study"]

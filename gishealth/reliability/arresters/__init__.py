"""Where surge arresters should go (Hosseini, Mirzaie and Barforoshi 2014)."""

from gishealth.reliability.arresters.folder import read_arrester_study
from gishealth.reliability.arresters.placements import compare_placements

__all__ = ["compare_placements", "read_arrester_study"]

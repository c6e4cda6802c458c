"""The calculators, as a library. Each takes what its `read_` function returns, and gives frozen records."""

from gishealth.reliability.adequacy import Sampling, generation_adequacy, network_adequacy, read_network
from gishealth.reliability.arresters import compare_placements, read_arrester_study
from gishealth.reliability.cut_sets import cut_sets, substation_trees
from gishealth.reliability.diagnostics import plan_diagnostics
from gishealth.reliability.erosion import contact_life, read_erosion_study
from gishealth.reliability.fault_tree.analysis import analyse, minimal_cut_sets
from gishealth.reliability.fault_tree.export import to_dot, to_open_psa
from gishealth.reliability.fault_tree.limits import LimitError, Limits
from gishealth.reliability.fault_tree.reading import read_fault_tree
from gishealth.reliability.lines import compare_lines, read_lines_study
from gishealth.reliability.load_points.indices import load_points
from gishealth.reliability.monitoring import rank_monitoring, read_monitoring_study
from gishealth.reliability.particle import ParticleStudy, particle_motion
from gishealth.reliability.register_file import read_register
from gishealth.reliability.risk import assess_risk

__all__ = [
    "LimitError", "Limits", "ParticleStudy", "Sampling", "analyse", "assess_risk", "compare_lines",
    "compare_placements", "contact_life", "cut_sets", "generation_adequacy", "load_points",
    "minimal_cut_sets", "network_adequacy", "particle_motion", "plan_diagnostics", "rank_monitoring",
    "read_arrester_study", "read_erosion_study", "read_fault_tree", "read_lines_study",
    "read_monitoring_study", "read_network", "read_register", "substation_trees", "to_dot", "to_open_psa",
]  # fmt: skip

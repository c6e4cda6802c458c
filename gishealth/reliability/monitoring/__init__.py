"""Which substations should get breaker monitoring first? After Karimabadi 2020."""

from gishealth.reliability.monitoring.folder import read_monitoring_study
from gishealth.reliability.monitoring.ranking import Candidate, MonitoringPlan, rank_monitoring
from gishealth.reliability.monitoring.study import MonitoringStudy
from gishealth.reliability.monitoring.trips import Failure, SensorFailure, Severity, TripRates, trip_rates

__all__ = [
    "Candidate",
    "Failure",
    "MonitoringPlan",
    "MonitoringStudy",
    "SensorFailure",
    "Severity",
    "TripRates",
    "rank_monitoring",
    "read_monitoring_study",
    "trip_rates",
]

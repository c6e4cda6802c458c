"""Can the generators and the network meet the load? Loss-of-load expectation and energy not supplied."""

from gishealth.reliability.adequacy.folder import read_network
from gishealth.reliability.adequacy.generation import GenerationAdequacy, generation_adequacy
from gishealth.reliability.adequacy.network import Branch, Bus, Generator, Network
from gishealth.reliability.adequacy.simulation import BusAdequacy, NetworkAdequacy, Sampling, network_adequacy
from gishealth.reliability.estimates import Estimate

__all__ = [
    "Branch",
    "Bus",
    "BusAdequacy",
    "Estimate",
    "GenerationAdequacy",
    "Generator",
    "Network",
    "NetworkAdequacy",
    "Sampling",
    "generation_adequacy",
    "network_adequacy",
    "read_network",
]

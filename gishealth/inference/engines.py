"""The engines that can match the rules."""

from gishealth.inference.matching import Engine, match
from gishealth.knowledge_base.problems import InputError, did_you_mean


def engine_called(name: str) -> Engine:
    if name == "numpy":
        return match
    raise InputError(f'No engine is called "{name}".{did_you_mean(name, ["numpy"])}')

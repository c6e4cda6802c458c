"""Curves recorded during an operation. Their features become facts, which the rule files judge."""

from gishealth.inference.traces.drawing import Overlay, overlay
from gishealth.inference.traces.features import with_features

__all__ = ["Overlay", "overlay", "with_features"]

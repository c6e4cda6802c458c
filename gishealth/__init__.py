"""An expert system for the health of gas-insulated switchgear."""

__version__ = "0.1.0"

"""Fault trees: `model` defines one, `reading` and `export` handle its files, and `analysis` solves it.

Nothing is imported here, so that the process which `limits` starts for an analysis is quick to start.
"""

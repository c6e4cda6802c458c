"""Fault trees from a substation's wiring, risk, and the reliability calculators."""

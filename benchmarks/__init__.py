"""Benchmarks. Each prints ratios taken within one run: `python -m benchmarks.NAME`."""

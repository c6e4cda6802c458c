"""Other rule engines, loaded with the partial discharge rules, for `benchmarks.matching`."""

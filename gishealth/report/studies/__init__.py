"""The calculators' results, as tables, sentences and plots."""

"""Fault trees: the model, its files, and its exact analysis by decision diagram.

`model.FaultTree` is the tree. `export.to_open_psa(tree)` and `export.to_dot(tree)` give it as text.
`analysis.minimal_cut_sets(tree, max_order=None)` lists its cut sets, as tuples of event names, and
`analysis.analyse(tree)` gives its probability, cut-set count, likeliest cut sets and importance.
"""

"""Single-line diagrams, laid out from the wiring.

circuit (busbars, and the groups between them) -> tiers (which goes where) -> block and link (each group's
own shapes) -> layout (all of them on one sheet). The report turns the shapes into SVG.
"""

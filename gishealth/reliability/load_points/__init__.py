"""How often each load is lost, for how long, and what causes it. `indices.load_points` is the way in."""

"""Every equilibrium of a small market: the tree of cases, its leaves, their parts, and the components."""

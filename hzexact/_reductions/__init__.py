"""The paper's constructions. `hzexact.reductions` is their public face."""

"""The reductions of the paper."""

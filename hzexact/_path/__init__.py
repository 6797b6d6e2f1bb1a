"""One equilibrium of a market of any size. This is the only place where floats compute a candidate.

`descent` solves the equations of `smoothing` ever more sharply, `leaf` and `newton` solve those that hold in the limit,
and `recognize` or `rounding` makes the solution exact. None of it is trusted: the verifier has the last word.
"""

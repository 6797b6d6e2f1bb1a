"""One equilibrium of a market of any size. This is the only place where floats compute a candidate.

`homotopy` follows a curve towards an equilibrium, `leaf` and `newton` solve the equations that hold at its end,
and `recognize` or `rounding` makes the solution exact. None of it is trusted: the verifier has the last word.
"""

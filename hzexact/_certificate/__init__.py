"""The prover, which writes down why a solution lists every equilibrium. `hzexact/audit.py` checks what it writes.

It searches afresh, in exact arithmetic, and keeps the multipliers of every step. Nothing here needs to be trusted.
"""

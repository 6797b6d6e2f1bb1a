"""Pictures, with matplotlib (the extra `hzexact[plot]`). Floats only place the ink; every label is exact.

Each function draws on `ax`, or on a new pyplot figure, and returns the Axes.
"""

from ._agents import agent, allocation
from ._prices import prices

__all__ = ["agent", "allocation", "prices"]

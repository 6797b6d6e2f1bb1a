"""Every equilibrium of a small market: the search, its leaves, their pieces, and the components."""

from .._formats import solution_json as _json  # noqa: F401  (these two register how solutions print)
from .._formats import solution_report as _report  # noqa: F401
from .driver import solve
from .piece import Piece
from .solution import Component, Range, Solution

__all__ = ["Component", "Piece", "Range", "Solution", "solve"]

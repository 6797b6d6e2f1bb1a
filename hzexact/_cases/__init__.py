"""Every equilibrium of a small market: the search, its leaves, their pieces, and the components."""

from .piece import Piece
from .solution import Component, Range, Solution

__all__ = ["Component", "Piece", "Range", "Solution"]

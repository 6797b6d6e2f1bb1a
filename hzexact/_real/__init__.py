"""Exact real algebraic geometry: where do polynomial conditions hold?"""

from .conditions import Condition, decompose, witness
from .connect import connected_groups
from .point import Point
from .sweep import Bound, Cell, Oracle, leaves, sweep

__all__ = [
    "Bound",
    "Cell",
    "Condition",
    "Oracle",
    "Point",
    "connected_groups",
    "decompose",
    "leaves",
    "sweep",
    "witness",
]

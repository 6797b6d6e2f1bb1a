"""Exact real algebraic geometry: where do polynomial conditions hold?"""

from .conditions import Condition, Conditions, both, decompose, witness
from .connect import connected_groups
from .point import Point
from .sweep import Cell, Oracle, fibre, leaves, sweep

__all__ = [
    "Cell", "Condition", "Conditions", "Oracle", "Point", "both", "connected_groups", "decompose", "fibre", "leaves",
    "sweep", "witness",
]  # fmt: skip

"""Markets with a parameter: its range is cut into regimes, in each of which the answer is a formula."""

from .market import ParametricMarket
from .results import Regime, Regimes

__all__ = ["ParametricMarket", "Regime", "Regimes"]

"""Exact answers about Hylland-Zeckhauser matching markets."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ._core.conditions import Violation
from ._core.demand import AgentDemand, Demand, demand
from ._core.equilibrium import Equilibrium
from ._core.fairness import Envy
from ._core.market import Market
from ._core.prices import normalize, rescale
from ._core.verify import Verdict, verify
from ._errors import HZError, InputError, InternalError, NotSettled
from ._numbers import Algebraic, exact

if TYPE_CHECKING:
    from ._cases import Component, Piece, Range, Solution, solve
    from ._cases.family import Family
    from ._census import CensusEntry, census
    from ._formats.balancing import balance
    from ._formats.files import read_market
    from ._formats.rankings import score
    from ._formats.solution_json import read_solution
    from ._lottery import Lottery, Outcome, lottery
    from ._parametric import ParametricMarket, Regime, Regimes
    from ._path import NotFound, find

__version__ = "0.1.0"

__all__ = [
    "AgentDemand", "Algebraic", "CensusEntry", "Component", "Demand", "Envy", "Equilibrium", "Family", "HZError",
    "InputError", "InternalError", "Lottery", "Market", "NotFound", "NotSettled", "Outcome", "ParametricMarket",
    "Piece", "Range", "Regime", "Regimes", "Solution", "Verdict", "Violation", "balance", "census", "demand", "exact",
    "find", "lottery", "normalize", "read_market", "read_solution", "rescale", "score", "solve", "verify",
]  # fmt: skip

# Loaded on first use, so that the verifier starts quickly and without any solver.
_LAZY = {
    name: module
    for module, names in {
        "._cases": ["Component", "Piece", "Range", "Solution", "solve"],
        "._cases.family": ["Family"],
        "._census": ["CensusEntry", "census"],
        "._formats.balancing": ["balance"],
        "._formats.files": ["read_market"],
        "._formats.rankings": ["score"],
        "._formats.solution_json": ["read_solution"],
        "._lottery": ["Lottery", "Outcome", "lottery"],
        "._parametric": ["ParametricMarket", "Regime", "Regimes"],
        "._path": ["NotFound", "find"],
    }.items()
    for name in names
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _LAZY:
            raise AttributeError(f"module 'hzexact' has no attribute {name!r}")
        return getattr(import_module(_LAZY[name], __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})

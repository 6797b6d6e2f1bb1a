"""Exact answers about Hylland-Zeckhauser matching markets."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ._api.verify import demand, verify
from ._core.conditions import Violation
from ._core.demand import AgentDemand, Demand
from ._core.equilibrium import Equilibrium
from ._core.fairness import Envy
from ._core.market import Market
from ._core.prices import normalize, rescale
from ._core.verify import Verdict
from ._errors import HZError, InputError, InternalError, NotSettled
from ._numbers import Algebraic, exact

if TYPE_CHECKING:
    from ._api.census import census
    from ._api.claims import extremes, prove
    from ._api.find import NotFound, find
    from ._api.lottery import lottery
    from ._api.solve import solve
    from ._cases.family import Family
    from ._cases.piece import Piece
    from ._cases.solution import Component, Range, Solution
    from ._census.entry import CensusEntry
    from ._claims.results import Extremes, Ruling
    from ._lottery import Lottery, Outcome
    from ._parametric import ParametricMarket, Regime, Regimes
    from ._read.balancing import balance
    from ._read.files import read_market
    from ._read.rankings import score
    from ._store.solution import read_solution

__version__ = "0.2.0"

__all__ = [
    "AgentDemand", "Algebraic", "CensusEntry", "Component", "Demand", "Envy", "Equilibrium", "Extremes", "Family",
    "HZError", "InputError", "InternalError", "Lottery", "Market", "NotFound", "NotSettled", "Outcome",
    "ParametricMarket", "Piece", "Range", "Regime", "Regimes", "Ruling", "Solution", "Verdict", "Violation", "balance",
    "census", "demand", "exact", "extremes", "find", "lottery", "normalize", "prove", "read_market", "read_solution",
    "rescale", "score", "solve", "verify",
]  # fmt: skip

# Loaded on first use, so that the verifier starts quickly and without any solver.
_LAZY = {
    name: module
    for module, names in {
        "._api.census": ["census"],
        "._api.claims": ["extremes", "prove"],
        "._claims.results": ["Extremes", "Ruling"],
        "._api.find": ["NotFound", "find"],
        "._api.lottery": ["lottery"],
        "._api.solve": ["solve"],
        "._cases.piece": ["Piece"],
        "._cases.solution": ["Component", "Range", "Solution"],
        "._cases.family": ["Family"],
        "._census.entry": ["CensusEntry"],
        "._lottery": ["Lottery", "Outcome"],
        "._parametric": ["ParametricMarket", "Regime", "Regimes"],
        "._read.balancing": ["balance"],
        "._read.files": ["read_market"],
        "._read.rankings": ["score"],
        "._store.solution": ["read_solution"],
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

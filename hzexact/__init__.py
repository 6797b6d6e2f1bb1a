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
    from ._formats.files import read_market

__version__ = "0.1.0"

__all__ = [
    "AgentDemand",
    "Algebraic",
    "Demand",
    "Envy",
    "Equilibrium",
    "HZError",
    "InputError",
    "InternalError",
    "Market",
    "NotSettled",
    "Verdict",
    "Violation",
    "demand",
    "exact",
    "normalize",
    "read_market",
    "rescale",
    "verify",
]

# Loaded on first use, so that the verifier starts quickly and without any solver.
_LAZY = {
    "read_market": "._formats.files",
    "find": "._path",
    "Lottery": "._lottery",
    "lottery": "._lottery",
    "Solution": "._cases",
    "Component": "._cases",
    "solve": "._cases",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _LAZY:
            raise AttributeError(f"module 'hzexact' has no attribute {name!r}")
        return getattr(import_module(_LAZY[name], __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})

"""One equilibrium of a market of any size."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from .._core.equilibrium import Equilibrium
from .._core.market import Market, as_market
from .._core.verify import as_eps
from .._errors import NotSettled
from .._numbers import Real, between, decimal
from .._path.search import certified
from .._work.worker import deadline_after, stream

_PATIENCE = 8.0  # seconds, until there should be something to show for a search that is stopped


class NotFound(NotSettled):
    """`find` stopped short of its goal. `best` is the certified equilibrium with the least ε, if there is one."""

    def __init__(self, message: str, best: Equilibrium | None = None) -> None:
        super().__init__(message)
        self.best = best


def find(market: Market, *, eps: Any = None, time_limit: float | None = None) -> Equilibrium:
    """One equilibrium in cheapest bundles, at normalized prices. The same market always gives the same one.

    It is exact unless `eps` is positive. Then it is rational, clears exactly and meets Definition 2.3. Raises
    NotFound when the methods are exhausted, after `time_limit` seconds, or on Ctrl-C.
    """
    as_market(market)
    goal = Fraction(0) if eps is None else as_eps(eps)
    if not isinstance(goal, Fraction):
        goal = between(goal * Fraction(9, 10), goal)
    deadline_after(time_limit)  # refuses a bad limit
    patience = _PATIENCE if time_limit is None else min(_PATIENCE, time_limit / 3)
    best, reason = None, "every attempt failed" if goal else "an exact equilibrium is out of reach"
    try:
        for found in stream(certified, (market, goal, patience), time_limit):
            if best is None or found.eps <= max(best.eps, goal):  # of those within the goal, the last is tidiest
                best = found
    except NotSettled as error:
        reason = str(error)
    except KeyboardInterrupt:
        reason = "stopped"
    if best is not None and best.eps <= goal:
        return best
    known = "nothing was certified" if best is None else f"the best certified eps is {_short(best.eps)}"
    advice = "" if goal else "; ask for an approximate equilibrium, as with --eps 1e-9"
    raise NotFound(f"{reason}; {known}{advice}", best)


def _short(eps: Real) -> str:
    """A decimal without its trailing zeros."""
    digits, e, exponent = decimal(eps).partition("e")
    return digits.rstrip("0").rstrip(".") + e + exponent

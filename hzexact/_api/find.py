"""One equilibrium of a market of any size."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction

from .._arguments import option
from .._core.equilibrium import Equilibrium
from .._core.market import Market, as_market
from .._core.verify import as_eps
from .._errors import NotSettled
from .._numbers import Real, between, decimal
from .._numbers.floats import FloatMode, takes_floats
from .._path.attempts import certified
from .._work.deadline import seconds_left
from .._work.progress import Progress
from .._work.runner import Run

_PATIENCE = 8.0  # seconds, until there should be something to show for a search that is stopped
_PATIENCE_PER_ENTRY = 2e-4  # and more for each utility, since certifying an unfinished result takes time too
_NEARLY_EXACT = Fraction(1, 10**9)  # where the bar ends if no ε is given; by then the support is mostly known


class NotFound(NotSettled):
    """`find` stopped short of its goal. An equilibrium exists all the same.

    Args:
        message: Why it stopped.
        best: The certified equilibrium with the least ε, or None. It is kept as the attribute `best`.

    Example:
        >>> from hzexact import NotFound, catalog, find
        >>> try:
        ...     find(catalog.load("irrational"), time_limit=1e-6)
        ... except NotFound as stop:
        ...     print(stop)
        the time limit was reached; ...
    """

    def __init__(self, message: str, best: Equilibrium | None = None) -> None:
        super().__init__(message)
        self.best = best


@takes_floats
def find(
    market: Market,
    *,
    eps: Real | float | str | None = None,
    time_limit: float | None = None,
    progress: bool | None = False,
    floats: FloatMode | None = None,
) -> Equilibrium:
    """One equilibrium in cheapest bundles, at normalized prices. The same market always gives the same one.

    Args:
        market: A market of any size.
        eps: None or 0 for an exact equilibrium. If it is positive, as in "1e-9", the result is rational, clears
            exactly and meets Definition 2.3 with this tolerance, in the utilities' units.
        time_limit: Seconds after which to stop.
        progress: Show a bar on standard error, with an estimate of the ε reached. None shows it on a terminal only.
        floats: How floats that look rounded are read, as in `exact`.

    Returns:
        An Equilibrium that the verifier has passed.

    Raises:
        NotFound: The methods are exhausted, the time is up, or Ctrl-C was pressed. It holds the best that was found.

    Example:
        >>> from hzexact import Market, find
        >>> [str(price) for price in find(Market([[1, 0], [1, 0]])).prices]
        ['2', '0']
    """
    market = as_market(market)
    goal = Fraction(0) if eps is None else as_eps(eps)
    if not isinstance(goal, Fraction):
        goal = between(goal * Fraction(9, 10), goal)  # the search needs a rational, and a smaller one is safe
    run = Run.of(time_limit, progress)
    patience = _PATIENCE + _PATIENCE_PER_ENTRY * len(market.agents) * len(market.goods)
    if (seconds := seconds_left(run.deadline)) is not None:
        patience = min(patience, seconds / 3)
    best, unsettled = run.latest(_ever_better, market, goal, patience, start=None)
    if best is not None and best.eps <= goal:
        return best
    reason = unsettled or ("every attempt failed" if goal else "an exact equilibrium is out of reach")
    known = "nothing was certified" if best is None else f"the best certified eps is {_short(best.eps)}"
    advice = "" if goal else f"; ask for an approximate equilibrium, as with {option('eps', '1e-9')}"
    raise NotFound(f"{reason}; {known}{advice}", best)


def _ever_better(market: Market, goal: Fraction, patience: float) -> Iterator[Equilibrium | Progress | None]:
    best: Equilibrium | None = None
    for news in certified(market, goal, patience):
        if isinstance(news, Fraction):
            digits, wanted = _digits(news), max(_digits(goal or _NEARLY_EXACT), 1)
            yield Progress(digits / wanted, f"eps about 1e{-math.floor(digits)}", "of the digits")
        elif best is None or news.eps <= max(best.eps, goal):  # of those within the goal, the last is tidiest
            yield (best := news)


def _digits(eps: Fraction) -> float:
    """-log10 ε, however small ε is."""
    return math.log10(eps.denominator) - math.log10(eps.numerator)


def _short(eps: Real) -> str:
    """A decimal without its trailing zeros."""
    digits, e, exponent = decimal(eps).partition("e")
    return digits.rstrip("0").rstrip(".") + e + exponent

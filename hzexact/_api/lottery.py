"""An allocation as a lottery over whole assignments."""

from __future__ import annotations

from .._core.conditions import clearing_defects
from .._core.market import Allocation, Market, as_allocation, as_market
from .._errors import InputError
from .._lottery import Lottery, decompose
from .._numbers import MatrixLike, show
from .._numbers.floats import FloatMode, takes_floats
from .._report.core import explain
from .._work.runner import Run


def _check(market: Market, allocation: Allocation) -> None:
    kinds = (("demand", market.agents, market.demands), ("supply", market.goods, market.supplies))
    for kind, names, sizes in kinds:
        for name, size in zip(names, sizes, strict=True):
            if size.denominator != 1:
                raise InputError(f"the {kind} of {name} is {show(size)}; a lottery needs whole sizes, so scale them up")
    for violation, _ in clearing_defects(market, allocation, relaxed=False):
        raise InputError(
            f"allocation: {explain(violation, market)}; a lottery needs one that clears the market exactly"
        )


@takes_floats
def lottery(
    market: Market, allocation: MatrixLike, *, floats: FloatMode | None = None, time_limit: float | None = None
) -> Lottery:
    """Whole assignments, with probabilities under which each group expects just what `allocation` gives it.

    Args:
        market: Its sizes must be whole.
        allocation: Each group's total of each good. It must clear the market, but need not be an equilibrium's.
        floats: How floats that look rounded are read, as in `exact`.
        time_limit: Seconds, after which it raises NotSettled.

    Returns:
        A Lottery, with at most one more Outcome than the allocation has fractional entries.

    Example:
        >>> from hzexact import Market, lottery
        >>> for outcome in lottery(Market([[1, 0], [1, 0]]), [["2/3", "1/3"], ["1/3", "2/3"]]):
        ...     print(outcome.probability, outcome.assignment)
        2/3 ((1, 0), (0, 1))
        1/3 ((0, 1), (1, 0))
    """
    totals = as_allocation(as_market(market), allocation)
    _check(market, totals)
    return Run.of(time_limit).call(decompose, market, totals)

"""An allocation as a lottery over whole assignments."""

from typing import Any

from .._core.conditions import clearing_defects
from .._core.market import Allocation, Market, as_allocation, as_market
from .._errors import InputError
from .._lottery import Lottery, decompose
from .._numbers import show
from .._report.core import explain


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


def lottery(market: Market, allocation: Any) -> Lottery:
    """Whole assignments, with probabilities under which each group expects just what `allocation` gives it.

    The sizes must be whole, and the allocation must clear the market. It need not be an equilibrium's.
    """
    totals = as_allocation(as_market(market), allocation)
    _check(market, totals)
    return decompose(market, totals)

"""Questions about given prices or a given allocation."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, overload

from .._core import demand as core_demand
from .._core import verify as core_verify
from .._core.demand import Demand
from .._core.market import Market, as_market
from .._core.verify import Verdict
from .._errors import InputError
from .dispatch import has_parameter

if TYPE_CHECKING:
    from .._parametric import ParametricMarket, Regimes


@overload
def verify(
    market: Market,
    prices: Any = ...,
    allocation: Any = ...,
    *,
    eps: Any = ...,
    relaxed: bool = ...,
    cheapest: bool = ...,
) -> Verdict: ...
@overload
def verify(market: ParametricMarket, prices: Any = ..., allocation: Any = ..., **options: Any) -> Regimes: ...
def verify(  # type: ignore[misc]
    market: Any,
    prices: Any = None,
    allocation: Any = None,
    *,
    eps: Any = None,
    relaxed: bool = False,
    cheapest: bool = False,
) -> Any:
    """Decide whether prices and an allocation (of group totals) are an equilibrium.

    The default is Definition 2.1. With `eps` it is Definition 2.3, whose prices must be normalized, and
    `relaxed` lets each unit of a good be over- or undersold by ε. `cheapest` adds the rule that no bundle costs
    more than a cheapest optimal one (plus ε). Given only prices, or only an allocation, it finds the other half
    or proves that there is none.
    """
    if prices is None and allocation is None:
        raise InputError('nothing to verify: give "prices", an "allocation" or both')
    if has_parameter(market):
        from .._parametric import questions

        return questions.verify(market, prices, allocation, eps, relaxed, cheapest)
    return core_verify.verify(as_market(market), prices, allocation, eps=eps, relaxed=relaxed, cheapest=cheapest)


@overload
def demand(market: Market, prices: Any) -> Demand: ...
@overload
def demand(market: ParametricMarket, prices: Any) -> Regimes: ...
def demand(market: Any, prices: Any) -> Any:
    """Each agent's value, extreme optimal bundles and dual solution at these prices."""
    if has_parameter(market):
        from .._parametric import questions

        return questions.demand(market, prices)
    return core_demand.demand(as_market(market), prices)

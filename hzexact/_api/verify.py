"""Questions about given prices or a given allocation."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, overload

from .._arguments import as_flag, option
from .._core import demand as core_demand
from .._core import verify as core_verify
from .._core.demand import Demand
from .._core.labels import in_order, table_in_order
from .._core.market import Market, as_halves, as_market, as_prices
from .._core.verify import Verdict, as_eps
from .._errors import InputError
from .._numbers import MatrixLike, NumberLike, VectorLike
from .._numbers.floats import FloatMode, floats_read_as, takes_floats
from .._work.runner import Run
from .dispatch import has_parameter, needs_one_value

if TYPE_CHECKING:
    from .._parametric import ParametricMarket, Regimes


@overload
def verify(
    market: Market,
    prices: VectorLike | None = ...,
    allocation: MatrixLike | None = ...,
    *,
    eps: NumberLike | None = ...,
    relaxed: bool = ...,
    cheapest: bool = ...,
    rounded: bool = ...,
    floats: FloatMode | None = ...,
    time_limit: float | None = ...,
    progress: bool | None = ...,
) -> Verdict: ...
@overload
def verify(
    market: ParametricMarket, prices: VectorLike | None = ..., allocation: MatrixLike | None = ..., **options: object
) -> Regimes: ...
def verify(  # type: ignore[misc]
    market: Market | ParametricMarket,
    prices: VectorLike | None = None,
    allocation: MatrixLike | None = None,
    *,
    eps: NumberLike | None = None,
    relaxed: bool = False,
    cheapest: bool = False,
    rounded: bool = False,
    floats: FloatMode | None = None,
    time_limit: float | None = None,
    progress: bool | None = False,
) -> Verdict | Regimes:
    """Decide whether prices and an allocation are an equilibrium.

    Given only one of the two, it finds the other or proves that there is none. Series, DataFrames and dicts are
    matched by label. The definitions are those of Chen, Chen, Peng and Yannakakis (arXiv:2107.05746).

    Args:
        market: A Market, or a ParametricMarket, for which the numbers below may be formulas.
        prices: One for each good.
        allocation: For each group, its total of each good.
        eps: Use Definition 2.3 with this tolerance, and not Definition 2.1. The least price must then be 0.
        relaxed: Each unit of a good may be over- or undersold by ε. Without `eps` the market must clear exactly, and
            this only says how `least_eps` is measured.
        cheapest: No bundle may cost more than a cheapest optimal one, plus ε.
        rounded: Each decimal, given as text, stands for all that rounds to it at its digits. The claim holds if some
            equilibrium does, and the verdict then has that one. It takes a search, as `prove` does.
        floats: "nearest" or "exact", to convert floats that look rounded, as in `exact`.
        time_limit: Seconds, after which it raises NotSettled. With a parameter, that has the finished Regimes as its
            attribute `answer`, and so has the KeyboardInterrupt of Ctrl-C.
        progress: Show progress on standard error. None shows it on a terminal only.

    Returns:
        A Verdict, which is truthy if the claim holds, and lists every violation if not. With a parameter, Regimes.

    Example:
        >>> from hzexact import Market, verify
        >>> market = Market([[1, 0], [1, 0]])
        >>> print(*verify(market, prices=[2, 0]).allocation[0])
        1/2 1/2
        >>> print(verify(market, prices=["4/3", 0]))
        Refuted: not an equilibrium under Definition 2.1.
          no allocation: no allocation meets these prices: A1 and A2 need 3/2 of G1, and there is 1
        ...
    """
    relaxed, cheapest = as_flag(relaxed, "relaxed"), as_flag(cheapest, "cheapest")
    run = Run.of(time_limit, progress)
    if prices is None and allocation is None:
        raise InputError('nothing to verify: give "prices", an "allocation" or both')
    if as_flag(rounded, "rounded"):
        if relaxed or floats is not None:
            raise InputError(f"give {option('rounded')} without {option('relaxed' if relaxed else 'floats', None)}")
        if has_parameter(market):
            raise needs_one_value(option("rounded"), market)
        from .rounded import verify_rounded  # which loads the search

        return verify_rounded(as_market(market), prices, allocation, eps, cheapest, run)
    with floats_read_as(floats):
        if not has_parameter(market):
            return verify_within(run, as_market(market), prices, allocation, eps, relaxed, cheapest)
        from .._parametric import questions

        prices = in_order(prices, market.goods, "good", "prices")
        if allocation is not None:
            allocation = table_in_order(allocation, market.agents, market.goods, "allocation")
        return questions.verify(market, prices, allocation, eps, relaxed, cheapest, run)


def verify_within(
    run: Run,
    market: Market,
    prices: VectorLike | None,
    allocation: MatrixLike | None,
    eps: object,
    relaxed: bool,
    cheapest: bool,
) -> Verdict:
    """The numbers are read here, so that bad input is refused however short the time."""
    if run.deadline is not None:
        prices, allocation = as_halves(market, prices, allocation)
        eps = None if eps is None else as_eps(eps)
    decide = partial(core_verify.verify, eps=eps, relaxed=relaxed, cheapest=cheapest)
    return run.call(decide, market, prices, allocation)


@overload
def demand(
    market: Market, prices: VectorLike, *, floats: FloatMode | None = ..., time_limit: float | None = ...
) -> Demand: ...
@overload
def demand(
    market: ParametricMarket, prices: VectorLike, *, floats: FloatMode | None = ..., time_limit: float | None = ...
) -> Regimes: ...
@takes_floats
def demand(
    market: Market | ParametricMarket,
    prices: VectorLike,
    *,
    floats: FloatMode | None = None,
    time_limit: float | None = None,
) -> Demand | Regimes:
    """What each agent wants at these prices: her value, her extreme optimal bundles and her dual solution.

    Args:
        market: A Market, or a ParametricMarket, for which the prices may be formulas.
        prices: One for each good; a Series or a dict is matched by label. None is negative, and one is at most 1.
        floats: How floats that look rounded are read, as in `exact`.
        time_limit: Seconds, after which it raises NotSettled, as `verify` does.

    Returns:
        A Demand, which holds an AgentDemand for each group. With a parameter, Regimes.

    Example:
        >>> from hzexact import Market, demand
        >>> first = demand(Market([[1, 0], [0, 1]]), [3, 0])[0]
        >>> print(first.value, *first.bundles[0])
        1/3 1/3 2/3
    """
    run = Run.of(time_limit)
    if has_parameter(market):
        from .._parametric import questions

        return questions.demand(market, in_order(prices, market.goods, "good", "prices"), run)
    single = as_market(market)
    return run.call(core_demand.demand, single, as_prices(single, prices))

"""Candidates whose decimals were rounded for printing."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial

from .._claims.question import Aim, Question
from .._claims.rounded import Printed, in_range, printed, rescalable, rescaled
from .._core.conditions import Violation
from .._core.labels import in_order, table_in_order
from .._core.market import Market, as_allocation, as_prices
from .._core.verify import Verdict, as_eps, verify, without_more_work
from .._errors import InternalError, NotSettled
from .._formula import tree
from .._numbers import matrix, vector
from .._work.runner import INTERRUPTED, Run
from .claims import answered, tolerance

_SMALL = 36  # utilities; beyond this, the LP for a missing half mostly takes longer than the search


def verify_rounded(
    market: Market,
    prices: object,
    allocation: object,
    eps: object,
    cheapest: bool,
    run: Run,
) -> Verdict:
    """With `eps` the prices must be normalized, as Definition 2.3 says."""
    given_eps = None if eps is None else as_eps(eps)
    price_ranges: tuple[Printed, ...] = ()
    total_ranges: tuple[tuple[Printed, ...], ...] = ()
    if prices is not None:
        price_ranges = vector(in_order(prices, market.goods, "good", "prices"), "prices", printed)
    if allocation is not None:
        total_ranges = matrix(
            table_in_order(allocation, market.agents, market.goods, "allocation"), "allocation", printed
        )
    middles = (
        None if prices is None else as_prices(market, [own.middle for own in price_ranges]),
        None if allocation is None else as_allocation(market, [[own.middle for own in row] for row in total_ranges]),
    )

    @cache
    def as_written() -> Verdict:
        return run.call(partial(verify, eps=given_eps, cheapest=cheapest), market, *middles)

    ranges = {f"x_{i}_{j}": own for i, row in enumerate(total_ranges, 1) for j, own in enumerate(row, 1)}
    is_exact = all(own.low == own.high for own in (*price_ranges, *ranges.values()))
    is_quick = None not in middles or len(market.agents) * len(market.goods) <= _SMALL
    if is_exact or (is_quick and as_written()):
        return as_written()

    must_rescale = eps is None and prices is not None
    if not must_rescale:
        ranges |= {f"p_{j}": own for j, own in enumerate(price_ranges, 1)}
    conditions = [condition for name, own in ranges.items() for condition in in_range(name, own)]
    if must_rescale:
        conditions.append(rescalable(price_ranges))
    question = Question(market, (Aim(tree.And(tuple(conditions))),), cheapest, tolerance(eps) or Fraction(0))
    (standing,), unsettled = answered(question, lambda own: own[0].best is not None, run)
    found = standing.best.witness if standing.best else None
    if unsettled == INTERRUPTED:
        raise KeyboardInterrupt
    if found is None and standing.is_settled:
        refuted = (Violation("no equilibrium"),)
        with suppress(NotSettled):  # it only adds the least ε of the digits as they are written
            return replace(as_written(), violations=refuted)
        return without_more_work(Verdict(market, *middles, refuted, None, given_eps, False, cheapest, None))
    if found is None:
        if as_written():
            return as_written()
        raise NotSettled(unsettled)
    exact_prices = rescaled(found.prices, price_ranges) if must_rescale else found.prices
    verdict = verify(market, exact_prices, found.allocation, eps=eps, cheapest=cheapest)
    if not verdict or not all(own.low <= p <= own.high for p, own in zip(exact_prices, price_ranges, strict=False)):
        raise InternalError("a rescaled equilibrium failed the verifier")
    return replace(verdict, found="equilibrium")

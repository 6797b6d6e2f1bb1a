"""Candidates whose decimals were rounded for printing."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from .._claims.question import Aim, Question
from .._claims.rounded import Printed, in_range, printed, rescalable, rescaled
from .._core.conditions import Violation
from .._core.labels import in_order, table_in_order
from .._core.market import Market
from .._core.verify import Verdict, verify
from .._errors import InternalError, NotSettled
from .._formula import tree
from .._numbers import matrix, vector
from .claims import answered, tolerance


def verify_rounded(market: Market, prices: object, allocation: object, eps: object, cheapest: bool) -> Verdict:
    """With `eps` the prices must be normalized, as Definition 2.3 says."""
    price_ranges: tuple[Printed, ...] = ()
    total_ranges: tuple[tuple[Printed, ...], ...] = ()
    if prices is not None:
        price_ranges = vector(in_order(prices, market.goods, "good", "prices"), "prices", printed)
    if allocation is not None:
        total_ranges = matrix(
            table_in_order(allocation, market.agents, market.goods, "allocation"), "allocation", printed
        )
    as_written = verify(
        market,
        None if prices is None else [own.middle for own in price_ranges],
        None if allocation is None else [[own.middle for own in row] for row in total_ranges],
        eps=eps,
        cheapest=cheapest,
    )
    ranges = {f"x_{i}_{j}": own for i, row in enumerate(total_ranges, 1) for j, own in enumerate(row, 1)}
    if as_written or all(own.low == own.high for own in (*price_ranges, *ranges.values())):
        return as_written

    must_rescale = eps is None and prices is not None
    if not must_rescale:
        ranges |= {f"p_{j}": own for j, own in enumerate(price_ranges, 1)}
    conditions = [condition for name, own in ranges.items() for condition in in_range(name, own)]
    if must_rescale:
        conditions.append(rescalable(price_ranges))
    question = Question(market, (Aim(tree.And(tuple(conditions))),), cheapest, tolerance(eps) or Fraction(0))
    (standing,), unsettled = answered(question, lambda standings: standings[0].best is not None, None, False)
    found = standing.best.witness if standing.best else None
    if found is None:
        if not standing.is_settled:
            raise NotSettled(unsettled)
        return replace(as_written, violations=(Violation("no equilibrium"),))
    exact_prices = rescaled(found.prices, price_ranges) if must_rescale else found.prices
    verdict = verify(market, exact_prices, found.allocation, eps=eps, cheapest=cheapest)
    if not verdict or not all(own.low <= p <= own.high for p, own in zip(exact_prices, price_ranges, strict=False)):
        raise InternalError("a rescaled equilibrium failed the verifier")
    return replace(verdict, found="equilibrium")

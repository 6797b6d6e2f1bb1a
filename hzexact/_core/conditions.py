"""The definitions of an equilibrium, condition by condition. Every result of hzexact passes through here.

Definition 2.1 is Definition 2.3 at ε = 0, without the rule that the least price is 0.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from .._lp import dot
from .._numbers import Real
from .demand import as_bundle, least_cost, optima
from .market import Allocation, Market, Vector

Condition = Literal[
    "negative price",
    "negative share",
    "not normalized",
    "supply",
    "demand",
    "budget",
    "optimality",
    "cheapest",
    "no allocation",
    "no prices",
    "undefined",
]


@dataclass(frozen=True)
class Violation:
    """A condition that fails, with its witness: `actual` was found where `required` is asked for.

    `amount` is the distance between the two, before any ε is allowed for. Totals are for whole groups; costs,
    values and `bundle` (a better or a cheaper one) are for one agent. A proof that no allocation, or no
    prices, exist has the Farkas multipliers of its constraints, by name, in `certificate`.
    """

    condition: Condition
    actual: Real | None = None
    required: Real | None = None
    agent: str | None = None
    good: str | None = None
    bundle: Vector | None = None
    certificate: tuple[tuple[str, Real], ...] = ()
    amount: Real | None = None

    def __post_init__(self) -> None:
        if self.amount is None and self.actual is not None and self.required is not None:
            vars(self)["amount"] = max(self.actual - self.required, self.required - self.actual)


Defect = tuple[Violation, Real | None]
"""A condition that fails at ε = 0, and the least ε that excuses it (None if none does)."""

_ZERO, _ONE = Fraction(0), Fraction(1)


def price_defects(market: Market, prices: Vector) -> Iterator[Defect]:
    for good, price in zip(market.goods, prices, strict=True):
        if price < 0:
            yield Violation("negative price", price, _ZERO, good=good), None
    if min(prices) > 0:
        yield Violation("not normalized", min(prices), _ZERO), None


def clearing_defects(market: Market, allocation: Allocation, relaxed: bool) -> Iterator[Defect]:
    """Conditions 1 and 2. Relaxed clearing allows ε for each unit of a good."""
    for good, supply, column in zip(market.goods, market.supplies, zip(*allocation, strict=True), strict=True):
        if (sold := sum(filter(None, column), _ZERO)) != supply:
            yield (
                Violation("supply", sold, supply, good=good),
                abs(sold - supply) / supply if relaxed else None,
            )
    for agent, size, row in zip(market.agents, market.demands, allocation, strict=True):
        if (bought := sum(filter(None, row), _ZERO)) != size:
            yield Violation("demand", bought, size, agent), None
        for good, share in zip(market.goods, row, strict=True):
            if share and share < 0:
                yield Violation("negative share", share, _ZERO, agent, good), None


def agent_defects(market: Market, prices: Vector, allocation: Allocation, cheapest: bool) -> Iterator[Defect]:
    """Conditions 3 and 4, and the rule that a bundle costs no more than a cheapest optimal one."""
    optimal = optima(market, prices) if min(prices) <= 1 else None
    groups = zip(market.agents, market.demands, market.utilities, allocation, strict=True)
    for i, (agent, size, u, row) in enumerate(groups):
        cost, value = dot(prices, row) / size, dot(u, row) / size
        if cost > 1:
            yield Violation("budget", cost, _ONE, agent), cost - 1
        if optimal is None:  # she has no optimal bundle, and fails condition 2 or 3 whatever she holds
            continue
        best, shares = next(optimal)
        if value < best:
            yield Violation("optimality", value, best, agent, bundle=as_bundle(shares, len(u))), best - value
        if market._takes_cheapest(i, cheapest) and (least := least_cost(u, prices)) < min(cost, _ONE):
            j = next(j for j, price in enumerate(prices) if price == least and u[j] == best)
            yield Violation("cheapest", cost, least, agent, bundle=as_bundle({j: _ONE}, len(u))), cost - least

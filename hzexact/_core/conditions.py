"""The definitions of an equilibrium, condition by condition. Every result of hzexact passes through here.

Definition 2.1 is Definition 2.3 at ε = 0, without the rule that the least price is 0.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Literal, NamedTuple

from .._lp import dot
from .._numbers import Real
from .demand import as_bundle, least_cost, optima
from .market import Allocation, Market, Vector, takes_cheapest
from .record import Detail

if TYPE_CHECKING:
    from .reasons import Reason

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
    "no equilibrium",
    "undefined",
]

_ZERO, _ONE = Fraction(0), Fraction(1)


@dataclass(frozen=True)
class Violation(Detail):
    """A condition that fails, with its witness. Print the Verdict to have it in words.

    Attributes:
        condition: "negative price", "negative share", "not normalized", "supply", "demand", "budget", "optimality",
            "cheapest", "no allocation", "no prices", "no equilibrium" that rounds to the candidate, or "undefined"
            where a formula divides by zero.
        actual, required: What was found, and what is asked for. Totals are for whole groups; costs and values are
            for one agent.
        amount: The distance between the two, before any ε is allowed for.
        agent, good: Whom and what it concerns, by name. For "no prices", the good that cannot be the free one.
        bundle: A better or a cheaper bundle, for one agent.
        certificate: For "no allocation" and "no prices", the Farkas multipliers of the constraints, by name.

    Example:
        >>> from hzexact import Market, verify
        >>> (violation,) = verify(Market([[1]]), [3], [[1]]).violations
        >>> print(violation.condition, violation.agent, violation.amount)
        budget A1 2
    """

    condition: Condition
    actual: Real | None = None
    required: Real | None = None
    agent: str | None = None
    good: str | None = None
    bundle: Vector | None = None
    certificate: tuple[tuple[str, Real], ...] = ()
    amount: Real | None = None
    _reason: Reason | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.amount is None and self.actual is not None and self.required is not None:
            vars(self)["amount"] = abs(self.actual - self.required)


def reason_for(violation: Violation) -> Reason | None:
    """What its certificate means."""
    return violation._reason


class Defect(NamedTuple):
    """A condition that fails at ε = 0, and the least ε that excuses it, if any does."""

    violation: Violation
    excused_at: Real | None = None

    def stands_at(self, eps: Real) -> bool:
        return self.excused_at is None or self.excused_at > eps


def _total(shares: Vector) -> Real:
    return sum((share for share in shares if share), _ZERO)  # most are 0, and adding Fractions is slow


def price_defects(market: Market, prices: Vector) -> Iterator[Defect]:
    for good, price in zip(market.goods, prices, strict=True):
        if price < 0:
            yield Defect(Violation("negative price", price, _ZERO, good=good))
    if min(prices) > 0:
        yield Defect(Violation("not normalized", min(prices), _ZERO))


def clearing_defects(market: Market, allocation: Allocation, relaxed: bool) -> Iterator[Defect]:
    """Conditions 1 and 2. Relaxed clearing allows ε for each unit of a good."""
    for good, supply, column in zip(market.goods, market.supplies, zip(*allocation, strict=True), strict=True):
        sold = _total(column)
        if sold != supply:
            yield Defect(Violation("supply", sold, supply, good=good), abs(sold - supply) / supply if relaxed else None)
    for agent, size, row in zip(market.agents, market.demands, allocation, strict=True):
        bought = _total(row)
        if bought != size:
            yield Defect(Violation("demand", bought, size, agent))
        for good, share in zip(market.goods, row, strict=True):
            if share and share < 0:
                yield Defect(Violation("negative share", share, _ZERO, agent, good))


def agent_defects(market: Market, prices: Vector, allocation: Allocation, cheapest: bool) -> Iterator[Defect]:
    """Conditions 3 and 4, and the rule that a bundle costs no more than a cheapest optimal one."""
    optimal = list(optima(market, prices)) if min(prices) <= 1 else None
    groups = zip(market.agents, market.demands, market.utilities, allocation, strict=True)
    for i, (agent, size, u, row) in enumerate(groups):
        cost, value = dot(prices, row) / size, dot(u, row) / size
        if cost > 1:
            yield Defect(Violation("budget", cost, _ONE, agent), cost - 1)
        if optimal is None:  # she has no optimal bundle, and fails condition 2 or 3 whatever she holds
            continue
        best, shares = optimal[i]
        if value < best:
            yield Defect(Violation("optimality", value, best, agent, bundle=as_bundle(shares, len(u))), best - value)
        if takes_cheapest(market, i, cheapest):
            least = least_cost(u, prices)
            if least < min(cost, _ONE):  # at a least cost of 1, the rule is just the budget
                j = next(j for j, price in enumerate(prices) if price == least and u[j] == best)
                cheaper = as_bundle({j: _ONE}, len(u))
                yield Defect(Violation("cheapest", cost, least, agent, bundle=cheaper), cost - least)

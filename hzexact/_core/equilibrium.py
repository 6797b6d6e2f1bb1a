"""An equilibrium that has passed the verifier."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from .._errors import InternalError
from .._numbers import Real
from .market import Allocation, Market, Vector
from .record import Record
from .verify import verify


@dataclass(frozen=True)
class Equilibrium(Record):
    """An equilibrium that has passed the verifier, as `find` and the ranges of a solution give it.

    Attributes:
        market: Whose it is.
        prices: Normalized: the least is 0.
        allocation: Each group's total of each good.
        eps: 0 if it is exact, and otherwise an ε at which it meets Definition 2.3.
        cheapest: Whether the cheapest-bundle rule was verified too.
        values, welfare: What one agent of each group gets, and the total over all agents.

    Example:
        >>> from hzexact import Market, find
        >>> found = find(Market([[1, 0], [1, 0]]))
        >>> print(*found.prices, found.welfare)
        2 0 1
    """

    market: Market
    prices: Vector
    allocation: Allocation
    eps: Real
    cheapest: bool

    @property
    def values(self) -> Vector:
        return self.market.values(self.allocation)

    @property
    def welfare(self) -> Real:
        return self.market.welfare(self.allocation)


def certify(
    market: Market, prices: Vector, allocation: Allocation, *, cheapest: bool, eps: Real = Fraction(0)
) -> Equilibrium:
    """The last word on what hzexact itself has computed, and the only place where an Equilibrium is made."""
    verdict = verify(market, prices, allocation, eps=eps, cheapest=cheapest)
    if not verdict or verdict.prices is None or verdict.allocation is None:
        raise InternalError("a computed equilibrium failed the verifier")
    return Equilibrium(market, verdict.prices, verdict.allocation, eps, cheapest)

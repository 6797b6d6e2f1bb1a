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
    """Normalized prices and an allocation of group totals: exact if `eps` is 0, else within Definition 2.3's ε.

    `cheapest` says whether the cheapest-bundle rule was verified too.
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

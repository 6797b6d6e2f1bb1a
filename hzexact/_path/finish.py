"""From approximate numbers to a certified equilibrium."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

from flint import arb

from .._core.equilibrium import Equilibrium, certify
from .._core.market import Allocation, Market, Vector
from .._core.verify import verify
from .._errors import InternalError
from .._lp import integers
from .._numbers import Real, to_fraction
from .._numbers.precision import precision
from .._numbers.recognize import recognized
from .arithmetic import Regrets, as_fraction, magnitude
from .newton import Root
from .rounding import Holdings, dense, power_of_ten, shortened

_UNSURE_BITS = 16  # the last places of a solution, which its conditioning may have spoilt
_USUAL_DETAIL, _LONGEST = 20, 4  # longer input makes longer coefficients, sought with up to so many times the bits


class Finisher:
    """A market, the scales on which its numbers lie, and the ways to finish a candidate for it."""

    def __init__(self, market: Market) -> None:
        self.market = market
        self.regrets: Regrets = []
        self.span = Fraction(1)
        """At least 1, and at least the range of any agent's utilities."""
        for row in market.utilities:
            u, scale = integers(row)
            best = max(u)
            self.regrets.append([best - value for value in u])
            self.span = max(self.span, Fraction(best - min(u), scale))
        sizes = (*market.demands, *market.supplies)
        self.spread = magnitude(sum(market.supplies, Fraction(0)) / min(sizes))
        """The bits between the least size and the whole market."""
        self.unit = math.lcm(*(size.denominator for size in sizes))
        self.detail = self.spread + self.unit.bit_length() + 2 * max(map(max, self.regrets)).bit_length()
        """The bits at which two things that differ can be expected to look different."""

    def _certified(self, prices: Vector, allocation: Allocation, eps: Real) -> Equilibrium | None:
        with suppress(InternalError):  # here a candidate is only a guess, and a wrong one is no fault
            return certify(self.market, prices, allocation, cheapest=True, eps=eps)
        return None

    def rounded(self, prices: Sequence[Fraction], holdings: Holdings, eps: Fraction) -> Equilibrium | None:
        """Short fractions near these, if they are within `eps`."""
        short = shortened(self.market, prices, holdings, eps, self.span)
        return self._certified(*short, eps) if short else None

    def measured(self, prices: Sequence[Fraction], holdings: Holdings, loss: Fraction) -> Equilibrium | None:
        """Fractions whose error is at most `loss` more than these have, at their own ε, rounded up to one digit."""
        short = shortened(self.market, prices, holdings, loss, self.span)
        least = verify(self.market, *short, cheapest=True).least_eps if short else None
        if short is None or not isinstance(least, Fraction):
            return None
        eps = least or loss
        return self._certified(*short, power_of_ten(eps) * math.ceil(eps / power_of_ten(eps)))

    def near(self, root: Root, eps: Fraction, bits: int) -> Equilibrium | None:
        """Within `eps` of a solution known to `bits` places. That solution itself, if it is as short."""
        with precision(bits):
            q = root.prices()
            rows = [{j: as_fraction(x) for j, x in row.items()} for row in root.leaf.holdings(q, arb)]
        noise = eps * min(self.market.demands) / self.span
        if any(x < -noise for row in rows for x in row.values()):
            return None
        if candidate := self._candidate(root, 1, bits - _UNSURE_BITS):
            numbers = [x for row in (candidate[0], *candidate[1]) for x in row if x]
            longest = max(x.denominator for x in numbers if isinstance(x, Fraction))
            if longest <= self.unit * self.span / eps and (found := self._certified(*candidate, eps)):
                return found
        return self.rounded([1 + as_fraction(value) for value in q], rows, eps)

    def exact(self, root: Root, degree: int, bits: int) -> Equilibrium | None:
        """The solution itself, if about `bits` places reveal it in a field of at most this degree."""
        bits = int(bits * min(max(self.detail / _USUAL_DETAIL, 1), _LONGEST))
        finer = root.refined(bits + root.rough)
        candidate = self._candidate(finer, degree, bits) if finer else None
        return self._certified(*candidate, Fraction(0)) if candidate else None

    def _candidate(self, root: Root, degree: int, bits: int) -> tuple[Vector, Allocation] | None:
        if (values := recognized(list(root.moving.values()), degree, bits)) is None:
            return None
        free = {k: to_fraction(value) for k, value in root.pinned.items()} | dict(zip(root.moving, values, strict=True))
        q = root.leaf.prices(free, to_fraction)
        scale = Fraction(-1) / min(q)
        with suppress(ZeroDivisionError):  # the two goods of a mixture cost the same
            return tuple(1 + value * scale for value in q), dense(self.market, root.leaf.holdings(q, to_fraction))
        return None

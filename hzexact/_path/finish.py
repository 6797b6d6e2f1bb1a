"""From approximate numbers to a certified equilibrium."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import chain

from flint import arb, ctx, fmpq

from .._core.conditions import agent_defects, clearing_defects
from .._core.equilibrium import Equilibrium, certify
from .._core.market import Allocation, Market, Vector
from .._numbers import Real, to_fmpq, to_fraction
from .arithmetic import Regrets, as_fraction, magnitude
from .newton import Root
from .recognize import recognized
from .rounding import Holdings, dense, roundings


class Finisher:
    """A market, the scales on which its numbers lie, and the ways to finish a candidate for it."""

    def __init__(self, market: Market) -> None:
        self.market = market
        self.regrets: Regrets = []
        span, gap = fmpq(1), fmpq(1)
        for row in market.utilities:
            u = [to_fmpq(value) for value in row]
            best, least = max(u), min(u)
            self.regrets.append(regrets := [(best - value) / ((best - least) or 1) for value in u])
            span = max(span, best - least)
            gap = min([gap, *(fmpq(1, c.q) for c in regrets)])
        self.span = to_fraction(span)
        """At least 1, and at least the range of any agent's utilities."""
        sizes = (*market.demands, *market.supplies)
        self.spread = magnitude(sum(market.supplies, Fraction(0)) / min(sizes))
        """The bits between the least size and the whole market."""
        self.detail = self.spread + 2 * int(gap.q.bit_length()) + max(s.denominator.bit_length() for s in sizes)
        """The bits at which two things that differ can be expected to look different."""

    def _certified(self, prices: Vector, allocation: Allocation, eps: Real) -> Equilibrium | None:
        market = self.market
        defects = chain(agent_defects(market, prices, allocation, True), clearing_defects(market, allocation, False))
        if any(need is None or need > eps for _, need in defects):
            return None
        return certify(market, prices, allocation, cheapest=True, eps=eps)

    def rounded(self, prices: Sequence[Fraction], holdings: Holdings, eps: Fraction) -> Equilibrium | None:
        """The coarsest rounding that is within `eps`. The prices may be on any scale, and negative."""
        if (least := min(prices)) >= 1:
            return None
        normal = [(price - least) / (1 - least) for price in prices]
        attempts = (self._certified(*pair, eps) for pair in roundings(self.market, normal, holdings, eps, self.span))
        return next(filter(None, attempts), None)

    def near(self, root: Root, eps: Fraction, bits: int) -> Equilibrium | None:
        """Within `eps` of a solution known to `bits` places. That solution itself, if it is as short."""
        with ctx.workprec(bits):
            q = root.prices()
            rows = [{j: as_fraction(x) for j, x in row.items()} for row in root.leaf.holdings(q, arb)]
        noise = eps * min(self.market.demands) / self.span
        if any(x < -noise for row in rows for x in row.values()):
            return None
        if candidate := self._candidate(root, 1, bits - 16):
            prices, allocation = candidate
            longest = (
                self.span / eps * math.lcm(*(size.denominator for size in self.market.demands + self.market.supplies))
            )
            short = all(isinstance(x, Fraction) and x.denominator <= longest for x in chain(prices, *allocation))
            if short and (found := self._certified(prices, allocation, eps)):
                return found
        return self.rounded([1 + as_fraction(value) for value in q], rows, eps)

    def exact(self, root: Root, degree: int, bits: int) -> Equilibrium | None:
        """The solution itself, if `bits` places reveal it in a field of at most this degree."""
        finer = root.refined(bits + root.rough)
        candidate = finer and self._candidate(finer, degree, bits)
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

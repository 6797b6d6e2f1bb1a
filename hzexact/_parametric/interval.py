"""Intervals of a parameter, and how a range is covered by those on which an answer holds."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TypeVar

from flint import fmpq_mpoly

from .._arguments import as_text
from .._core.record import Detail
from .._numbers import Real, between, exact, real_roots, show
from .._numbers.floats import FloatMode, takes_floats
from .._numbers.germ import univariate
from .._real.projection import factors

T = TypeVar("T")


@dataclass(frozen=True)
class Interval(Detail):
    """None is no bound. It is a single point if `low` equals `high`."""

    low: Real | None
    high: Real | None
    low_closed: bool
    high_closed: bool

    @takes_floats
    def contains(self, value: object, *, floats: FloatMode | None = None) -> bool:
        """Whether a value of the parameter lies in it.

        Args:
            value: A number.
            floats: How floats that look rounded are read, as in `exact`.

        Returns:
            True or False.

        Example:
            >>> from hzexact import ParametricMarket, solve
            >>> market = ParametricMarket([[1, 0]], ["m"], [1, "m - 1"], parameter="m", range="[2, oo)")
            >>> solve(market).regimes[0].contains(1)
            False
        """
        number = exact(value)
        above = self.low is None or number > self.low or (self.low_closed and number == self.low)
        return above and (self.high is None or number < self.high or (self.high_closed and number == self.high))

    @property
    def sample(self) -> Real:
        """Its one point, or else a short rational strictly inside."""
        return self.low if self.low is not None and self.low == self.high else between(self.low, self.high)

    def text(self, name: str) -> str:
        """As a condition on the parameter.

        Args:
            name: The parameter's name.

        Returns:
            Text that a claim may use.

        Example:
            >>> from hzexact import ParametricMarket, solve
            >>> market = ParametricMarket([[1, 0]], ["m"], [1, "m - 1"], parameter="m", range="[2, oo)")
            >>> solve(market).regimes[0].text("m")
            'm >= 2'
        """
        as_text(name, "name")
        below_high = "<=" if self.high_closed else "<"
        if self.low is None:
            return name if self.high is None else f"{name} {below_high} {show(self.high)}"
        if self.high is None:
            return f"{name} {'>=' if self.low_closed else '>'} {show(self.low)}"
        if self.low == self.high:
            return f"{name} = {show(self.low)}"
        return f"{show(self.low)} {'<=' if self.low_closed else '<'} {name} {below_high} {show(self.high)}"


def is_point(interval: Interval) -> bool:
    return interval.low is not None and interval.low == interval.high


def roots_of(polys: Iterable[fmpq_mpoly]) -> list[Real]:
    """Of polynomials in the parameter, which is the first variable of their rings."""
    return [root for factor in factors(polys) for root in real_roots(univariate(factor.poly))]


def cover(gap: Interval, examine: Callable[[Interval], tuple[T, Iterable[Real]]]) -> Iterator[tuple[Interval, T]]:
    """Intervals that make up the gap, from left to right, each with an answer that holds on all of it.

    `examine` gives the answer at an interval's sample, and cuts: the answer holds up to the nearest on either side.
    A cut itself is examined only if the answer on its other side stops there too.
    """
    while True:
        answer, cuts = examine(gap)
        own = _around_sample(gap, cuts)
        if (own.low, own.low_closed) != (gap.low, gap.low_closed):
            yield from cover(replace(gap, high=own.low, high_closed=not own.low_closed), examine)
        yield own, answer
        if (own.high, own.high_closed) == (gap.high, gap.high_closed):
            return
        gap = replace(gap, low=own.high, low_closed=not own.high_closed)


def _around_sample(gap: Interval, cuts: Iterable[Real]) -> Interval:
    sample, own = gap.sample, gap
    for cut in cuts:
        if cut == sample:
            return Interval(sample, sample, True, True)
        if own.contains(cut):
            own = replace(own, low=cut, low_closed=False) if cut < sample else replace(own, high=cut, high_closed=False)
    return own

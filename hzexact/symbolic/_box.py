"""Signs over a box, read off from coefficients. It is quick in many variables, and may answer "any sign".

A condition that is linear in its last variable bounds that variable in terms of the earlier ones. Put
v = (low + high·s)/(1 + s), or v = low + s. Then s ≥ 0, so a polynomial whose coefficients in s all have one sign
has that sign too; and those coefficients hold one variable fewer.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from flint import fmpq_mpoly, fmpq_poly

from .._real.projection import Factor, coefficients
from ._logic import ANY, CACHED, NEGATIVE, NONZERO, POSITIVE, ZERO, Signs, held_by, signs_of, times
from ._polynomials import cleared, variables


class _End(NamedTuple):
    """The root of a linear factor, whose leading coefficient has the sign `slope`."""

    factor: Factor
    slope: int
    closed: bool

    def value(self) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        """A numerator and a positive denominator."""
        constant, leading = self.factor.coefficients
        return -self.slope * constant, self.slope * leading


@lru_cache(maxsize=CACHED)
def _distance(first: _End, second: _End) -> fmpq_mpoly:
    """A positive multiple of the second less the first."""
    (a, b), (c, d) = first.value(), second.value()
    return c * b - a * d


class _Range(NamedTuple):
    low: _End | None = None
    high: _End | None = None

    @property
    def first(self) -> _End:
        """The end at which s = 0."""
        end = self.low or self.high
        assert end is not None
        return end


def _signs_of_sum(coefficients: Iterable[Signs], degree: int, reaches_zero: bool, reaches_infinity: bool) -> Signs:
    """Of a polynomial in s > 0, from its coefficients. At s = 0 only the first counts, and at s = ∞ only the last."""
    found, signs = [], frozenset[int]()
    for own in coefficients:
        found.append(own)
        signs |= own
        if signs >= NONZERO:
            return ANY
    found += [ZERO] * (degree + 1 - len(found))
    may_vanish = (
        all(0 in own for own in found) or (reaches_zero and 0 in found[0]) or (reaches_infinity and 0 in found[degree])
    )
    return signs | ZERO if may_vanish else signs - ZERO


def _moved_coefficients(poly: fmpq_mpoly, variable: int, ends: _Range) -> list[fmpq_mpoly]:
    """In s, of a positive multiple of the polynomial."""
    s = poly.context().gen(variable)
    if ends.low and ends.high:
        (a, b), (c, d) = ends.low.value(), ends.high.value()
        moved = cleared(poly, variable, a * d + c * b * s, b * d * (1 + s))
    else:
        a, b = ends.first.value()
        is_unmoved = ends.low and not a  # v ≥ 0, as for most prices and shares
        moved = poly if is_unmoved else cleared(poly, variable, a + s if ends.low else a - s, b)
    return coefficients(moved, variable)


@lru_cache(maxsize=CACHED)
def _ray(end: _End, direction: int) -> fmpq_poly:
    above, below = end.value()
    return fmpq_poly([above.leading_coefficient() / below.leading_coefficient(), direction])


def _signs_on_ray(poly: fmpq_mpoly, variable: int, end: _End, direction: int) -> Signs:
    """For one variable and one constant end. Most calls end here, and this is far quicker than the general way."""
    plain = fmpq_poly()
    for exponents, number in zip(poly.monoms(), poly.coeffs(), strict=True):
        plain[exponents[variable]] = number
    moved = plain(_ray(end, direction)).numer().coeffs()
    if min(moved) < 0 < max(moved):
        return ANY
    sign = POSITIVE if moved[-1] > 0 else NEGATIVE
    return sign | ZERO if end.closed and moved[0] == 0 else sign


def _signs(poly: fmpq_mpoly, ranges: Mapping[int, _Range]) -> Signs:
    held = variables(poly)
    if not held:
        return signs_of(poly, lambda _: ANY)
    variable = max(held)
    if variable not in ranges:
        return ANY
    ends = ranges[variable]
    if len(held) == 1 and not (ends.low and ends.high) and len(held_by(ends.first.factor)) == 1:
        return _signs_on_ray(poly, variable, ends.first, 1 if ends.low else -1)
    return _signs_of_sum(
        (_signs(part, ranges) for part in _moved_coefficients(poly, variable, ends)),
        degree=int(poly.degrees()[variable]),
        reaches_zero=ends.first.closed,
        reaches_infinity=bool(ends.low and ends.high and ends.high.closed),
    )


@lru_cache(maxsize=CACHED)
def _factor_signs(factor: Factor, ranges: frozenset[tuple[int, _Range]]) -> Signs:
    return _signs(factor.poly, dict(ranges))


class Box:
    """A box that holds every point at which the factors have the given signs."""

    def __init__(self, signs: Mapping[Factor, Signs]) -> None:
        self._ranges: dict[int, _Range] = {}  # the tightest ends, as far as that can be told
        self._ends: dict[int, tuple[list[_End], list[_End]]] = {}  # all the lower and all the upper ones
        self._known: dict[Factor, Signs] = {}
        self._relevant: dict[int, frozenset[tuple[int, _Range]]] = {}
        # An equation first: no bound is tighter.
        for factor in sorted(signs, key=lambda f: (f.level, signs[f] != ZERO)):
            if factor.degree == 1 and not signs[factor] >= NONZERO:
                self._bound(factor, signs[factor])

    def _bound(self, factor: Factor, signs: Signs) -> None:
        slope = signs_of(factor.coefficients[1], self.signs)
        if slope not in (POSITIVE, NEGATIVE):
            return
        end = _End(factor, 1 if slope == POSITIVE else -1, closed=0 in signs)
        offsets = times(signs, slope)  # of the variable from the end
        lows, highs = self._ends.setdefault(factor.level, ([], []))
        low, high = self._ranges.get(factor.level, _Range())
        if -1 not in offsets:
            lows.append(end)
            if low is None or -1 not in self._between(low, end):
                low = end
        if 1 not in offsets:
            highs.append(end)
            if high is None or -1 not in self._between(end, high):
                high = end
        self._ranges[factor.level] = _Range(low, high)

    def _between(self, first: _End, second: _End) -> Signs:
        return signs_of(_distance(first, second), self.signs)

    def _ranges_behind(self, variable: int) -> frozenset[tuple[int, _Range]]:
        """Its own range, and those of the variables in which that is written. Other boxes often have the same."""
        if variable not in self._ranges:
            return frozenset()
        if variable not in self._relevant:
            own = self._ranges[variable]
            earlier = {k for end in own if end for k in held_by(end.factor) if k != variable}
            self._relevant[variable] = frozenset([(variable, own)]).union(*map(self._ranges_behind, earlier))
        return self._relevant[variable]

    def signs(self, factor: Factor) -> Signs:
        if factor.level not in self._ranges:
            return ANY
        signs = self._known.get(factor)
        if signs is None:
            ranges = frozenset[tuple[int, _Range]]().union(*map(self._ranges_behind, held_by(factor)))
            signs = self._known[factor] = _factor_signs(factor, ranges)
        return signs

    def is_crossed(self) -> bool:
        """True if some lower bound of a variable is everywhere beyond one of its upper bounds."""
        return any(
            self._between(low, high) <= (NEGATIVE if low.closed and high.closed else NEGATIVE | ZERO)
            for lows, highs in self._ends.values()
            for low, high in product(lows, highs)
        )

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

from flint import fmpq, fmpq_mpoly, fmpq_poly

from .._real.projection import Factor, coefficients
from ._logic import ANY, NEGATIVE, NONZERO, POSITIVE, ZERO, Signs, factored, held_by, times
from ._quotient import cleared, variables


class _End(NamedTuple):
    """The root of a linear factor, whose leading coefficient has the sign `slope`."""

    factor: Factor
    slope: int
    closed: bool

    def value(self) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        """A numerator and a positive denominator."""
        constant, leading = self.factor.coefficients
        return -self.slope * constant, self.slope * leading


@lru_cache(maxsize=20_000)
def _distance(first: _End, second: _End) -> fmpq_mpoly:
    """A positive multiple of the second less the first."""
    (a, b), (c, d) = first.value(), second.value()
    return c * b - a * d


_Range = tuple[_End | None, _End | None]


def _sign(number: fmpq) -> Signs:
    return ZERO if not number else POSITIVE if number > 0 else NEGATIVE


def _signs(poly: fmpq_mpoly, ranges: Mapping[int, _Range]) -> Signs:
    if poly.is_constant():
        return _sign(poly.leading_coefficient())
    held = variables(poly)
    variable = max(held)
    low, high = ranges.get(variable, (None, None))
    if (end := low or high) is None:
        return ANY
    s, degree, (a, b) = poly.context().gen(variable), int(poly.degrees()[variable]), end.value()
    ends, step = [0] * end.closed, 1 if low else -1
    if low and high:
        c, d = high.value()
        moved = cleared(poly, variable, a * d + c * b * s, b * d * (1 + s))
        ends += [degree] * high.closed
        parts: Iterable[Signs] = (_signs(part, ranges) for part in coefficients(moved, variable))
    elif len(held) == 1 and a.is_constant() and b.is_constant():  # most calls end here, and this is far quicker
        plain = fmpq_poly()
        for exponents, number in poly.terms():
            plain[exponents[variable]] = number
        parts = map(_sign, plain(fmpq_poly([a.leading_coefficient() / b.leading_coefficient(), step])).coeffs())
    else:
        parts = (_signs(part, ranges) for part in coefficients(cleared(poly, variable, a + step * s, b), variable))
    found, signs = [], frozenset[int]()
    for part in parts:
        found.append(part)
        if (signs := signs | part) >= NONZERO:
            return ANY
    if len(found) <= degree:
        found, signs = found + [ZERO] * (degree + 1 - len(found)), signs | ZERO
    never_zero = all(0 not in found[k] for k in ends) and any(0 not in own for own in found)
    return signs - ZERO if never_zero else signs


@lru_cache(maxsize=20_000)
def _factor_signs(factor: Factor, ranges: tuple[tuple[int, _Range], ...]) -> Signs:
    return _signs(factor.poly, dict(ranges))


class Box:
    """A box that holds every point at which the factors have the given signs."""

    def __init__(self, signs: Mapping[Factor, Signs]) -> None:
        self._ranges: dict[int, _Range] = {}
        self._ends: dict[int, tuple[list[_End], list[_End]]] = {}
        self._known: dict[Factor, Signs] = {}
        # An equation first: no bound is tighter.
        for factor in sorted(signs, key=lambda f: (f.level, signs[f] != ZERO)):
            if factor.degree > 1 or signs[factor] >= NONZERO:
                continue
            slope = self.of(factor.coefficients[1])
            if slope in (POSITIVE, NEGATIVE):
                end, offsets = _End(factor, min(slope), 0 in signs[factor]), times(signs[factor], slope)
                lows, highs = self._ends.setdefault(factor.level, ([], []))
                low, high = self._ranges.get(factor.level, (None, None))
                if -1 not in offsets:
                    lows.append(end)
                    low = end if low is None or -1 not in self._between(low, end) else low
                if 1 not in offsets:
                    highs.append(end)
                    high = end if high is None or -1 not in self._between(end, high) else high
                self._ranges[factor.level] = low, high

    def _between(self, first: _End, second: _End) -> Signs:
        return self.of(_distance(first, second))

    def signs(self, factor: Factor) -> Signs:
        if factor.level not in self._ranges:
            return ANY
        if factor not in self._known:
            needed = held_by(factor)
            for level in range(factor.level, -1, -1):
                for end in self._ranges.get(level, ()) if level in needed else ():
                    needed |= held_by(end.factor) if end else needed
            ranges = tuple((level, self._ranges[level]) for level in sorted(needed) if level in self._ranges)
            self._known[factor] = _factor_signs(factor, ranges)
        return self._known[factor]

    def of(self, poly: fmpq_mpoly) -> Signs:
        if poly.is_constant():
            return _signs(poly, {})
        sign, powers = factored(poly)
        signs = frozenset([sign])
        for factor, power in powers:
            signs = times(signs, frozenset(own**power for own in self.signs(factor)))
        return signs

    def is_crossed(self) -> bool:
        """True if some lower bound of a variable is everywhere beyond one of its upper bounds."""
        return any(
            self._between(low, high) <= (NEGATIVE if low.closed and high.closed else NEGATIVE | ZERO)
            for lows, highs in self._ends.values()
            for low, high in product(lows, highs)
        )

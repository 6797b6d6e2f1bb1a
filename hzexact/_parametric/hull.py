"""A vector of polynomials, over an interval, as a combination of a few constant vectors.

With t = (a + b·s)/(1 + s), the values s > 0 give just a < t < b. Times (1 + s)^degree, the vector is a polynomial in
s, whose coefficients are the corners of its hull: Bernstein's, up to scale. An endless interval has t = a + s.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq_mpoly, fmpq_poly

from .._lp.tableau import integers
from .._numbers import Algebraic, Real, to_fmpq, to_fraction
from .._numbers.algebraic import enclosure
from .._numbers.germ import univariate, value_at
from .interval import Interval, is_point

_GRID = 1024  # an irrational end is moved outwards to a multiple of 1/_GRID, which keeps the corners short


class Corner(NamedTuple):
    """`always` says that its weight is positive throughout, and not merely never negative."""

    values: list[int]
    always: bool


def _outer(end: Real, upwards: bool) -> Fraction:
    if not isinstance(end, Algebraic):
        return end
    low, high = enclosure(end, 64)
    return Fraction(high * _GRID // 1 + 1 if upwards else low * _GRID // 1, _GRID)


def hull(polys: Sequence[fmpq_mpoly], interval: Interval) -> list[Corner]:
    """At each value in the interval, which must have an end, the vector is a sum of the corners with weights that
    are not negative, and not all 0."""
    if is_point(interval) and not isinstance(interval.low, Algebraic):
        return [Corner(integers([value_at(poly, interval.sample) for poly in polys])[0], True)]
    # An end is a pair (a, 1), or (±1, 0) for no bound. Then t = above/below.
    low = (-1, 0) if interval.low is None else (to_fmpq(_outer(interval.low, False)), 1)
    high = (1, 0) if interval.high is None else (to_fmpq(_outer(interval.high, True)), 1)
    above, below = fmpq_poly([low[0], high[0]]), fmpq_poly([low[1], high[1]])
    degree = max(0, *(int(poly.total_degree()) for poly in polys))
    in_s = []
    for poly in polys:
        terms = (to_fmpq(c) * above**k * below ** (degree - k) for k, c in enumerate(univariate(poly)))
        in_s.append(sum(terms, fmpq_poly()))
    corners = []
    for k in range(degree + 1):
        # At the low end only the first corner has weight, and at the high end only the last.
        always = (k == 0 or not interval.low_closed) and (k == degree or not interval.high_closed)
        corners.append(Corner(integers([to_fraction(poly[k]) for poly in in_s])[0], always))
    return corners

"""The tree loses nothing only if the hull holds the vector at every value."""

from fractions import Fraction

import pytest

from hzexact import exact, lp
from hzexact._numbers.germ import RING, value_at
from hzexact._parametric.hull import hull
from hzexact._parametric.interval import Interval

(t,) = RING.gens()


@pytest.mark.parametrize(
    ("low", "high", "closed"),
    [(-1, 3, True), (-1, 3, False), (0, None, True), (None, 2, False), ("-sqrt(2)", "sqrt(5)", False), (2, 2, True)],
)
def test_each_value_is_a_weighted_sum_of_the_corners(low, high, closed):
    low, high = (None if end is None else exact(end) for end in (low, high))
    interval = Interval(low, high, closed and low is not None, closed and high is not None)
    polys = [t**3 - 2 * t, 1 - t, t * t / 3, t * 0 + 1, t * 0]
    corners = hull(polys, interval)
    for value in filter(interval.contains, map(Fraction, ["-50", "-1.414", "-1", "0", "1/2", "2", "2.236", "3", "99"])):
        rows = [([corner.values[j] for corner in corners], "=", value_at(poly, value)) for j, poly in enumerate(polys)]
        weights = lp.minimize([0] * len(corners), rows).point
        assert all(weight > 0 for weight, corner in zip(weights, corners, strict=True) if corner.always)

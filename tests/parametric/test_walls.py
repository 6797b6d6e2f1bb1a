"""What is found at a sample holds up to the nearest root of its own walls. Other walls mostly stop it sooner."""

from fractions import Fraction
from itertools import pairwise, permutations
from typing import NamedTuple

import pytest
import sympy
from flint import fmpq_mpoly_ctx

from hzexact import ParametricMarket, exact, solve
from hzexact._parametric.blocks import Blocks
from hzexact._parametric.components import _bundles
from hzexact._parametric.curve import Quantity
from hzexact._parametric.interval import roots_of
from hzexact._parametric.market import functions
from hzexact._parametric.model import Model, stretches
from hzexact._parametric.region import Region
from hzexact._parametric.tree import Leaf
from hzexact._real import Conditions, fibre, leaves

GRID = [Fraction(k, 8) for k in range(1, 16)]
t, p = fmpq_mpoly_ctx.get(("t", "p")).gens()


def blocks_at(market, leaf, sample):
    (stretch,) = stretches(Model(functions(market), cheapest=False))
    region = Region(stretch, leaf)
    return Blocks({region: region.oracle()}, sample, 1 + len(market.goods))


def short_of(walls, sample):
    """The values of the grid that no root keeps from the sample."""
    roots = roots_of(walls)
    return [value for value in GRID if not any(min(value, sample) <= root <= max(value, sample) for root in roots)]


@pytest.mark.parametrize("sample", [Fraction(1, 4), Fraction(7, 4)])
def test_the_shares_stay_at_least_0(sample):
    """At prices of 0 any clearing will do, and none of the corners of those lasts past t = 1."""
    market = ParametricMarket([[1, 1, 0], [1, 1, 1]], [1, 2], ["t", "2 - t", 1], parameter="t", range="(0, 2)")
    leaf = Leaf(bundles=((0, 1), (0, 1, 2)), spending=(False, False), free=2)
    ((block,),), walls = blocks_at(market, leaf, sample).components(), []
    shares = [share for bundle in _bundles(block, sample, walls) for share in bundle]
    assert sample in short_of(walls, sample)
    assert all(share.at(value) >= 0 for value in short_of(walls, sample) for share in shares)


def test_an_allocation_stays_unique():
    """Two others keep the twins' goods at prices t and 2 - t. So each twin takes half of each, unless t = 1."""
    rows = [[1, 1, 0, 0], [1, 1, 0, 0], ["t", 0, 0, 2], [0, "2 - t", 0, 2]]
    market = ParametricMarket(rows, parameter="t", range="(0, 2)")
    leaf, sample = Leaf(bundles=((0, 1), (2, 3), (2, 3)), spending=(False, True, True), free=2), Fraction(1, 2)
    blocks = blocks_at(market, leaf, sample)
    (component,) = blocks.components()
    assert blocks.allocation_unique(component) is True
    assert solve(market.at(1)).locate([1, 1, 0, 2]).allocation_unique is False
    assert short_of(blocks.walls, sample) == [value for value in GRID if value < 1]


def test_a_formula_stays_on_its_branch():
    """Along p = sqrt(t), the quantity (t - 1)·p is the greater root of its equation only while t > 1."""
    oracle, sample, walls = Conditions([(p * p - t, "="), (p, ">=")], [0, 1]), Fraction(3, 2), []
    (path,) = leaves(fibre(2, oracle, [sample])[0])
    first, second = oracle.ring.gens()
    branch = Quantity((first - 1) * second, oracle.ring.constant(1), path).formula(sample, walls)
    assert sample in short_of(walls, sample)
    assert all(branch.at(value) == (value - 1) * exact(f"sqrt({value})") for value in short_of(walls, sample))


class Shape(NamedTuple):
    """Stands for a region of which only the prices matter."""

    leaf: Leaf


@pytest.mark.parametrize(("low", "high", "sizes"), [(0, 3, [3]), (0, 1, [2, 1]), (2, 3, [1, 2]), (3, 4, [1, 1, 1])])
def test_a_segment_joins_just_the_blocks_that_it_meets(low, high, sizes):
    """The other region has two blocks, at the prices 1 and 2. Markets with such a region are rare."""
    shapes = [[((p - 1) * (p - 2), "=")], [(p - low, ">="), (high - p, ">=")]]
    oracles = {Shape(Leaf((), (), k)): Conditions(own, [0, 1]) for k, own in enumerate(shapes)}
    assert list(map(len, Blocks(oracles, Fraction(1), 2).components())) == sizes


@pytest.mark.parametrize("sample", [Fraction(k, 16) for k in (1, 7, 13, 19, 25, 31)])
def test_segments_stay_joined_or_apart(sample):
    """Three segments slide and keep their lengths, so only the walls of their overlaps tell where they meet or part."""
    lows = [lambda t: 1 + 0 * t, lambda t: 4 - 3 * t, lambda t: 4 * t - 1]

    def components(value):
        ends = sorted(low(value) for low in lows)
        return 1 + sum(second - first > 1 for first, second in pairwise(ends))

    shapes = [[(p - low(t), ">="), (low(t) + 1 - p, ">=")] for low in lows]
    for order in permutations(shapes):
        blocks = Blocks({Shape(Leaf((), (), k)): Conditions(own, [0, 1]) for k, own in enumerate(order)}, sample, 2)
        count = len(blocks.components())
        assert {components(value) for value in (sample, *short_of(blocks.walls, sample))} == {count}


def test_a_point_stays_between_two_blocks():
    """At p = t it is apart from both p = 1/2 and p = 3/2, each by a wall of its own."""
    shapes = [[((2 * p - 1) * (2 * p - 3), "=")], [(p - t, "=")]]
    blocks = Blocks({Shape(Leaf((), (), k)): Conditions(own, [0, 1]) for k, own in enumerate(shapes)}, Fraction(1), 2)
    assert len(blocks.components()) == 3
    assert short_of(blocks.walls, Fraction(1)) == [value for value in GRID if 1 < 2 * value < 3]


def blocks_of(shapes, sample, size=2):
    oracles = {Shape(Leaf((), (), k)): Conditions(own, range(size)) for k, own in enumerate(shapes)}
    return Blocks(oracles, sample, size)


def test_two_circles_around_one_centre_are_not_proved_connected():
    _, a, b = fmpq_mpoly_ctx.get(("t", "a", "b")).gens()
    rings = (a * a + b * b - 1) * (a * a + b * b - 4)
    ((block,),) = blocks_of([[(rings, "=")]], Fraction(1), 3).components()
    assert not block.connected


def test_a_block_does_not_cover_another_of_its_region():
    """The segments from 0 to 1 and from 2 to 3 are one region. Another joins them."""
    blocks = blocks_of([[(-p * (p - 1) * (p - 2) * (p - 3), ">=")], [((p - 1) * (2 - p), ">=")]], Fraction(1))
    (component,) = blocks.components()
    assert len(blocks.maximal(component)) == 3


def test_a_segment_stays_covered():
    """The one from 0 to t lies in the one from -1 to 1 while t <= 1."""
    sample = Fraction(1, 2)
    blocks = blocks_of([[(p + 1, ">="), (1 - p, ">=")], [(p, ">="), (t - p, ">=")]], sample)
    (component,) = blocks.components()
    blocks.walls.clear()
    assert len(blocks.maximal(component)) == 1
    assert short_of(blocks.walls, sample) == [value for value in GRID if value < 1]


def test_an_allocation_that_varies_at_one_value_has_a_wall_there():
    """The twins' goods cost t and 2 - t, so they may share unevenly just at t = 1."""
    rows = [[1, 1, 0, 0], [1, 1, 0, 0], ["t", 0, 0, 2], [0, "2 - t", 0, 2]]
    leaf = Leaf(bundles=((0, 1), (2, 3), (2, 3)), spending=(False, True, True), free=2)
    blocks = blocks_at(ParametricMarket(rows, parameter="t", range="(0, 2)"), leaf, Fraction(1))
    (component,) = blocks.components()
    blocks.walls.clear()
    assert blocks.allocation_unique(component) is False
    assert 1 in roots_of(blocks.walls)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_square_root_has_its_sign_whatever_that_of_its_divisor(sign):
    """The roots of (t - 2)·p^2 + 1 are 1 and -1 at t = 1, where the first coefficient is negative."""
    symbol, sample = sympy.Symbol("t"), Fraction(1)
    oracle = Conditions([((t - 2) * p * p + 1, "="), (sign * p, ">=")], [0, 1])
    (path,) = leaves(fibre(2, oracle, [sample])[0])
    branch = Quantity(oracle.ring.gen(1), oracle.ring.constant(1), path).formula(sample, [])
    assert branch.expression(symbol, sample).subs(symbol, 1) == sign

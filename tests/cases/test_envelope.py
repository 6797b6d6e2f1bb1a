"""An envelope, and the boxes that it narrows, hold every point of their region."""

import random
from fractions import Fraction
from itertools import combinations, product
from math import prod

import pytest

from hzexact._cases.boxes import Boxes
from hzexact._cases.envelope import Envelope, Factor, _range, hull, rounded
from hzexact._cases.region import PRICES, SHARES
from hzexact._lp import integers
from hzexact._lp.forms import evaluate

from .regions import CURVED, drawn, holds, points, trials

SEEDS = [*CURVED, 0, 31, 49]


def at(factor, state):
    return evaluate(factor.form, state[factor.side])


def is_in(box, state):
    return all(low <= at(factor, state) <= high for factor, (low, high) in box.items())


def around(state, whole, rng):
    """A box that holds the state, often on a wall."""
    parts, box = [0, Fraction(1, 10**10), Fraction(1, 97), 1], {}
    for factor, ends in whole.items():
        value = at(factor, state)
        box[factor] = tuple(value + (end - value) * rng.choice(parts) for end in ends)
    return box


@pytest.mark.parametrize("seed", SEEDS)
def test_it_is_exact_on_a_point_and_loose_on_a_box(seed):
    rng, envelope = random.Random(seed), Envelope(drawn(seed))
    assert envelope.is_possible or not points(seed)
    for state in points(seed)[:8]:
        box = around(state, envelope.whole, rng)
        assert is_in(envelope.narrowed(box, envelope.relaxed(box), insist=True), state)
    for state in trials(seed)[::5] if envelope.is_possible else ():
        if tableau := envelope.relaxed({factor: (at(factor, state),) * 2 for factor in envelope.whole}):
            assert holds(drawn(seed), envelope.state(tableau))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_range_of_a_product_of_forms_holds_its_value(seed):
    rng, region = random.Random(seed), drawn(seed)
    for state in points(seed)[:4]:
        sides = rng.choices([PRICES, SHARES], k=rng.randint(1, 3))
        factors = [Factor(side, tuple(rng.randint(-2, 2) for _ in range(len(state[side]) + 1))) for side in sides]
        envelope = Envelope(region)
        terms, constant = envelope.linear([(Fraction(3, 2), factors)])
        tableau = envelope.relaxed(around(state, envelope.whole, rng), keeps_products=True)
        weights, scale = integers([weight for _, weight in terms])
        goal = tableau.watch(zip([variable for variable, _ in terms], weights, strict=True), divisor=scale)
        value = Fraction(3, 2) * prod(at(factor, state) for factor in factors)
        for sign in 1, -1:
            assert tableau.maximize(goal, sign) is None and sign * (tableau.value(goal) + constant - value) >= 0


@pytest.mark.parametrize("seed", SEEDS)
def test_boxes_lose_no_point(seed):
    boxes = Boxes(drawn(seed))
    list(boxes.narrow(6))
    clusters = list(boxes.clusters())
    for state in points(seed):
        assert any(is_in(box, state) for box in boxes.open) and any(holds(own, state) for own in clusters)
    for state in points(seed)[:3]:
        assert holds(boxes.around(around(state, boxes.whole, random.Random(seed))), state)


def test_ranges_are_rounded_outwards_within_the_old_one():
    rng = random.Random(0)
    for _ in range(200):
        first, low, high, last = sorted(Fraction(rng.randint(-9999, 9999), rng.choice([7, 1009])) for _ in range(4))
        new_low, new_high = rounded(low, high, (first, last))
        assert first <= new_low <= low and high <= new_high <= last


def test_a_hull_is_the_least_box_around_its_boxes():
    assert hull([{"f": (1, 2), "g": (0, 5)}, {"f": (0, 3), "g": (1, 2)}]) == {"f": (0, 3), "g": (0, 5)}


def test_the_range_of_a_product_is_that_of_its_values_on_a_grid():
    ranges = list(combinations(range(-2, 3), 2))
    for f, g in product(ranges, repeat=2):
        values = [a * b for a in range(f[0], f[1] + 1) for b in range(g[0], g[1] + 1)]
        assert _range(("f", "g"), {"f": f, "g": g}) == (min(values), max(values))

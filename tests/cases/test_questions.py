"""A question's inequalities in the tree, against exact LPs and known equilibria."""

import random
from fractions import Fraction

import pytest

from benchmarks import markets
from hzexact import find, solve
from hzexact._cases import allocation_side, guided
from hzexact._cases.merged import merge
from hzexact._cases.region import PRICES, SHARES, pinned_at
from hzexact._cases.tree import Case, Inequality, Node
from hzexact._lp import Tableau, probe, solve_lp
from hzexact._lp.forms import affine, evaluate, negated, primitive
from hzexact._numbers import to_fraction

from ..soundness.oracle import planted


@pytest.mark.parametrize("seed", range(8))
def test_the_range_of_a_ratio(seed, monkeypatch):
    """r is the least of a/b just when 0 is the least of a - r·b."""
    monkeypatch.setattr(probe, "_WORTH_ARRAYS", 0)
    rng, tableau = random.Random(seed), Tableau(4)
    rows = [([-rng.randint(1, 5) for _ in range(4)], rng.randint(5, 20)) for _ in range(3)]
    rows.append(([1, 1, 1, 1], -1))
    for rates, constant in rows:
        tableau.require(enumerate(rates), constant)
    assert tableau.restore() is None
    above, below = [rng.randint(-5, 5) for _ in range(5)], [rng.randint(1, 5) for _ in range(5)]
    ((low, high),) = probe.ratio_ranges(
        tableau, [[tableau.combine(enumerate(own[1:]), own[0]) for own in (above, below)]]
    )
    for sign, end in ((-1, low), (1, high)):
        constant, *goal = (sign * (a - end * b) for a, b in zip(above, below, strict=True))
        assert constant + solve_lp(goal, [(rates, ">=", -own) for rates, own in rows]).value == 0


@pytest.mark.parametrize("longest", [9, 10**12])
def test_the_guided_side_with_more_rows_is_near_the_exact_one(longest):
    rng, merged, outcomes = random.Random(longest), merge(markets.grouped(4, 1, values=9), True), set()
    for _ in range(20):
        sides = [kind.of(merged).without(frozenset()) for kind in (guided.GuidedSide, allocation_side.ExactSide)]
        for _ in range(2):
            form = tuple(rng.randint(-longest, longest) for _ in range(17))
            sides = [side and side.where([form]).without(frozenset()) for side in sides]
        found, truth = sides
        outcomes.add(bool(truth))
        assert bool(found) == bool(truth)
        for regrets, own, exact in zip(merged.regrets, found.limits, truth.limits, strict=True) if truth else ():
            slacks = [to_fraction(slack) for slack in (exact[0] - own[0], own[1] - exact[1])]
            assert all(0 <= slack < Fraction(max(regrets), 100) for slack in slacks)
    assert outcomes == {True, False}


def leaves(node):
    outcome = node and node.branch()
    if isinstance(outcome, Case):
        return [outcome]
    return [leaf for move in outcome or () for leaf in leaves(node.child(move))]


def through(point, side, rng):
    """A random inequality that is tight at the point."""
    form = affine(len(point), [(k, rng.randint(-3, 3)) for k in range(len(point))])
    return Inequality(side, primitive((-evaluate(form, point), *form[1:])), is_strict=False)


@pytest.mark.parametrize("market", [markets.no_ties(3, 0), markets.no_ties(4, 3), markets.three_valued(4, 2)])
def test_inequalities_keep_the_equilibria_on_their_boundary(market):
    rng, merged, tried = random.Random(0), merge(market, False), 0
    for own in solve(market).components:
        shares, free = merged.pool(own.allocation), own.prices.index(0)
        if not all(isinstance(value, Fraction) for value in (*own.prices, *shares)):
            continue
        support = {share for share, amount in enumerate(shares) if amount}
        for _ in range(4):
            first, *later = (through(*pair, rng) for pair in [(own.prices, PRICES), (shares, SHARES)] * 2)
            assert any(support <= leaf.support for leaf in leaves(Node.root(merged, free, [first]).where(later)))
            tried += 1
    assert tried


def reaches_a_leaf_at_its_own_prices(market, prices, allocation, cheapest):
    """No other prices can then keep a node alive, so each row of the price side must hold at these."""
    merged = merge(market, cheapest)
    forms = [primitive(relation.form) for relation in pinned_at(prices)]
    pins = [Inequality(PRICES, way, is_strict=False) for form in forms for way in (form, negated(form))]
    any_shares = Inequality(SHARES, affine(merged.n * merged.m, [(0, 1)]), is_strict=False)
    support = {share for share, amount in enumerate(merged.pool(allocation)) if amount}
    return any(support <= leaf.support for leaf in leaves(Node.root(merged, prices.index(0), [*pins, any_shares])))


@pytest.mark.parametrize(("size", "slacks", "count"), [(3, "ties", 60), (3, "no ties", 20), (4, "near ties", 8)])
def test_pinned_prices_keep_a_planted_equilibrium(size, slacks, count):
    for seed in range(count):
        assert reaches_a_leaf_at_its_own_prices(*planted(size, size, seed, slacks, "uneven"))


def test_pinned_prices_keep_what_find_reaches(monkeypatch):
    monkeypatch.setattr(probe, "_WORTH_ARRAYS", 0)
    for market in (markets.no_ties(3, seed) for seed in range(0, 12, 2)):
        found = find(market)
        assert reaches_a_leaf_at_its_own_prices(market, found.prices, found.allocation, cheapest=True)


def test_a_strict_inequality_on_the_prices_is_strict():
    merged = merge(markets.no_ties(3, 0), False)
    first_price = affine(3, [(0, 1)])
    assert Node.root(merged, 0, [Inequality(PRICES, first_price, is_strict=True)]) is None
    assert any(Node.root(merged, free, [Inequality(PRICES, first_price, is_strict=False)]) for free in range(3))

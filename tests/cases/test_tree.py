"""The two sides of a node against plain exact LPs, and the tree with and without its floats."""

import random
from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq

from benchmarks import markets
from hzexact import Market, solve
from hzexact._cases import allocation_side, guided, tree
from hzexact._cases.merged import merge
from hzexact._cases.price_side import LOWER, UPPER
from hzexact._lp import guide, probe, solve_lp
from hzexact._lp.forms import Relation, affine, evaluate


def fraction(value):
    return Fraction(int(value.p), int(value.q))


def stretched(kind):
    rng, base = random.Random(kind), markets.grouped(4, 1, values=9)
    if kind == "long utilities":
        rows = [[u * 10**12 + rng.randrange(10**12) for u in row] for row in base.utilities]
        return Market(rows, base.demands, base.supplies)
    if kind == "own favourites":
        return Market([[9 * (i == j) + (i + j) % 3 for j in range(4)] for i in range(4)])
    if kind == "many scales":
        return Market(base.utilities, [3, 10**5, 10**10, 10**16], [10**16 - 10**8, 10**10 + 10**8, 10**5 - 20, 23])
    return base


@pytest.mark.parametrize("kind", ["plain", "long utilities", "many scales"])
@pytest.mark.parametrize("side", [guided.GuidedSide, allocation_side.ExactSide])
def test_the_limits_hold_every_regret(kind, side):
    """Against the exact LP with every no-envy row, whatever shares are ruled out."""
    rng, merged, outcomes = random.Random(1), merge(stretched(kind), True), set()
    pairs = [(i, k) for i in range(4) for k in range(4) if i != k]
    no_envy = [Relation(affine(16, allocation_side.envy_terms(merged, *pair))) for pair in pairs]
    for _ in range(20):
        excluded = frozenset(rng.sample(range(16), rng.randrange(8)))
        found, truth = side.of(merged).without(excluded), allocation_side.allocations(merged, excluded)
        truth = truth and truth.cut(no_envy)
        outcomes.add(bool(truth))
        assert bool(found) == bool(truth) or (found and kind == "many scales")
        for i, (least, greatest) in enumerate(found.limits) if truth else ():
            for sign, limit in ((-1, least), (1, greatest)):
                best = truth.greatest(affine(16, allocation_side.regret_terms(merged, i, i, sign)))[0]
                slack = sign * fraction(limit) - best / merged.demands[i]
                assert slack >= 0 and (slack < max(merged.regrets[i]) / 1000 or kind == "many scales")
    assert outcomes == {True, False}


@pytest.mark.parametrize("kind", ["plain", "own favourites", "long utilities", "many scales"])
def test_any_multipliers_give_true_bounds(kind):
    merged, rng = merge(stretched(kind), True), np.random.default_rng(0)
    program = guided._Program(merged)
    pairs = allocation_side.envious_pairs(merged)
    no_envy = [Relation(affine(16, allocation_side.envy_terms(merged, *pair))) for pair in pairs]
    fair = allocation_side.allocations(merged, frozenset()).cut(no_envy)
    best = [fair.greatest((0, *map(int, goal)))[0] * program.scale for goal in program.goals]
    for size in [0, 1e-3, 0.1, 1, 1e6, 1e8, 1e9, 1e10, 1e30] * 10:
        shape = len(best), len(program.rows)
        duals = size * rng.normal(size=shape) * (rng.random(shape) < rng.choice([0.1, 1]))
        bounds = program.bounds(duals, np.ones((4, 4), bool))
        assert all(bound >= value for bound, value in zip(bounds, best, strict=True))


def test_a_shortened_row_holds_wherever_the_row_does():
    rng = random.Random(0)
    for _ in range(100):
        shares = [rng.randrange(9) for _ in range(4)]
        rates = [rng.randint(-(10**12), 10**12) for _ in shares]
        tight = (-evaluate((0, *rates), shares), *rates)
        assert evaluate(guided._shortened(tight, sum(shares)), shares) >= 0


def test_limits_are_rounded_outwards_and_stay_short_of_a_regret():
    rng = random.Random(0)
    for _ in range(300):
        bound = 7 + fmpq(rng.randrange(-(10**6), 10**6), rng.choice([10**6 + 3, 10**15 + 37]))
        low, high = (tree.rounded_outwards(bound, way, fmpq(3), [0, 7, 20]) for way in (LOWER, UPPER))
        assert low <= bound <= high and high - low < 1 and (low > 7) == (bound > 7) == (high > 7)


def nodes_along_one_path(market):
    node = tree.Node.root(merge(market, False))
    while node and isinstance(moves := node.branch(), tuple):
        yield node
        node = node.child(moves[0]) or node.child(moves[1])


@pytest.mark.parametrize("market", [markets.no_ties(5, 0), markets.three_valued(5, 3)])
def test_guided_ranges_are_the_exact_ones(market):
    checked = 0
    for node in nodes_along_one_path(market):
        tableau = node.prices.tableau.copy()
        tableau.require([(variable, -1) for variable in tableau.columns[1:] if variable not in tableau.free], 9)
        variables = list(tableau.rows)
        minima = guide.Minima(tableau, [tableau.row(variable) for variable in variables])
        for k, variable in enumerate(variables):
            exact = tableau.copy()
            exact.maximize(variable, -1)
            assert minima.lower_bound(k) in (exact.value(variable), None)
            checked += minima.lower_bound(k) is not None
    assert checked > 50


@pytest.mark.parametrize("market", [markets.no_ties(4, 0), markets.no_ties(5, 1), markets.three_valued(4, 2)])
def test_floats_that_mislead_change_no_answer(market, monkeypatch):
    def facts():
        return [(own.prices, own.values, own.price_dimension) for own in solve(market).components]

    def anywhere(minima):
        for basic, columns in zip(minima._basic, minima._columns, strict=True):
            r, k = rng.randrange(len(basic)), rng.randrange(len(columns))
            basic[r], columns[k] = columns[k], basic[r]

    truth, rng, honest = facts(), random.Random(0), guided._Tableaux.solve
    monkeypatch.setattr(probe, "_WORTH_ARRAYS", 0)
    monkeypatch.setattr(guide.Minima, "_minimize", anywhere)
    monkeypatch.setattr(guided._Tableaux, "solve", lambda *own: honest(*own) * rng.uniform(0.7, 1.3))
    assert facts() == truth


@pytest.mark.parametrize("seed", range(3))
def test_the_exact_side_gives_the_same_answer(seed, monkeypatch):
    market = markets.no_ties(4, seed)
    with_guide = solve(market)
    monkeypatch.setattr(tree, "_SMALL", 16)
    assert [own.values for own in solve(market).components] == [own.values for own in with_guide.components]


def test_indifferent_agents_with_vast_sizes():
    """Under the cheapest rule they buy every good only if all cost the same."""
    tiny = Fraction(1, 10**18)
    (only,) = solve(Market([[1] * 16], [15 + tiny], [1] * 15 + [tiny]), cheapest=True).components
    assert only.prices == (0,) * 16 and only.price_dimension == 0


def can_be_positive(tableau, variable):
    """By `solve_lp`, in the tableau's columns."""
    free = [k for k, column in enumerate(tableau.columns[1:]) if column in tableau.free]
    constant, *rates, _ = tableau.row(variable)
    best = solve_lp(rates, [(row[1:-1], ">=", -row[0]) for row in tableau.rows.values()], free)
    return best.status == "unbounded" or constant + best.value > 0


def test_asking_whether_a_share_can_be_slack_changes_no_child():
    answers = set()
    for node in nodes_along_one_path(Market([[1, 0, 1, 0], [2, 0, 1, 0], [2, 1, 1, 2], [0, 1, 2, 0]])):
        before = dict(node.prices.tableau.rows)
        for share, slack in node.prices.open.items():
            answers.add(answer := node.prices.can_be_slack(share))
            assert answer == can_be_positive(node.prices.tableau, slack)
        assert node.prices.tableau.rows == before
    assert answers == {True, False}

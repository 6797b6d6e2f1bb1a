"""Claims about ε-equilibria."""

import random
from fractions import Fraction

import pytest
from flint import fmpq

from benchmarks import markets
from hzexact import Market, extremes, prove, verify
from hzexact._claims.program import Program, Row
from hzexact._claims.question import Aim, Question
from hzexact._claims.relaxation import Model, Relaxation
from hzexact._formula import tree
from hzexact._numbers import to_fmpq

RIVALS = Market([[1, 0], [1, 0]])
EPS = Fraction(1, 50)


def test_extremes_enclose_the_derived_range():
    """Someone holds half of good 1, so p/2 <= 1 + ε; someone holds at most half, so 1/p - ε <= 1/2."""
    found, within = extremes(RIVALS, "p_1", eps=EPS), Fraction(1, 1000)
    assert found.low <= 1 / (Fraction(1, 2) + EPS) <= found.lowest.prices[0] <= found.low + within
    assert found.high >= 2 * (1 + EPS) >= found.highest.prices[0] >= found.high - within
    assert verify(RIVALS, found.lowest.prices, found.lowest.allocation, eps=EPS)


@pytest.mark.parametrize(
    ("market", "claim", "cheapest", "holds"),
    [
        (RIVALS, "p_2 = 0 and welfare = 1", False, True),
        (RIVALS, "p_1 != 201/100", False, False),
        (RIVALS, "p_1*x_1_1 <= 1.03 and p_1 < sqrt(5)", False, True),
        (RIVALS, "p_1*x_1_1 <= 1.01", False, False),
        (RIVALS, "pareto_optimal", False, True),
        (Market([[1, 0], [0, 1]]), "pareto_optimal", False, False),
        (Market([[1, 1], [1, 1]]), "p_1 <= 1/20", True, True),  # half of good 1 costs at most ε
        (Market([[1, 1], [1, 1]]), "p_1 <= 1/30", True, False),
    ],
)
def test_claims(market, claim, cheapest, holds):
    assert prove(market, claim, eps=EPS, cheapest=cheapest).holds is holds


def test_a_true_claim_without_a_margin_is_never_refuted():
    assert prove(RIVALS, "p_1 >= 25/13", eps=EPS).holds is not False


@pytest.mark.parametrize("seed", range(12))
def test_a_box_keeps_every_approximate_equilibrium_in_it(seed):
    rng, market = random.Random(seed), markets.grouped(3, seed, 4, values=3)
    prices = [Fraction(0), *(Fraction(rng.randrange(13), 8) for _ in range(3))]
    cheapest = seed % 3 == 0
    eps = verify(market, prices, eps=0, cheapest=cheapest).least_eps
    question = Question(market, (Aim(tree.ALWAYS),), cheapest, eps)
    quantities, _ = question.translated()
    ranges = quantities.ranges(market, 1 + eps)
    ranges[0] = fmpq(0), fmpq(0)
    for j, price in enumerate(map(to_fmpq, prices[1:]), 1):
        ranges[j] = price * fmpq(rng.randrange(9), 8), price + fmpq(rng.randrange(9), 16)
    program = Relaxation(Model(question, quantities), ranges)
    program.rows += [Row({j: fmpq(1)}, -to_fmpq(price), equal=True) for j, price in enumerate(prices)]
    assert program.solve(Row({}, fmpq(0))) is not None


@pytest.mark.parametrize("seed", range(20))
def test_the_guided_bound_is_true_and_near(seed):
    rng, program = random.Random(seed), Program()
    for _ in range(5):
        program.variable(fmpq(rng.randint(-3, 0)), fmpq(rng.randint(0, 3)))
    goal, *program.rows = (
        Row({k: fmpq(rng.randint(-4, 4)) for k in range(5)}, fmpq(rng.randint(-4, 6)), equal=r == 1) for r in range(6)
    )
    estimate, solved = program.estimate(goal), program.solve(goal)
    assert (estimate is None) == (solved is None)
    assert solved is None or 0 <= estimate.bound - solved[0] < fmpq(1, 10**4)


@pytest.mark.parametrize("point", [None, [1.0]])
@pytest.mark.parametrize("multiplier", [-3.0, -1.0, 0.0, 1.0, 3.0])
def test_any_multiplier_gives_a_true_bound(multiplier, point, monkeypatch):
    """On the range from 1 to 2 the row x >= 0 rules nothing out."""
    program = Program()
    x = program.variable(fmpq(1), fmpq(2))
    program.rows.append(Row({x: fmpq(1)}, fmpq(0)))
    monkeypatch.setattr("hzexact._claims.program.maximized", lambda *_: ([multiplier], point))
    estimate = program.estimate(Row({x: fmpq(1)}, fmpq(0)))
    assert estimate is not None and estimate.bound >= 2


def test_numbers_beyond_floats_settle_nothing():
    assert prove(Market([[10**400, 0], [1, 0]]), "p_1 > 1", eps=EPS).holds is None
    assert "too large" in extremes(RIVALS, "10^400 * p_1", eps=EPS).unsettled


def test_an_extreme_at_the_tip_of_a_wedge():
    """Good 1 always costs more than 1, so the two questions are one."""
    market = Market([[1, 0, "1/2"], ["1/4", "1/4", "3/4"]], [2, 3], ["5/6", "5/2", "5/3"])
    plain, shifted = (extremes(market, formula, eps=EPS) for formula in ("p_1", "|p_1 - 1|"))
    assert plain.unsettled is shifted.unsettled is None
    assert plain.low <= shifted.lowest_value + 1 and shifted.low + 1 <= plain.lowest_value


def test_a_counterexample_has_short_prices_if_they_will_do():
    assert prove(RIVALS, "p_1 < 1.97", eps=EPS).counterexample.prices == (2, 0)


def test_a_bound_is_shown_with_its_decimal():
    """The greatest price is 2(1 + ε) = 2.04, and a bound is within 1/1000 of it."""
    found = extremes(RIVALS, "p_1", eps=EPS)
    assert "~ 2.04" in str(found) and r"\approx 2.04" in found.to_latex()

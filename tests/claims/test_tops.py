"""The search within one region, by boxes (`narrowing`) and to its end (`tops`), against a grid of its points.

Two agents are indifferent between two goods, and the second good is free. With p for the first good's price and x for
the first agent's share of it, the equilibria are all (p, x) with p·x <= 1 and p·(1 - x) <= 1.
"""

import random
from fractions import Fraction
from itertools import product

import pytest
import z3

from hzexact import Market, exact
from hzexact._cases.leaves import before_normalizing, nonempty_parts, normalized
from hzexact._cases.merged import merge
from hzexact._cases.region import State
from hzexact._cases.tree import Case
from hzexact._claims.exact import search
from hzexact._claims.logic import required
from hzexact._claims.narrowing import Narrowing
from hzexact._claims.quantities import Evaluation
from hzexact._claims.question import Aim, Best, Question, beats
from hzexact._claims.reading import Names
from hzexact._claims.regions import Regions
from hzexact._claims.sweeping import Approached
from hzexact._claims.tops import Top
from hzexact._lp.forms import Relation, evaluate

from ..soundness.terms import POLYNOMIAL, compared, constant, evaluator, example, for_z3, random_term, symbol

TWINS = Market([[1, 1], [1, 1]])
GRID = [
    State((p, Fraction(0)), (x, 1 - x, 1 - x, x))
    for p, x in product([Fraction(k, 4) for k in range(9)], [Fraction(k, 6) for k in range(7)])
    if p * x <= 1 and p * (1 - x) <= 1
]


class Problem:
    """The greatest value of a random term, under conditions that a point of the grid meets, some of them only just."""

    def __init__(self, seed, term=None):
        rng, leaves = random.Random(seed), [symbol("p_1"), symbol("x_1_1")]
        self.term = term or random_term(rng, leaves, rng.randint(1, 2), (*POLYNOMIAL, "over a positive"))
        known = rng.choice(GRID)
        at = evaluator({"p_1": known.prices[0], "x_1_1": known.shares[0]})
        self.conditions = []
        for _ in range(rng.randint(1, 2)):
            side = random_term(rng, leaves, 1, POLYNOMIAL)
            relation, slack = rng.choice([("=", 0), (">=", 0), ("<=", 0), (">", -1), ("<", 1)])
            self.conditions.append(compared(side, relation, constant(at(side.value) + Fraction(slack, 4))))

        if known.shares[0] == 1:  # a weak condition that nowhere holds strictly
            self.conditions = [compared(leaves[1], ">=", constant(1))]

        names = Names(TWINS.agents, TWINS.goods)
        condition = names.condition([own.text for own in self.conditions], "assuming")
        self.question = Question(TWINS, (Aim(condition, names.term(self.term.text, "formula")),), cheapest=False)
        self.quantities, (cases,) = self.question.translated()
        (self.case,) = (case for case in cases if self.evaluation(known).satisfies(case.guard))
        merged = merge(TWINS, cheapest=False, apart={0, 1})
        whole = before_normalizing(merged, Case(support=frozenset(range(4)), spending=frozenset()))
        region, *_ = (own for own in normalized(whole) if 0 in own.prices.support)
        self.best = None
        self.arguments = (
            Regions(self.quantities, merged),
            region,
            required(self.case.guard),
            self.case,
            lambda: self.best,
        )

    def evaluation(self, state):
        return Evaluation(self.quantities, TWINS, state.prices, (state.shares[:2], state.shares[2:]))

    def offer(self, state):
        self.best = self.question.improved(self.best, self.case, self.evaluation(state))


@pytest.mark.parametrize("seed", range(10))
def test_the_open_boxes_hold_each_point_that_may_beat_the_best(seed):
    problem = Problem(seed)
    points = [(state, problem.evaluation(state)) for state in GRID]
    meeting = [(state, at) for state, at in points if at.satisfies(problem.case.guard)]
    values = {state: at(problem.case.above) / at(problem.case.below) for state, at in meeting}
    problem.best = Best(random.Random(seed).choice(list(values.values())), None)
    narrowing = Narrowing(*problem.arguments)
    for _ in range(6):
        list(narrowing.step())  # what it finds is not taken up, so the boxes have to be cut
        around = narrowing.around()
        for state in (state for state, value in values.items() if beats(value, problem.best)):
            assert any(is_in(state, box) for box in narrowing.open)
            assert around.prices.contains(state.prices) and around.shares.contains(state.shares)


def is_in(state, box):
    return all(low <= evaluate(factor.form, state[factor.side]) <= high for factor, (low, high) in box.items())


def in_two_parts(region):
    """Where x is at most 1/2, and where it is at least that."""
    for sign in 1, -1:
        yield from nonempty_parts(region.cut(on_shares=[Relation((sign, -2 * sign, 0, 0, 0))]))


@pytest.mark.parametrize("how", ["with boxes", "without boxes", "in two parts"])
@pytest.mark.parametrize("seed", [*range(6), 11])
def test_the_top_is_among_the_findings(seed, how, monkeypatch):
    """Boxes mostly find it first, which would hide a fault in the exact methods."""
    if how != "with boxes":
        monkeypatch.setattr(Narrowing, "step", lambda _: iter(()))
    if how == "in two parts":
        monkeypatch.setattr("hzexact._claims.tops.nonempty_parts", in_two_parts)
    problem = Problem(seed)
    for found in Top(*problem.arguments).findings():
        if isinstance(found, State):
            problem.offer(found)
        elif isinstance(found, Approached) and found.value > problem.best.value:
            problem.best = Best(found.value, None)
    assert problem.best is not None
    p, x = z3.Reals("p_1 x_1_1")
    points = [p >= 0, x >= 0, x <= 1, p * x <= 1, p * (1 - x) <= 1, *(own.truth for own in problem.conditions)]
    beyond = problem.term.value - for_z3(problem.best.value)
    assert example(*points, beyond > 0 if problem.best.witness else beyond >= 0) is None
    assert example(*points, beyond > -for_z3(Fraction(1, 10**9))) is not None


@pytest.mark.parametrize("name", ["p_1", "x_1_1"])
@pytest.mark.parametrize("seed", range(3))
def test_a_top_that_was_only_approached_elsewhere_gets_its_witness(seed, name, monkeypatch):
    monkeypatch.setattr(Narrowing, "step", lambda _: iter(()))
    problem = Problem(seed, symbol(name))

    def take_up_the_findings():
        for found in Top(*problem.arguments).findings():
            if isinstance(found, State):
                problem.offer(found)

    take_up_the_findings()
    problem.best = Best(problem.best.value, None)
    take_up_the_findings()
    assert problem.best.witness is not None


def test_whenever_the_search_is_stopped_its_bound_holds_the_regions_that_wait():
    """The price runs from 0 to 1 and beyond, and p - p^3 is greatest at 1/sqrt(3), which no box finds."""
    names, top = Names(TWINS.agents, TWINS.goods), exact("2*sqrt(3)/9")
    aim = Aim(names.condition(["p_2 = 0"], "assuming"), names.term("p_1 - p_1^3", "formula"))
    standings = [news.standings[0] for news in search(Question(TWINS, (aim,), cheapest=False))]
    assert all(own.bound is None or own.bound >= top for own in standings)
    assert {own.best.value for own in standings if own.is_settled} == {top}

"""A translated claim means what was written: both are evaluated at each point of a grid."""

import random
from fractions import Fraction
from itertools import product

import pytest

from hzexact import Market
from hzexact._claims.quantities import Evaluation, Quantities
from hzexact._claims.reading import Names
from hzexact._claims.translate import Translator, Undefined

from ..soundness.terms import ANYTHING, RELATIONS, compared, evaluator, random_condition, random_term, symbol

MARKET = Market([[1, 0], [0, 1]])
NAMES = Names(MARKET.agents, MARKET.goods)
QUANTITIES = Quantities(2, 2, [])
HALVES = [Fraction(k, 2) for k in (0, 1, 2, 4)]


def grid():
    """Each point as the engine sees it, and as z3 does. Many divisors are 0 here, and many sides are equal."""
    allocation = (Fraction(1), Fraction(0)), (Fraction(0), Fraction(1))
    for prices in product(HALVES, repeat=2):
        yield Evaluation(QUANTITIES, MARKET, prices, allocation), evaluator({"p_1": prices[0], "p_2": prices[1]})


def any_term(rng, depth):
    return random_term(rng, [symbol("p_1"), symbol("p_2")], depth, ANYTHING)


@pytest.mark.parametrize("seed", range(20))
def test_the_cases_of_a_term_cover_just_where_it_is_defined_and_have_its_value(seed):
    term, translator = any_term(random.Random(seed), 2), Translator(QUANTITIES)
    read = NAMES.term(term.text, "formula")
    cases, undefined = translator.cases(read), translator.formula(Undefined(read))
    for at, expected in grid():
        holding = [case for case in cases if at.satisfies(case.guard)]
        assert bool(holding) == expected(term.defined) != at.satisfies(undefined)
        for case in holding:
            assert at(case.below) > 0
            assert at(case.above) / at(case.below) == expected(term.value)


@pytest.mark.parametrize("seed", range(20))
def test_a_condition_and_its_failure_hold_just_where_they_should(seed):
    rng, translator = random.Random(seed), Translator(QUANTITIES)

    def comparison():
        return compared(any_term(rng, rng.randint(0, 1)), rng.choice(list(RELATIONS)), any_term(rng, rng.randint(0, 1)))

    condition = random_condition(rng, comparison, rng.randint(0, 2))
    read = NAMES.condition(condition.text, "claim")
    holds, fails = translator.formula(read), translator.formula(read, holds=False)
    for at, expected in grid():
        assert at.satisfies(holds) == expected(condition.truth) != at.satisfies(fails)

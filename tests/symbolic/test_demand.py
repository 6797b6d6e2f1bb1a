"""Demand at symbolic prices, against the numeric `demand` at sampled points."""

import random
from itertools import product

import pytest
import sympy
from sympy import Rational

import hzexact
from hzexact import InputError, exact
from hzexact.symbolic import demand, prove

p, q, t = sympy.symbols("p q t")
GRID = [Rational(k, 2) for k in range(5)]


@pytest.mark.parametrize("seed", range(3))
def test_just_one_case_holds_and_it_is_the_numeric_demand(seed):
    rng = random.Random(seed)
    utilities = [sympy.S(rng.choice([0, 1, 1, 2, t, 2 - t])) for _ in range(4)]
    prices = [p, q, *(sympy.S(rng.choice([0, 1, 2, p, 2 - p, p + q])) for _ in range(2))]
    cases = demand(utilities, prices, "0 <= p <= 2")
    grid = [dict(zip((p, q, t), values, strict=True)) for values in product(GRID, repeat=3)]
    for point in [*rng.sample(grid, 12), *(case.example for case in cases)]:
        (case,) = [case for case in cases if case.condition.xreplace(point)]
        numbers = [price.xreplace(point) for price in prices]
        if min(numbers) > 1:
            assert case.bundles == () and case.value is None
            continue
        (hers,) = hzexact.demand(hzexact.Market([[u.xreplace(point) for u in utilities]], [4]), numbers)

        def at(formulas, point=point):
            return tuple(exact(formula.xreplace(point)) for formula in formulas)

        assert sorted(at(bundle.values()) for bundle in case.bundles) == sorted(hers.bundles)
        assert at([case.value, case.alpha, case.mu]) == (hers.value, hers.alpha, hers.mu)
        assert at(case.suboptimality.values()) == hers.suboptimality


def test_the_dual_of_lemma_3_18():
    known = ["0 <= p <= 1/2", "3/2 <= q <= 2"]
    (case,) = demand({"dear": 1, "cheap": "1/2"}, {"dear": "q", "cheap": "p", "free": 0}, known)
    assert case.condition is sympy.true
    assert sympy.cancel(case.alpha - 1 / (2 * (q - p))) == 0 == sympy.cancel(case.mu - (q - 2 * p) / (2 * (q - p)))


def test_conditions_are_solved_for_the_symbol_named_last():
    cases = demand([1, "t", 0], [2, "p", 0], ["0 <= p <= 1/2", "0 < t < 1/2"])
    assert {case.condition for case in cases} == {t > p / 2, t < p / 2, sympy.Eq(t, p / 2)}
    assert prove(cases.value >= Rational(1, 2), cases.assuming)
    assert "if t > p/2" in str(cases) and "<h4>Case 1</h4>" in cases._repr_html_()


def test_what_the_data_needs_is_added_to_the_assumptions():
    cases = demand(["1/t", 0], ["p", 0])
    assert prove(["p >= 0", "t != 0"], cases.assuming)


def test_a_divisor_in_the_data_is_kept():
    assert prove("t != 1", demand(["(t^2 - 1)/(t - 1)", 0], [2, 0]).assuming)


def test_there_is_no_value_if_she_can_never_afford_a_unit():
    assert demand([1], [2]).value is None


def test_labels_are_used():
    pandas = pytest.importorskip("pandas")
    (case,) = demand(pandas.Series({"a": 1, "b": 0}), pandas.Series({"b": 0, "a": 2}))
    assert case.value == Rational(1, 2) == demand(pandas.Series([1, 0]), [2, 0])[0].value


def test_the_callers_own_symbols_come_back():
    own = sympy.Symbol("p", positive=True)
    (case,) = demand([1, 0], [own, 0], "p > 1", time_limit=60)
    assert case.value == 1 / own


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, 0], [1, 2, 0]), "give 3"),
        (({"a": 1}, {"b": 1}), "has no price"),
        (([], []), "at least one"),
        (("1, 0", [1, 0]), "expected a dictionary"),
        (([1, 0], ["p", 0], "p < 0"), "must be >= 0"),
        (([1, 0], [abs(p), 0]), "not a quotient"),
        (({1, 0}, [1, 0]), "expected a dictionary"),
        (([1, 0], ["1/(p - p)", 0]), "divides by zero"),
        (([1, None], [1, 0]), "utilities, 'G2'"),
        (([1, 0], [1, 0], "1 < p < 0"), "contradict"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(InputError, match=message):
        demand(*arguments)

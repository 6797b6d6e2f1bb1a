"""What a market with a parameter takes, and what it refuses."""

import pickle
from fractions import Fraction

import pytest
import sympy

from hzexact import InputError, Market, ParametricMarket, Regime, solve, verify

t = sympy.Symbol("t")


def with_entry(entry, interval="[0, 5]", **options):
    return ParametricMarket([[entry, 1], [0, 1]], **{"parameter": "t", "range": interval} | options)


@pytest.mark.parametrize(
    ("arguments", "interval", "words"),
    [
        ({"utilities": [[1, 0]], "demands": [1], "supplies": ["t", "1 - t"]}, "(0, 1]", "must be positive"),
        ({"utilities": [[1, 0]], "demands": ["t"]}, "(0, 1)", "differ"),
        ({"utilities": [[1, 0]], "demands": ["t", 1]}, "(0, 1)", "found 2 entries"),
        ({"utilities": []}, "(0, 1)", "at least one agent"),
        ({"utilities": 3}, "(0, 1)", "expected a list"),
        ({"utilities": [[1]], "agents": "a"}, "(0, 1)", "agents"),
        ({"utilities": [[1]], "floats": "near"}, "(0, 1)", "floats"),
        ({"utilities": [[1]]}, "(1, 0)", "empty"),
        ({"utilities": [[1]]}, "0..1", "write an interval"),
        ({"utilities": [[1]]}, (0, 1), "write an interval"),
        ({"utilities": [[1]]}, "(oo, 1)", "range: .*not a finite number"),
    ],
)
def test_bad_markets(arguments, interval, words):
    with pytest.raises(InputError, match=words):
        ParametricMarket(**arguments, parameter="t", range=interval)


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        (1 / 3 * t, "looks rounded"),
        (t + sympy.Float(2 / 3), "looks rounded"),
        ("s", "unexpected 's'"),
        (t + sympy.Symbol("s"), "unexpected 's'"),
        (sympy.Dummy("t"), "unexpected '_t'"),
        (sympy.Symbol("2*t"), "unexpected '2\\*t'"),
        (sympy.sqrt(t), "not a rational function"),
        (sympy.Abs(t), "not a rational function"),
        (2**t, "not a rational function"),
        (t > 1, "not a rational function"),
        (sympy.sqrt(2) * t, "irrational"),
        (t**10**6, "degree at most"),
        (sympy.Symbol("t", integer=True), "declared integer"),
        (sympy.Symbol("t", positive=True), "declared positive"),
        ("1/t", "divides by zero at t = 0"),
        ("(t^2 - 1)/(t - 1)", "divides by zero at t = 1"),
        ("1/(1 + 1/t)", "divides by zero at t = 0"),
        ("(t - 2)^(-1) * 0", "divides by zero at t = 2"),
        (1 / (1 + 1 / t), "divides by zero at t = 0"),
        (t / ((t + 1) ** 2 - t**2 - 2 * t - 1), "divides by zero"),
        (None, "expected a number"),
    ],
    ids=str,
)
def test_bad_entries(entry, words):
    with pytest.raises(InputError, match=words):
        with_entry(entry)


def test_floats_are_read_as_a_market_reads_them():
    assert with_entry(0.1 * t) == with_entry("t/10")
    assert with_entry(1 / 3 * t, floats="nearest") == with_entry("t/3")
    assert with_entry(0.1 * t, floats="exact").at(1).utilities[0][0] == Fraction(0.1)


def test_a_constant_is_not_taken_for_the_parameter_of_its_name():
    with pytest.raises(InputError, match="not a real algebraic number"):
        with_entry(sympy.E * sympy.Symbol("E"), parameter="E")


def test_a_true_declaration_is_kept():
    positive = sympy.Symbol("t", positive=True)
    market = ParametricMarket([[1, 0]], [1 + positive], [1, positive], parameter=positive, range="(0, oo)")
    assert solve(market).at(1).components[0].prices == (1 + positive, 0)


def test_a_candidate_keeps_its_divisors():
    result = verify(ParametricMarket([[1, 0], [1, 0]], parameter=t, range="[0, 2]"), ["2*(t - 1)/(t - 1)", 0])
    assert [(regime.text("t"), regime.holds) for regime in result] == [
        ("0 <= t < 1", True),
        ("t = 1", False),
        ("1 < t <= 2", True),
    ]


def test_labels_are_used():
    utilities = {"Ann": {"Attic": "t", "Barn": 1}, "Bob": {"Barn": 0, "Attic": 1}}
    market = ParametricMarket(
        utilities, {"Bob": 2, "Ann": t}, {"Barn": "1 + t", "Attic": 1}, parameter=t, range="[1, 9]"
    )
    assert market.at(3) == Market([[3, 1], [1, 0]], [3, 2], [1, 4], ["Ann", "Bob"], ["Attic", "Barn"])


def test_at_and_pickle():
    market = with_entry("t", "(0, 1)")
    assert market.at("1/2") == Market([["1/2", 1], [0, 1]])
    assert {pickle.loads(pickle.dumps(market))} == {market} and market != with_entry("2*t", "(0, 1)")
    with pytest.raises(InputError, match="out of range"):
        market.at(1)


def test_a_regime_with_a_very_long_end_has_a_repr():
    regime = Regime(Fraction(0), Fraction(10**5000), True, True)
    assert f"high=Fraction(1{'0' * 5000}, 1)" in repr(regime)


def test_a_product_needs_no_star():
    market = with_entry("2t", "(0, 1)")
    assert market.at("1/4").utilities[0][0] == Fraction(1, 2)
    assert str(verify(market, ["2t", 0])) == str(verify(market, ["2*t", 0]))
    with pytest.raises(InputError, match="two meanings"):
        with_entry("1/2t", "(0, 1)")

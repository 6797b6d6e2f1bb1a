"""Every argument of the core's public functions is used, or refused with an InputError."""

import decimal
import json
import pickle
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import sympy

import hzexact
from hzexact import Algebraic, InputError, Market, catalog, demand, exact, lottery, lp, normalize, rescale, verify

TWINS = Market([[1, 0], [1, 0]])
HALVES = [["1/2", "1/2"], ["1/2", "1/2"]]
CALLS = [
    (Market, {"utilities": [[1, 0], [0, 0]], "demands": [1, 1], "supplies": [1, 1], "agents": ["a", "b"],
              "goods": ["c", "d"], "unsold": True, "floats": "exact"}),
    (verify, {"market": TWINS, "prices": [2, 0], "allocation": HALVES, "eps": 0, "relaxed": True, "cheapest": True,
              "floats": "nearest"}),
    (demand, {"market": TWINS, "prices": [2, 0]}),
    (lottery, {"market": TWINS, "allocation": HALVES}),
    (TWINS.values, {"allocation": HALVES}),
    (exact, {"value": 1, "floats": "exact"}),
    (normalize, {"prices": [2, 0]}),
    (rescale, {"prices": [2, 0], "factor": 1}),
    (lp.maximize, {"objective": [1, 1], "constraints": [([1, 1], "<=", 1)], "free": [0]}),
    (lp.minimize, {"objective": [1, 1], "constraints": [([1, 1], "<=", 1)], "free": [0]}),
    (catalog.load, {"name": "introduction"}),
    (catalog.describe, {"name": "introduction"}),
]  # fmt: skip
JUNK = ["no", b"\1\0", object(), 1j, float("nan"), [None, None], [[True, False], [False, True]], {"x": None},
        {(0, 1), (1, 0)}, np.array(None), np.full((2, 2, 2), 7), sympy.Symbol("x"), len]  # fmt: skip


@pytest.mark.parametrize(("function", "arguments"), CALLS)
def test_junk_is_refused(function, arguments):
    function(**arguments)
    for name in arguments:
        for junk in JUNK:
            with pytest.raises(InputError):
                function(**{**arguments, name: junk})


def test_generators_are_read_once_and_sets_have_no_order():
    market = Market((iter(row) for row in TWINS.utilities), iter([1, 1]), agents=iter(["A1", "A2"]))
    assert market == TWINS and verify(market, iter([2, 0]), map(iter, HALVES))
    assert lp.minimize(iter([1]), iter([(iter([1]), ">=", -2)]), free=iter([0])).value == -2
    with pytest.raises(InputError, match="a set has no order"):
        verify(TWINS, {2, 0})


def test_relaxed_without_eps_says_what_it_changes():
    verdict = verify(TWINS, [2, 0], [["1/2", "1/2"], ["2/5", "3/5"]], relaxed=True)
    assert not verdict and "Least eps (Definition 2.3, relaxed clearing): 1/10" in str(verdict)


def test_messages_name_no_flag():
    with pytest.raises(InputError, match=r"hzexact\.balance") as error:
        Market([[1, 0]])
    large = verify(Market([[1, 0]] * 201, supplies=[1, 200]), [0, 0], [[1, 0]] + [[0, 1]] * 200)
    assert ".envy_free" in str(large) and "--" not in str(large) + str(error.value)
    assert large.envy_free is False and "Envy-free: no" in str(large)


def test_floats_in_a_candidate():
    market, third = Market([[1, 0]] * 3, supplies=[1, 2]), np.array([[1, 2]] * 3) / 3
    assert verify(market, [3, 0], third, floats="nearest") and not verify(market, [3, 0], third, floats="exact")


@pytest.mark.parametrize(
    "free", [[2], {2}, [False, False, True], np.array([0, 0, 1]) > 0, ["z"], {"z": True, "x": False, "y": False}]
)
def test_free_variables(free):
    rows = [({"z": 1, "x": 0, "y": 0}, ">=", -5)]
    assert lp.minimize({"x": 1, "y": 1, "z": 1}, rows, free=free).point == (0, 0, -5)


@pytest.mark.parametrize("free", [[0, 0, 1], [True], [True, 2], [3], [-1], [2.0], 2, pd.Series([0, 1, 2], list("xyz"))])
def test_free_variables_that_are_unclear(free):
    with pytest.raises(InputError, match="free: "):
        lp.minimize({"x": 1, "y": 1, "z": 1}, free=free)


def test_equivalent_prices_keep_their_labels():
    prices = pd.Series({"G2": "1/2", "G1": "3/2"})
    for result in (normalize(prices), rescale(prices, 2), pickle.loads(pickle.dumps(normalize(prices)))):
        assert result == (0, 2) and verify(TWINS, result).prices == (2, 0)


def test_labels_with_a_parameter():
    market = hzexact.ParametricMarket([["t", 0], [1, 0]], parameter="t", range="(0, 1)")
    assert verify(market, {"G2": 0, "G1": 2}, {"A2": HALVES[1], "A1": HALVES[0]})
    assert demand(market, {"G2": 0, "G1": 2}).at("1/2").agents[0].value == market.symbol / 2


def test_a_fraction_of_numpy_integers_does_not_overflow():
    assert exact(Fraction(np.int64(2**62), np.int64(3))) * 6 == 2**63


def test_names_that_run_together_lose_no_rule():
    market = Market([[1, 0], [1, 0]], agents=["x is free", "b"], goods=["a", "budget of x"])
    assert {v.condition for v in verify(market, allocation=[[1, 0], [0, 1]]).violations} == {"no prices"}


def test_irrationals():
    root = {"poly": [-2, 0, 1], "interval": [1, 2]}
    assert exact(root | {"decimal": "1.414"}) == exact(root | {"decimal": 2**0.5}) == exact("sqrt(2)")
    for call in (lambda: Algebraic("sqrt(2)"), lambda: exact(root | {"decimal": "1.732"})):
        with pytest.raises(InputError):
            call()
    digits = decimal.Context(prec=80).sqrt(2)
    expected = [format(digits, spec) for spec in (".40f", ".30e", ">30.20g", ".20%", ".3f")]
    with decimal.localcontext(prec=5, rounding=decimal.ROUND_UP):
        assert [format(exact(root), spec) for spec in (".40f", ".30e", ">30.20g", ".20%", ".3f")] == expected


def test_very_long_numbers_have_a_repr():
    big, digits = 10**5000, "0" * 4999
    market = Market([[big, 0], [big, 0]], [big, big], [big, big])
    verdict, draw = verify(market, [big, 0], [[big, 0], [0, big]]), lottery(market, [[big, 0], [0, big]])
    wanted, solution = demand(market, [2, 0]), hzexact.solve(market)
    results = [market, verdict, verdict.violations[0], verdict.envy[0], wanted, draw, draw[0], solution,
               solution.components[0], lp.maximize([1], [([1], "<=", big)])]  # fmt: skip
    assert all(digits in repr(result) for result in results) and digits in draw.to_json()
    assert json.loads(lottery(TWINS, HALVES).to_json())["lottery"][0]["probability"] == "1/2"
    assert eval(repr(TWINS), {"Market": Market, "Fraction": Fraction}) == TWINS

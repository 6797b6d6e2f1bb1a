"""Labels are matched, and a wrong type is refused."""

from fractions import Fraction

import numpy
import pytest

from hzexact import InputError, Market
from hzexact.reductions import (
    CNF,
    ThresholdGame,
    check_strategies,
    copies_for,
    decode_sat,
    decode_threshold,
    pad,
    sat_market,
    solve_sat,
    solve_threshold,
    sufficient_m,
    threshold_market,
    unpad,
)  # fmt: skip

EDGE, FORMULA, MARKET = ThresholdGame([1, 2], [(1, 2)]), CNF([[1, 2], [-1]]), Market([[1, 0], [1, 0]])


def test_prices_are_matched_by_label():
    prices = {"dummy": 0, "G[v,3]": 2, "G[v,2]": 1, "G[v,1]": "1/8"}
    assert decode_threshold(ThresholdGame(["v"], []), 2, prices).strategies == (Fraction(1, 2),)
    prices = {"G[x1,3]": "4/5", "G[x1,2]": "8/5", "G[x1,1]": 0, "G[c1]": 2, "G[c2]": 2, "dummy": 0}
    assert decode_sat(CNF([[1], [1]]), prices).values == (True,)
    prices = {"G2#1": 0, "G2#2": 0, "G1#1": 3, "G1#2": 2}
    assert unpad(MARKET, 2, prices, [["1/4"] * 4] * 4).prices == (2, 0)


@pytest.mark.parametrize("given", [{"x2": True, "x1": False}, {2: 1, 1: 0}, numpy.array([False, True])])
def test_assignments_as_people_hold_them(given):
    assert solve_sat(FORMULA, given).assignment.values == (False, True)


def test_a_game_from_arrays():
    assert ThresholdGame(numpy.array([1, 2]), numpy.array([[1, 2]])) == EDGE


def test_expanding_says_that_unsold_goods_lose_their_rule(caplog):
    pad(Market([[1, 0], [0, 0]], unsold=True), 2, expand=True)
    assert "ordinary agents" in caplog.text


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (CNF, [[[1, 2], [3]], 3]),
        (ThresholdGame, [[1, 2], [(1, 2)]]),
        (check_strategies, [EDGE, [1, 0], 0]),
        (copies_for, [MARKET, 2]),
        (decode_sat, [FORMULA, [0] * 9]),
        (decode_threshold, [EDGE, 2, [0] * 8, 0]),
        (lambda *given: pad(*given[:2], expand=given[2]), [MARKET, 2, False]),
        (lambda *given: unpad(*given[:4], eps=given[4]), [MARKET, 1, [2, 0], [[1, 0], [0, 1]], 0]),
        (lambda *given: solve_sat(*given[:2], time_limit=given[2]), [FORMULA, [0, 1], None]),
        (lambda game, m, kappa, near: solve_threshold(game, m, kappa=kappa, near=near), [EDGE, 2, 0, [1, 0]]),
        (sat_market, [FORMULA]),
        (sufficient_m, ["1/4"]),
        (threshold_market, [EDGE, 2]),
    ],
)
def test_each_argument_refuses_nonsense(function, arguments):
    function(*arguments)
    for k in range(len(arguments)):
        for nonsense in (object(), "nonsense", {"no": "such"}, [[[None]]], float("nan")):
            with pytest.raises(InputError):
                function(*arguments[:k], nonsense, *arguments[k + 1 :])


def test_a_node_may_not_have_two_strategies():
    with pytest.raises(InputError, match="2 times"):
        check_strategies(EDGE, {1: 1, "1": 0, 2: 0})

"""One market of a Construction, on which its formulas can be tried."""

from collections import Counter
from fractions import Fraction

import pytest
import sympy

from hzexact import InputError, Market, solve
from hzexact.reductions import ThresholdGame, threshold_market
from hzexact.symbolic import Construction, GadgetTable, gadget
from proofs._markets import threshold

FLOOR = Construction(
    {"floor": GadgetTable({"A": ("4*k", {"H": 1, "L": "1/2"})}, {"H": "k", "L": "k"})}, ["k >= 1", "r >= 0"], others="r"
)


@pytest.mark.parametrize(("s", "k"), [(3, 1), (7, 2), (10**30, 3)])
def test_a_formula_is_tried_against_solve(s, k):
    agents, goods = {"A": ("s", {"G": 1})}, {"G": "k"}
    (case,) = gadget(agents, goods, assuming="s > k > 0")
    market = Construction({"g": GadgetTable(agents, goods)}, "s > k >= 1").at({"s": s, sympy.Symbol("k"): k})
    (component,) = solve(market).components
    assert component.prices == (Fraction(s, k), 0)  # the s dollars all go to the k units
    assert case.prices["G"].subs({"s": s, "k": k}) == component.prices[0]


def test_copies_and_other_agents():
    market = FLOOR.at({"k": 2, "r": 2}, copies={"floor": 2}, others=[{"L #2": 1}, {"rest": "1/3"}])
    assert market == Market(
        [[1, "1/2", 0, 0, 0], [0, 0, 1, "1/2", 0], [0, 0, 0, 1, 0], [0, 0, 0, 0, "1/3"]],
        [8, 8, 1, 1],
        [2, 2, 2, 2, 10],
        ["A #1", "A #2", "others #1", "others #2"],
        ["H #1", "L #1", "H #2", "L #2", "rest"],
    )
    assert FLOOR.at({"k": 1, "r": 3}, others={"H": 1}) == Market(
        [[1, "1/2", 0], [1, 0, 0]], [4, 3], [1, 1, 5], ["A", "others"], ["H", "L", "rest"]
    )


def groups(market):
    """Each group's size, and its utilities with the supplies of those goods. Names and order play no part."""
    rows = (sorted((u, s) for u, s in zip(row, market.supplies, strict=True) if u) for row in market.utilities)
    return Counter(zip(market.demands, map(tuple, rows), strict=True)), sorted(market.supplies)


def test_ends_levels_and_degrees_give_the_market_of_section_3():
    edges = [(1, 2), (2, 3), (1, 3)]
    path = threshold().at({"m": 2}, copies={"v": 3, "e": [{"out": u, "in": v} for u, v in edges]})
    assert groups(path) == groups(threshold_market(ThresholdGame([1, 2, 3], edges), 2))
    assert groups(threshold().at({"m": 2})) == groups(threshold_market(ThresholdGame([1, 2], [(1, 2)]), 2))


@pytest.mark.parametrize(
    ("values", "options", "words"),
    [
        ({"k": 1}, {}, 'needs the key "r"'),
        ({"k": 1, "r": 0, "t": 1}, {}, "unknown key 't'"),
        ({"k": 0, "r": 0}, {}, "assumes that k >= 1"),
        ({"k": "3/2", "r": 0}, {}, "the supply of H is 3/2"),
        ({"k": 1, "r": "1/2"}, {}, "other agents is 1/2"),
        ({"k": 1, "r": 0}, {"copies": {"floor": 0}}, "at least one copy"),
        ({"k": 1, "r": 1}, {"others": {"H": 2}}, "from 0 to 1"),
        ({"k": 1, "r": 1}, {"others": {"X": 1}}, "unknown key 'X'"),
        ({"k": 1, "r": 1}, {"others": [{}, {}]}, "found 2 agents"),
    ],
)
def test_what_is_no_market_of_the_family_is_refused(values, options, words):
    with pytest.raises(InputError, match=words):
        FLOOR.at(values, **options)


@pytest.mark.parametrize(
    ("edges", "words"),
    [
        ([{"out": 1, "in": 1}], "must all differ"),
        ([{"out": 1, "in": 3}], "no copy 3 of v"),
        ([{"out": 1, "in": 2}] * 4, r"copy 1 of v: the construction assumes that degree\[out\] <= 3"),
        (1, "e has ends"),
    ],
)
def test_so_are_wrong_attachments(edges, words):
    with pytest.raises(InputError, match=words):
        threshold().at({"m": 2}, copies={"v": 2, "e": edges})


def test_goods_may_not_outnumber_agents():
    with pytest.raises(InputError, match="5 goods for 1 agents"):
        Construction({"g": GadgetTable({"A": (1, {"G": 1})}, {"G": 5})}).at()

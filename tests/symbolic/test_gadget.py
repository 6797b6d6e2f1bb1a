"""Gadgets, against `solve`, the verifier and z3 at sampled values, and against formulas worked out on paper."""

import json
import pickle
import random
import runpy
from itertools import product
from pathlib import Path

import pytest
import sympy
import z3
from sympy import Eq, Rational

import hzexact
from hzexact import InputError, Market, exact, solve, verify
from hzexact.symbolic import example, gadget, prove

from .oracle import satisfiable

t, y = sympy.symbols("t y")


def closed(utilities, demands, supplies, assuming=(), cheapest=False):
    agents = {f"A{i}": (size, row) for i, (size, row) in enumerate(zip(demands, utilities, strict=True))}
    return gadget(agents, supplies, outside_goods={}, assuming=assuming, cheapest=cheapest)


def cases_with(cases, values, prices):
    """By the formulas and the conditions alone."""
    same = [[Eq(a, b, evaluate=False) for a, b in zip(case.prices.values(), prices, strict=True)] for case in cases]
    return [case for case, rest in zip(cases, same, strict=True) if example([values, case.condition, rest]) is not None]


def random_market(seed):
    rng = random.Random(seed)
    utilities = [[sympy.S(rng.choice([0, 0, 1, 2, 3, t])) for _ in range(3)] for _ in range(2)]
    utilities[0][rng.randrange(3)] = t
    return utilities, rng.choice([[2, 2], [1, 3]]), rng.choice([[1, 2, 1], [1, 1, 2]])


@pytest.mark.parametrize("seed", [1, 2])
def test_a_closed_gadget_agrees_with_solve(seed):
    utilities, demands, supplies = random_market(seed)
    cheapest = seed % 2 == 1
    cases = closed(utilities, demands, supplies, "1/2 <= t <= 3", cheapest)

    def market(value):
        return Market([[u.xreplace({t: value}) for u in row] for row in utilities], demands, supplies)

    for case in cases:
        prices = [price.xreplace(case.example) for price in case.prices.values()]
        rows = [[amount.xreplace(case.example) for amount in row.values()] for row in case.allocation.values()]
        assert verify(market(case.example[t]), prices, rows, cheapest=cheapest)
    # Cases meet at the whole numbers, where t ties with another utility, and at the examples of the thin ones.
    for value in {*map(sympy.S, (1, 2, 3)), *(case.example[t] for case in cases)}:
        for component, good in product(solve(market(value), cheapest=cheapest).components, range(3)):
            reach = component.price_range(good)
            for prices in {reach.lowest.prices, reach.highest.prices}:
                if any(prices) or not cheapest:
                    assert len(cases_with(cases, {t: value}, prices)) == 1


def test_appendix_b_with_a_parameter():
    cases = closed([[t, 1, 0], [0, 1, t]], [2, 2], [1, 2, 1], ["0 < t < 1", "p_1 = 0"])
    found = {tuple(map(sympy.factor, case.prices.values())) for case in cases}
    assert found == {(0, 2, 0), (0, 4 / (t + 2), 4 * t / (t + 2))}
    assert all(case.condition is sympy.true and not case.unknowns for case in cases)
    for value in Rational(1, 100), Rational(1, 2), Rational(99, 100):
        solution = solve(Market([[value, 1, 0], [0, 1, value]], [2, 2], [1, 2, 1]))
        listed = {component.prices for component in solution.components if component.prices[0] == 0}
        assert listed == {tuple(exact(price.subs(t, value)) for price in prices) for prices in found}


def z3_clears(agents, left, outside, prices, leftovers):
    """Is there an allocation of optimal bundles at these prices?"""
    facts, everything = [], [*prices, *outside]
    shares = [z3.Reals([f"x{i}{j}" for j in range(len(everything))]) for i in range(len(agents))]

    def dot(weights, row):
        return z3.Sum([z3.RealVal(str(weight)) * share for weight, share in zip(weights, row, strict=True)])

    for (size, utilities), row in zip(agents, shares, strict=True):
        (hers,) = hzexact.demand(Market([utilities], [len(utilities)]), everything)
        facts += [*(share >= 0 for share in row), z3.Sum(row) == size, dot(everything, row) <= size]
        facts.append(dot(utilities, row) == z3.RealVal(str(size * hers.value)))
    for j, amount in enumerate(left):
        sold, amount = z3.Sum([row[j] for row in shares]), z3.RealVal(str(amount))
        facts.append(sold <= amount if leftovers and prices[j] == 0 else sold == amount)
    return satisfiable(*facts)


@pytest.mark.parametrize("seed", range(2))
def test_an_open_gadget_agrees_with_z3(seed):
    rng = random.Random(seed)
    agents = [(rng.randint(1, 3), [*(rng.randint(0, 3) for _ in range(3)), 0]) for _ in range(2)]
    leftovers = seed % 2 == 0
    cases = gadget(
        {f"A{i}": agent for i, agent in enumerate(agents)},
        [1, 2],
        outside_goods={"G3": 2, "G4": 0},
        outside_demand={"G2": y},
        assuming="0 <= y <= 2",
        leftovers=leftovers,
    )
    points = [(case.example[y], *(case.example[p] for p in cases.prices.values())) for case in cases]
    columns = [sorted({*column, *map(Rational, (0, 1, 2))}) for column in zip((0, 0, 0), *points, strict=True)]
    for taken, *prices in [*points, *rng.sample(list(product(*columns)), 8)]:
        expected = z3_clears(agents, [1, 2 - taken], [2, 0], prices, leftovers)
        assert len(cases_with(cases, {y: taken}, prices)) == expected


def test_a_quadratic_price_comes_as_a_radical():
    agents = {"A": (2, {"G1": 1}), "B": (1, {"G1": 2, "G2": 1})}
    (case,) = gadget(agents, [1], outside_goods={"G2": "t", "free": 0}, assuming="0 < t < 1/2")
    price = case.prices["G1"]
    # A mixes it with the free good and B with G2, so 2/p + (1 - t)/(p - t) = 1.
    assert prove([Eq(price, (3 + sympy.sqrt(9 - 8 * t)) / 2, evaluate=False)], "0 < t < 1/2")
    market = Market([[1, 0, 0], [2, 1, 0]], [2, 1], [1, 1, 1])
    wanted = hzexact.demand(market, [price.subs(t, Rational(1, 4)), "1/4", 0])
    assert 2 * wanted[0].bundles[0][0] + wanted[1].bundles[0][0] == 1


def test_outside_demand_may_depend_on_the_price():
    (case,) = gadget({"A": (2, [1])}, [1], outside_demand={"G1": "t/p_1"}, assuming="t > 0")
    assert case.prices["G1"] == t + 2


def test_a_claim_is_refuted_by_an_equilibrium():
    cases = gadget({"A": (2, ["t/(2 - t)", 1])}, [1, 1], assuming="0 < t < 1")
    assert cases.prove("p_1 <= t") and cases.example("p_1 > t") is None
    point = cases.prove("p_1 < t").point
    assert point[cases.prices["G1"]] == point[t] and exact(point[cases.allocation["A"]["G2"]]) == 1
    with pytest.raises(InputError, match="no equilibrium meets"):
        cases.prove("p_1 = 7", assuming="p_2 < 1")


PAIR = {"A": (2, {"G1": "1/2", "G2": 1})}, {"G1": 1, "G2": 1}


@pytest.mark.parametrize("limit", [None, 60])
def test_a_root_in_one_branch_says_nothing_of_the_other(limit):
    s = sympy.Symbol("s")
    bound = sympy.Piecewise((Rational(1, 2), s < 0), (sympy.sqrt(s) / 10, True))
    cases = gadget(*PAIR, outside_demand={"G2": y}, assuming=["-1 <= s <= 1", y >= 0, y <= bound], time_limit=limit)
    for copy in cases, pickle.loads(pickle.dumps(cases)):
        assert copy.prove("s >= 0", time_limit=limit).point[s] < 0
        assert copy.prove("y <= sqrt(s)/10", "s >= 0", time_limit=limit)


def test_a_printed_condition_is_right_where_its_root_is_not_real():
    # A buys all of G1 at the price 2, so the assumption holds just where s < 0 or s >= 4.
    (case,) = gadget({"A": (2, [1])}, [1], assuming="s < 0 or p_1 <= sqrt(s)")
    assert prove(sympy.Equivalent(case.condition, sympy.Or(*sympy.sympify(["s < 0", "s >= 4"]))))
    assert [bool(case.condition.subs("s", value)) for value in (-1, 1, 4)] == [True, False, True]


@pytest.mark.parametrize("name", ["p_3", "p[free]"])
def test_an_outside_good_has_its_given_price(name):
    (case,) = cases = gadget(*PAIR, assuming=[f"p_1 <= {name}"])
    assert case.prices == {"G1": 0, "G2": 2}
    assert cases.prove(f"{name} = 0") and cases.example(f"{name} > 0") is None


def test_prices_and_totals_by_name():
    cases = gadget({"Ann B": (2, {"G[v,1]": 1})}, {"G[v,1]": 1}, outside_goods={"free": 0, "dear": "p_3"})
    assert cases.prove(["p[G[v,1]] = p_1", "x[Ann B,free] = x_1_2", "p[dear] = p_3 >= 0"])
    with pytest.raises(InputError, match=r"no price, total or value p\[cheap\]"):
        cases.example("p[cheap] = 1")


def test_a_declaration_outlives_the_call():
    n = sympy.Symbol("n", even=True)
    cases = gadget({"A": (n, [1])}, [1])  # p_1 = n, unless n = 1
    assert [case.example[n] % 2 for case in cases] == [0]
    assert cases.prove("p_1 >= 2 and p_1 != 3", time_limit=60)


def test_a_gadget_that_cannot_clear_has_no_cases():
    cases = gadget({"A": (1, [1])}, [2])
    assert len(cases) == 0 and str(cases) == "0 cases"
    (case,) = gadget({"A": (1, [1])}, [2], leftovers=True)
    assert case.prices == {"G1": 0}


def test_the_example(capsys):
    runpy.run_path(str(Path(__file__).parents[2] / "examples" / "gadget.py"))
    out = capsys.readouterr().out
    assert "n >= 3: Refuted" in out and "n >= 4: Proved" in out


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (({}, [1]), {}, "agents"),
        (({"A": [1, 2, 3]}, [1]), {}, "a pair"),
        (({"A": (1, {"G7": 1})}, [1]), {}, "no good 'G7'"),
        (({"A": (0, [1])}, [1]), {}, "must be > 0"),
        (({"A": (1, [1])}, [1]), {"assuming": sympy.sqrt(sympy.Symbol("p_1")) < t}, "under a root"),
        (({"A": (1, ["p_2"])}, [1]), {}, "rename your symbol"),
        (({"A": (1, [1])}, [1]), {"assuming": "p_1 < p_3"}, "no price, total or value p_3"),
        (({"A": (1, [1])}, [1]), {"assuming": "x_2_1 > 0"}, "no price, total or value x_2_1"),
        (({"A": (1, [1])}, [1]), {"assuming": sympy.Symbol("p_2", positive=True) < t}, "without declarations"),
        (({"A": (1, [1])}, [1]), {"leftovers": "no"}, "True or False"),
        (({"A": (1, [1])}, [1]), {"time_limit": "1"}, "seconds"),
        (({"A": (1, [1])}, []), {}, "at least one good"),
        (({"A": (1, ["p_1"])}, [1]), {}, "rename your symbol"),
        (({"A": (1, [1])}, [1]), {"outside_goods": {"G1": 0}}, "also one of the goods"),
        (({"A": (1, [1])}, [1]), {"outside_goods": {"free": -1}}, "must be >= 0"),
        (({"A": (1, [1])}, [1]), {"outside_demand": {"free": 1}}, "not one of the gadget's goods"),
    ],
)
def test_bad_input(arguments, options, message):
    with pytest.raises(InputError, match=message):
        gadget(*arguments, **options)


def test_results_as_json_and_latex():
    cases = gadget({"A": (2, [1])}, [1], outside_demand={"G1": y}, assuming="0 <= y <= 1/2", time_limit=60)
    data = json.loads(cases.to_json())
    assert data["assuming"] == ["0 <= y <= 1/2"] and data["cases"][0]["prices"] == {"G1": "2/(1 - y)"}
    assert json.loads(cases.prove("p_1 <= 3", time_limit=60).to_json())["holds"] is False
    assert r"assuming $0 \le y \le \frac{1}{2}$" in cases.to_latex()

"""The public functions, methods and results, found from `__all__`, with a small call of each.

A sample takes a function `n`, through which it passes one of its numbers, so that a test can choose that number's type.
"""

import dataclasses
import inspect
import json
from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cache
from importlib import import_module
from pathlib import Path

from matplotlib.figure import Figure

from hzexact import Market, ParametricMarket, catalog, lottery, solve, symbolic, verify
from hzexact.reductions import CNF, ThresholdGame, sat_market, threshold_market
from tests.surface import MODULES

NAMES = {
    f"{module.__name__}.{name}".removeprefix("hzexact."): getattr(module, name)
    for module in map(import_module, MODULES)
    for name in module.__all__
}
CLASSES = {name: value for name, value in NAMES.items() if inspect.isclass(value) and not issubclass(value, Exception)}
METHODS = {
    f"{name}.{method}": function
    for name, kind in CLASSES.items()
    for method, function in inspect.getmembers(kind, inspect.isfunction)
    if function.__module__.startswith("hzexact")
    and not method.startswith("_")
    and method not in ("to_json", "to_latex")
}
RESULTS = {
    name: kind for name, kind in CLASSES.items() if dataclasses.is_dataclass(kind) and kind is not symbolic.GadgetTable
}
CONSTRUCTORS = {
    name: kind
    for name, kind in CLASSES.items()
    if name != "Algebraic" and not (dataclasses.is_dataclass(kind) and kind.__dataclass_params__.init)
}
CALLABLES = {name: value for name, value in NAMES.items() if inspect.isfunction(value)} | CONSTRUCTORS | METHODS

TWINS = Market([[1, 0], [1, 0]], agents=["Ann", "Bo"], goods=["Attic", "Den"])
HALVES = [["1/2", "1/2"], ["1/2", "1/2"]]
WITH_T = ParametricMarket([[1, 1], [0, "t"]], parameter="t", range="(0, 1)", goods=["Attic", "Den"])
GAME, CLAUSE = ThresholdGame(["u", "v"], [("u", "v")]), CNF([(1, 2, 3), (-1, 2, 3)])
TABLE = symbolic.GadgetTable({"A": ("2*k", {"G": 1})}, {"G": "k"})


def _shares(n):
    return [[n("1/3"), "2/3"], ["2/3", "1/3"]]


def _candidate(n):
    return {"prices": [n(2), 0], "allocation": HALVES}


def _program(n):
    return {"objective": [n("1/3"), -1], "constraints": [([1, 1], "<=", 1)], "free": []}


def _argument():
    return symbolic.Argument("Budget", "cost[any] <= 2", "eps <= 1")


def _file(name, content):
    """In the test's own folder, where it has gone."""
    Path(name).write_text(content)
    return name


@cache
def _owner(name):
    """What a method is called on."""
    return {
        "Market": lambda: TWINS,
        "ParametricMarket": lambda: WITH_T,
        "Solution": lambda: solve(Market([[1, 1], [1, 0]])),
        "Component": lambda: _owner("Solution").components[0],
        "Lottery": lambda: lottery(TWINS, HALVES),
        "Regimes": lambda: solve(WITH_T),
        "Regime": lambda: _owner("Regimes").regimes[0],
        "symbolic.GadgetCases": lambda: symbolic.gadget({"A": ("s", {"G": 1})}, {"G": 1}, assuming="1 < s < 3"),
        "symbolic.Construction": lambda: symbolic.Construction({"g": TABLE}, "k >= 1", others=1),
    }[name]()


SAMPLES = {
    "Market": lambda n: {"utilities": [[n("1/3"), 1], [1, 0]]},
    "Market.values": lambda n: {"allocation": _shares(n)},
    "Market.welfare": lambda n: {"allocation": _shares(n)},
    "ParametricMarket": lambda n: {"utilities": [[n("1/3"), "t"], [1, 0]], "parameter": "t", "range": "(0, 1)"},
    "ParametricMarket.at": lambda n: {"value": n("1/3")},
    "Regime.contains": lambda n: {"value": n("1/3")},
    "Regime.text": lambda n: {"name": "t"},
    "Regimes.at": lambda n: {"value": n("1/3")},
    "Component.contains": lambda n: {"prices": [n("1/3"), 0]},
    "Solution.locate": lambda n: {"prices": [n("1/3"), 0]},
    **{f"{kind}.price_range": lambda n: {"good": 0} for kind in ("Component", "Solution")},
    **{f"{kind}.value_range": lambda n: {"agent": 0} for kind in ("Component", "Solution")},
    **dict.fromkeys(["Component.welfare_range", "Solution.welfare_range", "Component.unnormalized"], lambda n: {}),
    "Solution.to_smtlib": lambda n: {},
    "Lottery.draw": lambda n: {"seed": 7},
    "balance": lambda n: {"utilities": [[n("1/3"), 1]]},
    "census": lambda n: {"agents": 1, "goods": 2, "values": [0, n("1/3")]},
    "demand": lambda n: {"market": TWINS, "prices": [n("7/3"), 0]},
    "exact": lambda n: {"value": n("1/3")},
    "extremes": lambda n: {"market": Market([[1]]), "formula": "p_1", "eps": n("1/3")},
    "find": lambda n: {"market": TWINS, "eps": n("1/3")},
    "lottery": lambda n: {"market": TWINS, "allocation": _shares(n)},
    "normalize": lambda n: {"prices": [n("1/3"), 2]},
    "prove": lambda n: {"market": TWINS, "claim": "p[Attic] < 1", "eps": n("1/30")},
    "read_market": lambda n: {"source": _file("m.csv", "1,0\n0,1\n"), "demands": [n("1/3"), "5/3"]},
    "read_solution": lambda n: {"source": _file("s.json", _owner("Solution").to_json())},
    "rescale": lambda n: {"prices": [2, 0], "factor": n("1/3")},
    "score": lambda n: {"rankings": [["a"]], "goods": ["a", "b"], "omitted": n("1/3")},
    "solve": lambda n: {"market": TWINS},
    "verify": lambda n: {"market": TWINS, "prices": [2, 0], "allocation": _shares(n)},
    "catalog.describe": lambda n: {"name": "braverman"},
    "catalog.load": lambda n: {"name": "braverman"},
    "catalog.names": lambda n: {},
    "lp.maximize": _program,
    "lp.minimize": _program,
    "plot.agent": lambda n: {"market": TWINS, "prices": [n("7/3"), 0], "agent": "Bo", "ax": _axes()},
    "plot.allocation": lambda n: {"market": TWINS, "allocation": _shares(n), "ax": _axes()},
    "plot.prices": lambda n: {"solution": _owner("Solution"), "ax": _axes()},
    "reductions.CNF": lambda n: {"clauses": [(1, 2, 3)]},
    "reductions.ThresholdGame": lambda n: {"nodes": ["u", "v"], "edges": [("u", "v")]},
    "reductions.check_strategies": lambda n: {"game": GAME, "strategies": [n("1/3"), 1]},
    "reductions.copies_for": lambda n: {"market": TWINS, "exponent": n("5/3")},
    "reductions.decode_sat": lambda n: {"formula": CLAUSE, "prices": _prices(sat_market(CLAUSE), n)},
    "reductions.decode_threshold": lambda n: {"game": GAME, "m": 2, "prices": _prices(threshold_market(GAME, 2), n)},
    "reductions.pad": lambda n: {"market": TWINS, "copies": n(2)},
    "reductions.read_cnf": lambda n: {"source": _file("f.cnf", "p cnf 3 1\n1 2 3 0\n")},
    "reductions.read_game": lambda n: {"source": _file("g.json", GAME.to_json())},
    "reductions.sat_market": lambda n: {"formula": CLAUSE},
    "reductions.solve_sat": lambda n: {"formula": CLAUSE},
    "reductions.solve_threshold": lambda n: {"game": GAME, "m": 2, "kappa": n("1/3")},
    "reductions.sufficient_m": lambda n: {"kappa": n("1/3")},
    "reductions.threshold_market": lambda n: {"game": GAME, "m": n(2)},
    "reductions.unpad": lambda n: {"market": TWINS, "copies": 1, **_candidate(n)},
    "symbolic.Argument": lambda n: {"name": "Budget", "conclusion": "cost[any] <= 2"},
    "symbolic.Construction": lambda n: {"gadgets": {"g": TABLE}, "assuming": "k >= 1", "others": n(2)},
    "symbolic.Construction.at": lambda n: {"values": {"k": n(2)}},
    "symbolic.GadgetCases.example": lambda n: {"condition": {"s": n("7/3")}},
    "symbolic.GadgetCases.extremes": lambda n: {"formula": "p_1", "assuming": {"s": n("7/3")}},
    "symbolic.GadgetCases.prove": lambda n: {"claim": "p_1 < 2", "assuming": {"s": n("7/3")}},
    "symbolic.demand": lambda n: {"utilities": [n("1/3"), 0], "prices": ["p", 0]},
    "symbolic.example": lambda n: {"condition": {"x": n("1/3")}},
    "symbolic.expand": lambda n: {"formula": n("1/3"), "symbol": "m", "order": 1},
    "symbolic.gadget": lambda n: {"agents": {"A": (n("7/3"), {"G": 1})}, "goods": {"G": "1/2"}},
    "symbolic.infimum": lambda n: {"formula": n("1/3")},
    "symbolic.prove": lambda n: {"claim": "x > 1", "assuming": {"x": n("1/3")}},
    "symbolic.supremum": lambda n: {"formula": n("1/3")},
    "testing.assert_always": lambda n: {"market": Market([[1]]), "claim": "p_1 < 1", "eps": n("1/3")},
    "testing.assert_equilibrium": lambda n: {"market": TWINS, **_candidate(n)},
    "testing.assert_not_equilibrium": lambda n: {"market": TWINS, "prices": [n("1/3"), 0]},
    "testing.assert_solution": lambda n: {"market": TWINS, "best_welfare": n(1)},
    "testing.check": lambda n: {},
    "testing.markets": lambda n: {},
}
STEPS = {name for name in METHODS if name.startswith("symbolic.Argument.")}  # they take facts, and have their own tests


@cache
def _axes():
    return Figure().add_subplot()


def _prices(market, n):
    return [0, n("1/3"), *[2] * (len(market.goods) - 2)]


def call(name, n=Fraction, /, **changes):
    """The sample's result, with some of its arguments changed."""
    arguments = SAMPLES[name](n) | changes
    if name == "testing.check":
        expected = json.dumps({"utilities": [[1]], "expect": {"components": 2}})
        return NAMES[name](arguments.pop("paths", _file("e.json", expected)), **arguments)
    result = CALLABLES[name](*([_owner(name.rpartition(".")[0])] if name in METHODS else []), **arguments)
    return tuple(result) if isinstance(result, Iterator) else result


def attributes(result):
    """Its public fields and properties, by name."""
    names = {*dir(result), *(field.name for field in dataclasses.fields(result))}
    found = {name: getattr(result, name) for name in sorted(names) if not name.startswith("_")}
    return {name: value for name, value in found.items() if not inspect.ismethod(value)}


def within(value):
    """It, and all that a user can reach from it."""
    yield value
    if dataclasses.is_dataclass(value):
        value = attributes(value)
    if isinstance(value, Mapping | tuple | list):
        for part in value.values() if isinstance(value, Mapping) else value:
            yield from within(part)


def further_results():
    """Kinds of result that no sample gives."""
    proof = _argument()
    with proof.suppose("eps < 1/2") as case:
        proof.step("2*eps < 1", case)
    return [
        proof.qed(proof.hypotheses, proof.definition("budget", "any")),
        NAMES["prove"](WITH_T, "t < 1/2"),
        NAMES["prove"](WITH_T, "t < 2"),
        NAMES["demand"](WITH_T, [0, "1 + t"]),
        verify(WITH_T, [2, 0], [[0, 1], [1, 0]]),
        verify(WITH_T, allocation=[[0, 1], [1, 0]]),
        verify(TWINS, [0, 0], [[1, 0], [0, 1]]),
        solve(catalog.load("irrational")),
        NAMES["lp.maximize"]([1], [([1], "<=", -1)]),
    ]

"""Each row and each sentence of docs/guarantees.md.

Where the page says that something was checked, a test spoils what is checked, and the answer must not be given.
"""

import dataclasses
import json
import random
import re
import subprocess
import sys
from fractions import Fraction
from itertools import combinations, product
from pathlib import Path

import pytest
import sympy
import z3

import hzexact
from benchmarks import peer
from hzexact import (
    InputError,
    InternalError,
    Market,
    NotFound,
    NotSettled,
    ParametricMarket,
    Violation,
    _lottery,
    catalog,
    census,
    demand,
    exact,
    extremes,
    find,
    lottery,
    lp,
    prove,
    solve,
    symbolic,
    verify,
)
from hzexact._cases import floors, split
from hzexact._core import conditions
from hzexact._core import demand as core_demand
from hzexact._core import verify as core_verify
from hzexact._lp import program
from hzexact.audit import audit
from tests.core.test_reasons import optimum

PAGE = (Path(__file__).parents[2] / "docs" / "guarantees.md").read_text(encoding="utf-8")
INTRODUCTION, DISCONNECTED, INDIFFERENT = map(catalog.load, ("introduction", "disconnected", "indifferent"))
TWINS, HALVES = Market([[1, 0], [1, 0]]), [["1/2", "1/2"], ["1/2", "1/2"]]
WITH_T = ParametricMarket([["t", 1, 0], [0, 1, "t"]], [2, 2], [1, 2, 1], parameter="t", range="(0, 1)")
TINY = Fraction(1, 10**40)
TESTED_ROWS = set()


def row(opening):
    TESTED_ROWS.add(opening)
    return lambda test: test


def test_each_row_of_the_page_has_a_test():
    table = PAGE[PAGE.index("| Result |") : PAGE.index("## The core")]
    assert set(re.findall(r"^\| (.*?) \|", table, re.MULTILINE)) - {"Result"} == TESTED_ROWS


def dot(left, right):
    return sum(a * b for a, b in zip(left, right, strict=True))


def failures(market, p, x, eps=0, cheapest=False):
    """Definitions 2.1 and 2.3 of the paper: by how much each condition fails, for prices whose least is 0."""
    found = {}
    for good, supply, column in zip(market.goods, market.supplies, zip(*x, strict=True), strict=True):
        found["supply", None, good] = abs(sum(column) - supply)
    for agent, size, u, held in zip(market.agents, market.demands, market.utilities, x, strict=True):
        found["demand", agent, None] = abs(sum(held) - size)
        found |= {("negative share", agent, good): -share for good, share in zip(market.goods, held, strict=True)}
        (best, least), cost = optimum(u, p), dot(p, held) / size
        excesses = {"budget": cost - 1, "optimality": best - dot(u, held) / size}
        excesses["cheapest"] = cost - least if cheapest and least < 1 else 0
        found |= {(name, agent, None): excess for name, excess in excesses.items() if excess > eps}
    return {key: amount for key, amount in found.items() if amount > 0}


def nudged_equilibria():
    """Equilibria of small markets, as they are, and with a price or some shares moved by very little or by much."""
    rng = random.Random(0)
    for market in INTRODUCTION, DISCONNECTED, INDIFFERENT:
        for member, step in product(solve(market).components, [0, TINY, -TINY, Fraction(1, 7)] * 2):
            p, x = list(member.prices), [list(held) for held in member.allocation]
            (i, k), (j, h) = rng.sample(range(len(x)), 2), rng.sample(range(len(p)), 2)
            moves = [(i, j, 1), (k, j, -1), (k, h, 1), (i, h, -1)][: rng.choice([0, 1, 4])]
            for agent, good, sign in moves:
                x[agent][good] += sign * step
            if not moves and max(p) > 0:
                p[p.index(max(p))] += step
            yield market, p, x, {"eps": rng.choice([0, TINY, Fraction(1, 10)]), "cheapest": rng.random() < 0.5}


@row("`verify` holds")
@row("`verify` refutes")
def test_a_verdict_lists_just_the_conditions_that_fail_with_their_amounts():
    seen = set()
    for market, p, x, options in nudged_equilibria():
        verdict, expected = verify(market, p, x, **options), failures(market, p, x, **options)
        assert {(own.condition, own.agent, own.good): own.amount for own in verdict.violations} == expected
        assert verdict.holds == (not expected)
        seen |= {condition for condition, _, _ in expected} or {"holds"}
    assert seen >= {"holds", "supply", "demand", "negative share", "budget", "optimality"}


def test_the_multipliers_of_half_a_candidate_add_up_to_a_contradiction():
    """At the prices (3/2, 0) each twin must get 2/3, the most that she can afford."""
    a, b, c, d = shares = sympy.symbols("a b c d")
    price = sympy.Rational(3, 2)
    at_most_0 = {"budget of A1": price * a - 1, "budget of A2": price * c - 1}
    at_least_0 = {"value of A1": a - 1 / price, "value of A2": c - 1 / price}
    zero = {"supply of G1": a + c - 1, "supply of G2": b + d - 1, "demand of A1": a + b - 1, "demand of A2": c + d - 1}
    multipliers = dict(verify(TWINS, [price, 0]).violations[0].certificate)
    assert all(multipliers.get(name, 0) >= 0 for name in at_most_0)
    assert all(multipliers.get(name, 0) <= 0 for name in at_least_0)
    total = sympy.Poly(sum(y * (at_most_0 | at_least_0 | zero)[name] for name, y in multipliers.items()), *shares)
    assert total.coeff_monomial(1) > 0 and min(total.coeffs()) > 0  # but it should be at most 0


@pytest.mark.parametrize(
    "question",
    [
        lambda: verify(TWINS, ["3/2", 0]),
        lambda: verify(TWINS, allocation=[[1, 0], [0, 1]]),
        lambda: lp.maximize([1, 1], [([2, 1], "<=", 1), ([1, 3], "<=", 1)]),
        lambda: lp.minimize([1], [([1], "<=", -1)]),
    ],
)
@pytest.mark.parametrize("factor", [0, -1])
def test_wrong_multipliers_of_the_simplex_method_are_caught(question, factor, monkeypatch):
    def spoiled(*problem):
        result = honest(*problem)
        return dataclasses.replace(result, multipliers=tuple(factor * y for y in result.multipliers))

    honest = program._simplex
    question()
    monkeypatch.setattr(program, "_simplex", spoiled)
    with pytest.raises(InternalError):
        question()


@row("`demand`, `lp`")
@pytest.mark.parametrize("error", [TINY, -TINY])
@pytest.mark.parametrize(("market", "prices"), [(INTRODUCTION, [2, 1, 0]), (TWINS, [0, 0]), (WITH_T, [0, "2 + t", 3])])
def test_a_wrong_value_of_demand_is_caught(market, prices, error, monkeypatch):
    def spoiled(*question):
        return (own._replace(value=own.value + error) for own in honest(*question))

    honest = core_demand.optima
    demand(market, prices)
    monkeypatch.setattr(core_demand, "optima", spoiled)
    with pytest.raises(InternalError, match="dual"):
        demand(market, prices)


def test_an_affordable_bundle_that_is_not_optimal_is_caught_by_its_dual(monkeypatch):
    monkeypatch.setattr(core_demand, "optima", lambda *_: iter([(Fraction(0), {1: Fraction(1)})] * 2))
    with pytest.raises(InternalError, match="dual"):
        demand(TWINS, ["1/2", 0])


def test_the_dual_of_demand_is_feasible_and_has_the_value():
    for market, p, _, _ in nudged_equilibria():
        for own, u in zip(demand(market, p), market.utilities, strict=True):
            assert own.alpha >= 0 and all(
                own.alpha * price + own.mu >= worth for price, worth in zip(p, u, strict=True)
            )
            assert {own.alpha + own.mu, *(dot(u, bundle) for bundle in own.bundles)} == {own.value, optimum(u, p)[0]}


@pytest.fixture
def reject(monkeypatch):
    """Makes the verifier reject one equilibrium, and no other."""
    honest = conditions.agent_defects

    def just(equilibrium):
        def defects(market, prices, allocation, cheapest):
            yield from honest(market, prices, allocation, cheapest)
            if (prices, allocation) == (equilibrium.prices, equilibrium.allocation):
                yield conditions.Defect(Violation("budget"))

        monkeypatch.setattr(core_verify, "agent_defects", defects)

    return just


def member_at_a_point():
    market = ParametricMarket([["t", 0], [1, 0]], parameter="t", range="[1, 1]")
    member = solve(market).regimes[0].components[0]
    return dataclasses.replace(
        member,
        prices=tuple(map(exact, member.prices)),
        allocation=tuple(tuple(map(exact, held)) for held in member.allocation),
    )


@row("A member of a component; an end of a range; `find`")
@row("`prove` refutes; the witnesses of `extremes`; `verify --rounded` holds")
@pytest.mark.parametrize(
    ("market", "eps", "witness"),
    [
        (INTRODUCTION, 0, lambda: solve(INTRODUCTION).components[0]),
        (INTRODUCTION, 0, lambda: solve(INTRODUCTION).components[-1]),
        (INDIFFERENT, 0, lambda: solve(INDIFFERENT).welfare_range().lowest),
        (INDIFFERENT, 0, lambda: solve(INDIFFERENT).components[0].price_range(0).highest),
        (TWINS, 0, member_at_a_point),
        (INTRODUCTION, 0, lambda: prove(INTRODUCTION, "p_1 = 2").counterexample),
        (TWINS, Fraction(1, 50), lambda: prove(TWINS, "p_1 > 1.99", eps="1/50").counterexample),
        (WITH_T.at("1/2"), 0, lambda: prove(WITH_T, "p_2 < 2", assuming="t = 1/2").counterexample),
        (INTRODUCTION, 0, lambda: extremes(INTRODUCTION, "p_1").lowest),
        (INTRODUCTION, 0, lambda: extremes(INTRODUCTION, "p_1").highest),
        (INTRODUCTION, 0, lambda: verify(INTRODUCTION, ["2.727", "0.273", 0], rounded=True)),
    ],
)
def test_a_witness_has_passed_the_verifier(market, eps, witness, reject):
    found = witness()
    assert not failures(market, found.prices, found.allocation, eps)
    reject(found)
    with pytest.raises(InternalError):
        witness()


def test_find_returns_nothing_that_the_verifier_rejects(reject):
    found = find(TWINS)
    assert not failures(TWINS, found.prices, found.allocation, cheapest=True)
    reject(found)  # the only one
    with pytest.raises(NotFound):
        find(TWINS)


def test_a_witness_meets_its_condition_exactly():
    """The two equilibria of the paper's introduction have p_1 = 2 and p_1 = 30/11."""
    assert prove(INTRODUCTION, "p_1 < 30/11").counterexample.prices[0] == Fraction(30, 11)
    assert prove(INTRODUCTION, "p_2 > 1", assuming="p_1 <= 2").counterexample.prices == (2, 1, 0)
    assert verify(INTRODUCTION, ["2.727", "0.273", 0], rounded=True).prices[2] == 0


@row("`lottery`")
@pytest.mark.parametrize("spoil", [{"probability": Fraction(1, 3)}, {"assignment": ((1, 0), (0, 1))}])
def test_a_wrong_lottery_is_caught(spoil, monkeypatch):
    outcomes = lottery(TWINS, HALVES)
    assert {(own.probability, own.assignment[0]) for own in outcomes} == {(0.5, (1, 0)), (0.5, (0, 1))}
    monkeypatch.setattr(_lottery, "Outcome", lambda *own: dataclasses.replace(type(outcomes[0])(*own), **spoil))
    with pytest.raises(InternalError, match="lottery"):
        lottery(TWINS, HALVES)


@row("`complete`")
@pytest.mark.parametrize("market", [INTRODUCTION, INDIFFERENT, Market([[2, 1, 0], [1, 2, 0]], [1, 2])])
def test_a_complete_list_is_what_z3_finds_and_its_components_do_not_touch(market):
    solution = solve(market)
    assert solution.complete and peer.compare(solution, 30) == ("proved", "proved")
    for first, second in combinations(range(1, len(solution.components) + 1), 2):
        solver = z3.SolverFor("QF_NRA")
        solver.from_string(f"{solution.to_smtlib()}(assert (and component_{first} component_{second}))")
        assert solver.check() == z3.unsat  # and they are closed


@row("`components_proved`")
def test_a_count_that_is_not_proved_is_a_lower_bound_with_exit_code_0(cli, monkeypatch):
    solution = solve(DISCONNECTED)
    assert solution.components_proved and len(solution.components) == 3  # Appendix B
    monkeypatch.setattr(split, "connected_groups", lambda cells: [[], []])
    monkeypatch.setattr(floors, "_descended", lambda region, leaf: None)
    ran = cli("solve", "indifferent")
    assert ran.code == 0 and "complete: at least 1 component" in ran.out


@row("`audit` exits with 0")
@row("`audit` exits with 3")
def test_what_audit_proves():
    solve(INTRODUCTION, certificate="proof.json")
    text = Path("proof.json").read_text()
    code, words = audit(text)
    assert code == 0 and "exactly 2" in words

    def code_with(**changes):
        return audit(json.dumps(json.loads(text) | changes))[0]

    first, second = json.loads(text)["components"]
    false = first | {"prices": ["2", "1/2", "0"]}
    assert code_with(proof=[["engine"]]) == 3
    assert code_with(components=[false, second], proof=[["engine"]]) == 1  # a member is no equilibrium
    assert code_with(components=[first, first], proof=[["engine"]]) == 1  # two touch
    assert code_with(components=[first]) == 1  # an equilibrium is in none


def test_audit_needs_only_its_own_file_and_python():
    solve(TWINS, certificate="twins.json")
    alone = [sys.executable, "-IS", sys.modules[audit.__module__].__file__, "twins.json"]  # without site-packages
    assert subprocess.run(alone, capture_output=True).returncode == 0


@row("`prove` proves; the ends of `extremes`; `verify --rounded` refutes")
def test_no_equilibrium_breaks_what_is_proved():
    """The paper's introduction has just the prices (2, 1, 0) and (30/11, 3/11, 0)."""
    found = extremes(INTRODUCTION, "p_1 - p_2")
    assert (found.low, found.high) == (1, Fraction(27, 11))
    assert prove(INTRODUCTION, "p_1 = 2 or p_1 = 30/11") and not prove(INTRODUCTION, f"p_1 <= 30/11 - {TINY}")
    rounds = [verify(INTRODUCTION, prices, rounded=True).holds for prices in (["2.73", "0.27", 0], ["2.74", "0.27", 0])]
    assert rounds == [True, False]


@row("Dimensions, uniqueness, ranges, summaries")
def test_the_figures_of_a_curve_of_equilibria():
    """At (p, 0) with 1 <= p <= 2 the agent who wants G1 buys 1/p of it, and up to p = 1 all of it."""
    (curve,) = solve(Market([[1, 1], [1, 0]])).components
    assert (curve.price_dimension, curve.allocation_unique, curve.values_unique) == (1, False, False)
    assert [tuple(own) for own in (curve.price_range(0), curve.value_range(1))] == [(0, 2), (Fraction(1, 2), 1)]
    (point,) = solve(TWINS).components
    assert (point.price_dimension, point.values_unique, tuple(point.welfare_range())) == (0, True, (1, 1))


def test_an_incomplete_solution_gives_no_ranges_and_locates_only_what_it_has():
    whole = solve(INTRODUCTION)
    reached, missed = whole.components
    part = dataclasses.replace(whole, complete=False, components=(reached,), unsettled="stopped")
    assert part.locate(reached.prices) is reached and part.locate([1, 1, 0]) is None
    for question in part.welfare_range, lambda: part.price_range(0), lambda: part.locate(missed.prices):
        with pytest.raises(NotSettled):
            question()


@row("Regimes")
def test_regimes_cover_the_range_and_their_formulas_hold_up_to_their_ends():
    market = ParametricMarket([["t", 1], [1, 0]], parameter="t", range="[0, 2]")
    regimes = solve(market)
    assert regimes.complete and len(regimes.regimes) > 1
    for value in 0, TINY, Fraction(1, 2), 1 - TINY, 1, 1 + TINY, 2:
        (regime,) = (own for own in regimes if own.contains(value))
        for own in regime.components:
            p, *x = ([exact(entry.subs("t", value)) for entry in line] for line in (own.prices, *own.allocation))
            assert not failures(market.at(value), p, x)


@row("A census's `ruled out`")
def test_only_a_market_without_a_rational_equilibrium_is_ruled_out(monkeypatch):
    assert {entry.rational for entry in census(2, 2, [0, 1, 2])} == {"found"}
    only = catalog.load("irrational")  # its one equilibrium involves sqrt(17)
    monkeypatch.setattr(sys.modules[census.__module__], "Market", lambda *_, **__: only)
    assert next(census(1, 1, [0])).rational == "ruled out"


@row("`symbolic`, `proofs/`")
def test_a_symbolic_claim_and_a_step_are_decided_exactly():
    assert symbolic.prove("x + 1/x >= 2", "x > 0") and not symbolic.prove(f"x + 1/x >= 2 + {TINY}", "x > 0")
    proof = symbolic.Argument("Budget", "cost[any] <= 2", "eps <= 1")
    with pytest.raises(InputError, match="does not follow"):
        proof.step(f"cost[any] <= 2 - {TINY}", proof.hypotheses, proof.definition("budget", "any"))


def test_false_and_not_settled_have_different_exit_codes(cli):
    assert [cli("prove", "introduction", claim).code for claim in ("p_1 >= 2", "p_1 > 2")] == [0, 1]
    assert cli("prove", "introduction", "p_1 >= 2", "--time-limit", "1e-9").code == 3


def test_the_core_is_the_files_that_are_listed_and_imports_no_solver():
    package = Path(hzexact.__file__).parent
    assert all((package / name).exists() for name in re.findall(r"`(_\w+/(?:\w+\.py)?)`", PAGE))
    script = "import sys; from hzexact._core import completion, verify; print(*sys.modules)"
    loaded = set(
        subprocess.run(
            [sys.executable, "-c", script], capture_output=True, text=True, cwd=package.parent
        ).stdout.split()
    )
    engines = {f"hzexact.{name}" for name in ("_cases", "_path", "_claims", "_parametric", "_real", "symbolic")}
    assert "hzexact._core.verify" in loaded and not loaded & (engines | {"numpy", "sympy", "highspy", "z3"})

"""Markets, demand and the verifier."""

import dataclasses
import subprocess
import sys
from fractions import Fraction

import pytest
import z3
from hypothesis import given
from hypothesis import strategies as st

from benchmarks import markets, peer
from hzexact import InputError, Market, catalog, demand, exact, lp, normalize, rescale, verify

B = catalog.load("disconnected")
PRICES, SHARES = (0, "8/5", "4/5"), [["3/4", "5/4", 0], ["1/4", "3/4", 1]]
HALVES = [["1/2", "1/2"], ["1/2", "1/2"]]


def conditions(verdict):
    return {(v.condition, v.agent or v.good, v.amount) for v in verdict.violations}


def test_markets_are_immutable_and_groups_are_not_expanded():
    with pytest.raises(dataclasses.FrozenInstanceError):
        B.demands = (1, 1)
    big = 10**30
    market = Market(B.utilities, [2 * big, 2 * big], [big, 2 * big, big])
    assert verify(market, PRICES, [[exact(x) * big for x in row] for row in SHARES])
    assert market.welfare(verify(market, PRICES).allocation) == Fraction(23, 8) * big


def test_demand_in_appendix_b():
    first, second = demand(B, PRICES)
    assert (first.value, first.alpha, first.mu) == (Fraction(13, 16), Fraction(5, 16), Fraction(1, 2))
    assert first.suboptimality == (0, 0, Fraction(3, 4))
    assert set(second.bundles) == {tuple(map(exact, b)) for b in (["3/8", "5/8", 0], [0, "1/4", "3/4"])}


@given(
    st.lists(st.tuples(st.integers(0, 3), st.integers(0, 6).map(lambda k: Fraction(k, 2))), min_size=1, max_size=5),
    st.integers(0, 3),
)
def test_demand_agrees_with_every_bundle_of_one_or_two_goods(goods, free_utility):
    goods = [*goods, (free_utility, Fraction(0))]
    u, p = zip(*goods, strict=True)
    m = len(goods)
    corners = [tuple(Fraction(j == k) for j in range(m)) for k in range(m) if p[k] <= 1]
    for a, b in ((a, b) for a in range(m) for b in range(m) if p[a] < 1 < p[b]):
        dear = (1 - p[a]) / (p[b] - p[a])
        corners.append(tuple({a: 1 - dear, b: dear}.get(j, 0) for j in range(m)))
    worth = {c: sum(x * y for x, y in zip(c, u, strict=True)) for c in corners}
    market = Market([u], demands=[m])
    (own,) = demand(market, p)
    assert own.value == max(worth.values()) == own.alpha + own.mu and min(own.suboptimality) == 0 <= own.alpha
    assert sorted(own.bundles) == sorted(c for c in worth if worth[c] == own.value)
    short = [v for v in verify(market, p, [[1] * m]).violations if v.condition == "optimality"]
    assert [v.required for v in short] == [own.value] * (Fraction(sum(u), m) < own.value)
    assert all(worth[v.bundle] == own.value for v in short)


def test_every_violation_is_listed_with_its_witness():
    verdict = verify(B, (0, 2, 1), [[1, 0, 1], [-1, 2, 0]])
    assert conditions(verdict) == {
        ("supply", "G1", 1), ("demand", "A2", 1), ("negative share", "A2", 1), ("budget", "A2", 1),
        ("optimality", "A1", Fraction(1, 2)),
    }  # fmt: skip
    assert not verdict and verdict.least_eps is None and verdict.envy_free is None
    assert conditions(verify(Market([[1]]), [-1], [[1]])) == {("negative price", "G1", 1)}
    assert conditions(verify(Market([[1]]), [2], [[1]])) == {("budget", "A1", 1)}


def test_the_cheapest_rule_and_pareto_optimality():
    market = catalog.load("indifferent")
    plain, strict = (verify(market, (2, 0), HALVES, cheapest=cheapest) for cheapest in (False, True))
    assert plain and plain.envy_free and plain.pareto_optimal is False and plain.improvement == ((0, 1), (1, 0))
    assert conditions(strict) == {("cheapest", "A1", 1)} and strict.violations[0].bundle == (0, 1)
    (envy,) = verify(market, (1, 0), [[1, 0], [0, 1]]).envy
    assert (envy.agent, envy.envied, envy.amount) == ("A2", "A1", 1)


def test_eps_is_sharp_and_needs_normalized_prices():
    market, tiny = Market([[1, 0], [1, 0]]), Fraction(1, 10**100)
    dear = ("2.2", 0)  # half a unit costs 11/10
    assert verify(market, dear, HALVES).least_eps == Fraction(1, 10)
    assert verify(market, dear, HALVES, eps="0.1") and not verify(market, dear, HALVES, eps=Fraction(1, 10) - tiny)
    assert verify(market, ("3/2", "1/2"), HALVES)
    assert conditions(verify(market, ("3/2", "1/2"), HALVES, eps=1)) == {("not normalized", None, Fraction(1, 2))}


def test_relaxed_clearing_is_for_each_unit():
    market, shares = Market([[1, 0]], [20], [10, 10]), [[11, 9]]
    assert not verify(market, ("20/11", 0), shares, eps=1)
    assert verify(market, ("20/11", 0), shares, eps=1, relaxed=True).least_eps == Fraction(1, 10)
    # Alone, those prices do best by splitting the error: 10(1 + ε) is sold, and (1 + ε)/2 = 11/20 - ε.
    assert verify(market, ("20/11", 0), eps=1, relaxed=True).least_eps == Fraction(1, 30)


def test_prices_alone():
    assert verify(B, PRICES).allocation == tuple(tuple(map(exact, row)) for row in SHARES)
    assert verify(catalog.load("irrational"), [0, "(23-sqrt(17))/32", "(9+sqrt(17))/8", "(69-3*sqrt(17))/32"])
    verdict = verify(B, (1, 1, 1))
    (proof,) = verdict.violations
    assert proof.condition == "no allocation" and proof.certificate and verdict.allocation is None


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("cheapest", [False, True])
def test_halves_agree_with_z3(seed, cheapest):
    market = markets.grouped(2, seed, goods=3, values=3)
    p, x = peer.unknowns(market)
    n, m = 2, 3
    rows = [([int(k // m == i) for k in range(n * m)], "=", d) for i, d in enumerate(market.demands)]
    rows += [([int(k % m == j) for k in range(n * m)], "=", s) for j, s in enumerate(market.supplies)]
    flat = lp.maximize([u for row in market.utilities for u in row], rows).point
    even = [[d * s / sum(market.supplies) for s in market.supplies] for d in market.demands]
    trials = [(None, [flat[:m], flat[m:]]), (None, even), *((own, None) for own in [(0, 0, 0), (0, 1, 2), (2, 0, 0)])]
    for prices, shares in trials:
        solver = z3.Solver()
        known = zip(p, prices, strict=True) if prices else zip([*x[0], *x[1]], [*shares[0], *shares[1]], strict=True)
        solver.add(peer.definition(market, cheapest), *(a == peer.number(Fraction(b)) for a, b in known))
        assert verify(market, prices, shares, cheapest=cheapest).holds == (solver.check() == z3.sat)


def test_rescaling():
    assert rescale(PRICES, "1/2") == tuple(map(exact, ("1/2", "13/10", "9/10")))
    assert normalize(rescale(PRICES, "1/7")) == tuple(map(exact, PRICES)) and normalize([1, 1]) == (0, 0)
    assert verify(B, rescale(PRICES, "1/sqrt(2)"), SHARES)
    with pytest.raises(InputError, match="at most 1"):
        rescale(PRICES, 2)


def test_commands(cli, write):
    good = write({"prices": PRICES, "allocation": SHARES, "other": 1})
    assert (ran := cli("verify", "disconnected", good, "--json")).code == 0 and ran.json["violations"] == []
    ran = cli("verify", "disconnected", write({"prices": [0, 2, 1], "allocation": SHARES}), "--json")
    assert ran.code == 1 and not ran.json["holds"] and ran.json["violations"][0]["amount"] == "1/4"
    assert cli("demand", "disconnected", "--prices", "0,8/5,4/5", "--json").json["agents"][0]["value"] == "13/16"


def test_the_verifier_loads_no_solver_and_no_heavy_library(write):
    path = write({"prices": PRICES, "allocation": SHARES})
    program = (
        f"import sys; from hzexact._cli import run; run(['verify', 'disconnected', {str(path)!r}]); print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert "hzexact._core.verify" in loaded
    assert not {"sympy", "numpy", "hzexact._cases", "hzexact._real", "hzexact._path"} & set(loaded)


def test_a_half_that_was_found_is_named(cli, write):
    assert [verify(B, *given).found for given in ((PRICES, None), (None, SHARES), (PRICES, SHARES))] == [
        "allocation",
        "prices",
        None,
    ]
    assert "an allocation found" in cli("verify", "disconnected", write({"prices": PRICES})).out


def test_the_output_never_replaces_the_market(cli, write):
    path = write(B.to_json())
    assert cli("solve", path, "-o", path).code == 2 and path.read_text() == B.to_json()

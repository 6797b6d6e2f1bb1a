"""Why prices have no allocation, or an allocation no prices: each sentence is true, as z3 confirms."""

import dataclasses
import json
import random
import re
from fractions import Fraction
from itertools import product

import pytest
import sympy
import z3

from hzexact import Market, ParametricMarket, catalog, exact, verify
from hzexact._core import reasons
from hzexact._core.conditions import reason_for
from hzexact._core.reasons import Imbalance, Overspending, Unaffordable

TWINS = Market([[0, 1], [0, 1]])


def q(value):
    return z3.RealVal(str(value))


def impossible(*conditions):
    solver = z3.Solver()
    solver.add(*conditions)
    return solver.check() == z3.unsat


def optimum(u, p):
    """The best value and its least cost, from every bundle of one or two goods."""
    corners = [(u[j], p[j]) for j in range(len(p)) if p[j] <= 1]
    for a, b in product(range(len(p)), repeat=2):
        if p[a] < 1 < p[b]:
            corners.append((u[a] + (u[b] - u[a]) * (1 - p[a]) / (p[b] - p[a]), 1))
    best = max(value for value, _ in corners)
    return best, min(cost for value, cost in corners if value == best)


def check_imbalance(reason, market, prices, eps, relaxed, cheapest):
    x = z3.RealVector("x", len(prices))

    def total(weights):
        return z3.Sum([q(w) * share for w, share in zip(weights, x, strict=True)])

    def extreme(conditions):
        search = z3.Optimize()
        search.add(*conditions, *(share >= 0 for share in x))
        goal = search.maximize(counted) if reason.is_surplus else search.minimize(counted)
        assert search.check() == z3.sat
        return Fraction(str(goal.value()))

    counted = total([dict(reason.goods).get(good, 0) for good in market.goods])
    amounts = {}
    for agent, u, size in zip(market.agents, market.utilities, market.demands, strict=True):
        value, cost = optimum(u, prices)
        fits = [z3.Sum(x) == 1, total(prices) <= q((cost if cheapest else 1) + eps), total(u) >= q(value - eps)]
        amounts[agent] = size * extreme(fits)
    assert sum(amounts.values()) == reason.amount and reason.agents == tuple(a for a in amounts if amounts[a])
    slack = eps if relaxed else 0
    sales = [z3.And(q(s * (1 - slack)) <= z, z <= q(s * (1 + slack))) for z, s in zip(x, market.supplies, strict=True)]
    beyond = counted < q(reason.limit) if reason.is_surplus else counted > q(reason.limit)
    assert impossible(*sales, z3.Sum(x) == q(sum(market.supplies)), beyond) and reason.relaxed == (slack > 0)
    assert reason.amount < reason.limit if reason.is_surplus else reason.amount > reason.limit


def check_overspending(reason, market, free, allocation, eps):
    p = {good: z3.Real(good) for good in market.goods}
    known = [p[free] == 0, *(price >= 0 for price in p.values())]
    for floor in reason.floors:
        i = market.agents.index(floor.agent)
        u = dict(zip(market.goods, market.utilities[i], strict=True))
        shares = {good: amount / floor.cost for good, amount in floor.goods}
        shares[free] = 1 - sum(shares.values())
        # If this unit cost less than 1, she could add some of a favourite, and be better off by more than ε.
        target = market.values(allocation)[i] + eps
        assert shares[free] >= 0 and sum(u[good] * shares[good] for good in shares) >= target < max(u.values())
        known.append(z3.Sum([q(share) * p[good] for good, share in shares.items()]) >= 1)
    cost = {
        agent: z3.Sum([q(Fraction(share) / size) * p[good] for good, share in zip(market.goods, row, strict=True)])
        for agent, size, row in zip(market.agents, market.demands, allocation, strict=True)
    }
    known += [cost[agent] - 1 < q(reason.excess) for agent in reason.payers]
    for agent, good in reason.savers:
        u = market.utilities[market.agents.index(agent)]
        assert u[market.goods.index(good)] == max(u)
        known.append(cost[agent] - p[good] < q(reason.excess))
    assert impossible(*known) and (reason.excess > eps or not (reason.payers or reason.savers))


def sample(rng):
    n, m = rng.randint(2, 4), rng.randint(2, 5)
    shares = [[rng.choice([0, 0, 1, 2]) + (j % n == i or i % m == j) for j in range(m)] for i in range(n)]
    utilities = [[rng.randint(0, 4) for _ in range(m)] for _ in range(n)]
    market = Market(utilities, map(sum, shares), map(sum, zip(*shares, strict=True)))
    options = {"eps": rng.choice([0, Fraction(1, 10)]), "relaxed": rng.random() < 0.4, "cheapest": rng.random() < 0.4}
    return market, [Fraction(0), *(Fraction(rng.randint(0, 8), 3) for _ in range(m - 1))], shares, options


@pytest.mark.parametrize("tries", [4, 0])  # 0 leaves only the certificate's own weights
def test_the_reasons_for_no_allocation_are_true(tries, monkeypatch):
    monkeypatch.setattr(reasons, "_TRIES", tries)
    rng, kinds = random.Random(tries), set()
    for _ in range(30):
        market, prices, _, options = sample(rng)
        for violation in verify(market, prices, **options).violations:
            reason = reason_for(violation)
            check_imbalance(reason, market, prices, **options)
            kinds.add("surplus" if reason.is_surplus else "one good" if len(reason.goods) == 1 else "several")
    assert kinds >= ({"one good", "surplus"} if tries else {"several"})


def test_the_reasons_for_no_prices_are_true():
    rng, kinds = random.Random(0), set()
    for _ in range(30):
        market, _, shares, options = sample(rng)
        for violation in verify(market, allocation=shares, **options).violations:
            reason = reason_for(violation)
            check_overspending(reason, market, violation.good, shares, options["eps"])
            kinds.add("savers" if reason.savers else "payers" if reason.payers else "free")
    assert kinds == {"savers", "payers", "free"}


def at(tree, symbol, value):
    if isinstance(tree, sympy.Basic):
        return exact(tree.subs(symbol, value))
    if dataclasses.is_dataclass(tree):
        return type(tree)(**{key: at(part, symbol, value) for key, part in vars(tree).items()})
    return tuple(at(part, symbol, value) for part in tree) if isinstance(tree, tuple) else tree


def test_a_reason_is_true_throughout_its_regime():
    market = ParametricMarket([[0, 1], ["t", 1]], parameter="t", range="[0, 3/2]")
    shares = [["1/3", "2/3"], ["2/3", "1/3"]]
    for_prices, for_shares = verify(market, [0, "1 + t"]), verify(market, allocation=shares)
    assert "A1 and A2 need 2/(t + 1) of G2, and there is 1" in str(for_prices)  # each spends her dollar on it
    assert "could do better" in str(for_shares)
    for t in (Fraction(k, 4) for k in range(7)):
        for violation in for_prices.at(t).violations:
            reason = at(reason_for(violation), market.symbol, t)
            check_imbalance(reason, market.at(t), [0, 1 + t], 0, False, False)
        for violation in for_shares.at(t).violations:
            check_overspending(at(reason_for(violation), market.symbol, t), market.at(t), violation.good, shares, 0)


@pytest.mark.parametrize(
    ("market", "candidate", "kind", "words"),
    [
        (TWINS, {"prices": [0, "4/3"]}, Imbalance, "A1 and A2 need 3/2 of G2, and there is 1"),
        (TWINS, {"prices": [0, 1], "eps": "1/10"}, Imbalance, "A1 and A2 need 9/5 of G2, and there is 1"),
        (TWINS, {"prices": [0, 1], "eps": "1/10", "relaxed": True}, Imbalance, "and at most 11/10 can be sold"),
        (TWINS, {"prices": [0, "sqrt(2)"]}, Imbalance, "need sqrt(2) ~ 1.414214 of G2"),
        (TWINS, {"prices": [2, 3]}, Unaffordable, "every good costs at least 2, and an agent may spend only 1"),
        (Market([[1, 1, 0]], [3]), {"prices": [0, 0, 0]}, Imbalance, "nobody will take G3, and 1 must be sold"),
        (Market([[1, 1]], [2]), {"prices": [0, 4]}, Imbalance, "A1 needs 3/2 of G1, and there is 1"),
        (Market([[0, 1]] * 12, supplies=[11, 1]), {"prices": [0, 1]}, Imbalance, "A8 and 4 others need 12 of G2"),
        (TWINS, {"allocation": [[1, 0], [0, 1]]}, Overspending, "A1 could do better with G2 and the money left over"),
        (TWINS, {"allocation": [["2/3", "1/3"], ["1/3", "2/3"]]}, Overspending,
         "A1 could do better unless G2 costs at least 3; but then A2 is over budget, by at least 1"),
    ],
)  # fmt: skip
def test_the_reason_is_in_words_and_the_multipliers_are_data(market, candidate, kind, words):
    verdict = verify(market, **candidate)
    assert isinstance(reason_for(verdict.violations[-1]), kind)
    assert words in str(verdict.violations[-1]) or words in str(verdict.violations[0])
    assert words in verdict.to_json() and "reason" not in verdict.to_json()
    assert all(violation["certificate"] for violation in json.loads(verdict.to_json())["violations"])
    assert not any(f"[{name}]" in str(verdict) for name, _ in verdict.violations[-1].certificate)


def test_envy_is_the_conflict_that_is_named():
    rooms = Market([[2, 1, 0], [2, 1, 0]], [1, 2], agents=["Ann", "Bo"], goods=["Attic", "Loft", "Den"])
    verdict = verify(rooms, allocation=[[0, 0, 1], [1, 1, 0]])
    words = "Ann would rather have what Bo gets (1/2 of Attic + 1/2 of Loft), and can afford it if Bo can"
    assert words in str(verdict) and [violation.good for violation in verdict.violations] == list(rooms.goods)


@pytest.mark.parametrize(("eps", "shares"), [(None, [["1/3"] * 3] * 3), ("1/100", [[1, 0, 0], [0, 1, 0], [0, 0, 1]])])
def test_otherwise_each_good_has_a_reason_why_it_is_not_free(eps, shares):
    text = str(verify(catalog.load("introduction"), allocation=shares, eps=eps))  # with ε, envy is no contradiction
    assert all(re.search(rf"if G{j} is free, A\d could do better", text) for j in (1, 2, 3)) and "rather" not in text

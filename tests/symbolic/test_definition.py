"""Each fact of the definition, and each rule, holds in verified ε-equilibria whose agents and goods all differ."""

import random
from fractions import Fraction
from functools import cache

import hzexact
from hzexact.symbolic import Argument, Construction, GadgetTable

from .worlds import Copy, World, shaken

HUB = GadgetTable(
    {"A[h]": (2, {"G[h,1]": "1/k", "G[h,2]": 1}), "B[h]": (1, {"G[h,2]": "2/3"})}, {"G[h,1]": 2, "G[h,2]": 1}
)
LINK = GadgetTable(
    {"C": (1, {"G[s,2]": 1, "G[h,1]": "l/3"}, 2), "D": (2, {"H": "1/2", "G[s,1]": "1/4"})},
    {"H": 2},
    ends={"out": ("h", "s"), "in": ("h", "h")},
)
MARKET = Construction({"h": HUB, "c": LINK}, "k >= 2", others=1)


def built(links, chance):
    """Two hubs and some links, with one row for each agent and one column for each good."""
    rows, copies, columns = [], [], iter(range(100))

    def add(count, utilities, level=None):
        rows.extend([{j: Fraction(u) for goods, u in utilities for j in goods}] * count)
        return dict.fromkeys(range(len(rows) - count, len(rows)), level)

    for _ in range(2):
        first, second = [next(columns), next(columns)], [next(columns)]
        agents = {"A[h]": add(2, [(first, "1/3"), (second, 1)]), "B[h]": add(1, [(second, "2/3")])}
        copies.append(Copy("h", agents, {"G[h,1]": first, "G[h,2]": second}))
    for source, target in links:
        goods = {"H": [next(columns), next(columns)], **copies[target].goods}
        goods |= {name.replace("h", "s"): own for name, own in copies[source].goods.items()}
        ladder = {}
        for level in 1, 2:
            ladder |= add(1, [(goods["G[s,2]"], 1), (goods["G[h,1]"], Fraction(level, 3))], level)
        agents = {"C": ladder, "D": add(2, [(goods["H"], "1/2"), (goods["G[s,1]"], "1/4")])}
        copies.append(Copy("c", agents, goods, {"out": copies[source], "in": copies[target]}))
    size = len(rows) + 1
    add(1, [([j], Fraction(chance.randrange(4), 3)) for j in range(size)])
    return hzexact.Market([[row.get(j, 0) for j in range(size)] for row in rows]), copies


@cache
def worlds():
    found, chance = [], random.Random(1)
    for links in [(0, 1)], [(0, 1), (0, 1)]:
        market, copies = built(links, chance)
        start = hzexact.find(market, eps="1/1000")
        for strength in 0, Fraction(1, 1000), Fraction(1, 20), 1:
            found.append(World(market, *shaken(market, start.prices, start.allocation, chance, strength), copies, k=3))
    return found


def check(lemma):
    for world in worlds():
        for values in world.each(lemma, times=3):
            assert not values.broken(lemma)
            yield values


def test_every_fact_of_the_definition_and_every_sign():
    for gadget in None, "h", "c":
        proof = Argument("All", "true", market=MARKET, gadget=gadget)
        for key in proof._about.facts:
            proof.definition(*key)
        for values in check(proof.qed()):
            assert all(values[name] >= 0 for name in proof._about.nonnegative)


def test_the_sums_over_agents_are_exact():
    proof = Argument("Sums", "true", market=MARKET, gadget="c")
    proof.add_up("any", "cost[any] <= 1 + eps", proof.definition("budget", "any"))
    proof.add_up("D", "x[D, H] + x[D, G[s,1]] + x[D, rest] = 1", proof.definition("bundle", "D"))
    proof.add_up("C", "x[C, H] + x[C, G[s,2]] + x[C, G[h,1]] + x[C, rest] = 1", proof.definition("bundle", "C"))
    wasted = proof.definition("part", "member", "worthless"), proof.definition("budget", "member")
    proof.add_up("member", "cost[member, worthless] <= 1 + eps", *wasted)
    assert len(list(check(proof.qed()))) == 36


def test_the_sum_over_levels():
    proof = Argument("Levels", "true", market=MARKET, gadget="c")
    bundle = proof.definition("bundle", "C")
    whole = "x[C, H] + x[C, G[s,2]] + x[C, G[h,1]] + x[C, rest]"
    proof.add_up("C", f"{whole} = 1 - k", bundle, running="k*level[C] + 7")
    proof.add_up("C", "x[C, H] <= 0", bundle, proof.definition("level", "C"), running="level[C]^2")
    assert len(list(check(proof.qed()))) == 36


def test_the_sum_over_copies_and_every_member():
    link = Argument("Link", ["total[c, G[s,2]] <= 2", "top[C] >= 1/2", "top[D] >= 1/2"], market=MARKET, gadget="c")
    bought = link.add_up("C", "x[C, G[s,2]] <= 1", link.definition("bundle", "C"))
    tops = [link.step(f"top[{group}] >= 1/2", link.definition("utilities", group)) for group in "CD"]
    each = link.qed(bought, link.definition("total", "G[s,2]"), *tops)
    hub = Argument("Hub", ["top[A[h]] >= 1/2", "top[B[h]] >= 1/2"], market=MARKET, gadget="h")
    tops = hub.qed(hub.definition("utilities", "A[h]"), hub.definition("utilities", "B[h]"))

    proof = Argument("Both", "total[out, G[h,2]] <= 2*degree[out]", market=MARKET, gadget="h")
    total = proof.add_up("out", "total[c, G[s,2]] <= 2", each)
    proof.add_up("in", "0 <= 3*min(1, p[G[s,2]]) <= 3")
    proof.every("top[member] >= 1/2", each, tops)
    seen = list(check(proof.qed(total)))
    assert {values["degree[out]"] for values in seen} == {0, 1, 2}
    assert any(values["sum[in, min(1, p[G[s, 2]])]"] > 1 for values in seen)

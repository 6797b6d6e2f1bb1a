"""Each proved row's own conclusion, and each fact of its chain, evaluated on verified equilibria of whole markets."""

import random
from collections import Counter
from fractions import Fraction
from functools import cache

import pytest

import hzexact
from hzexact._formula import tree
from hzexact._formula.text import read_condition
from hzexact._reductions import gadgets as _gadgets
from hzexact.reductions import CNF, ThresholdGame, sat_market, solve_sat, solve_threshold
from proofs import lemma_3_4

from ..symbolic.worlds import Copy, World, evaluate, shaken
from .ledger import rows

FREE = {"delta": Fraction(1, 10), "kappa": Fraction(2, 5)}


def threshold_world(edges, m, near=None):
    game = ThresholdGame(sorted(set(edges) - {" "}), [tuple(edge) for edge in edges.split()])
    found = solve_threshold(game, m, near=near).equilibrium
    market = found.market
    row, column = market.agents.index, market.goods.index

    def goods(node, alias):
        return {f"G[{alias},{k}]": [column(f"G[{node},{k}]")] for k in (1, 2, 3)}

    nodes = {v: Copy("v", {"A[v]": {row(f"A[{v}]"): None}}, goods(v, "v")) for v in game.nodes}
    copies = list(nodes.values())
    for u, v in game.edges:
        e = f"{u}->{v}"
        agents = {"A[e,0]": {row(f"A[{e},*]"): None}, "A[e,1]": {row(f"A[{e},1]"): None}}
        for k, levels in _gadgets.levels(m).items():
            agents[f"A[e,{k}]"] = {row(f"A[{e},{k},{level}]"): level for level in range(1, levels + 1)}
        own = {"G[e]": [column(f"G[{e}]")], **goods(u, "u"), **goods(v, "v")}
        copies.append(Copy("e", agents, own, {"out": nodes[u], "in": nodes[v]}))
    assert sum(len(copy.rows()) for copy in copies) == len(market.agents)  # the construction has no other agents
    assert not hzexact.verify(market, found.prices, found.allocation)  # it is only approximate
    return World(market, found.prices, found.allocation, found.eps, copies, m=m)


def sat_world(formula, found):
    market, clauses = sat_market(formula), len(formula.clauses)
    row, column = market.agents.index, market.goods.index
    copies = []
    for i in range(1, formula.variables + 1):
        agents = {f"A[i,{k}]": {row(f"A[x{i},{k}]"): None} for k in (1, 2)}
        copies.append(Copy("i", agents, {f"G[i,{k}]": [column(f"G[x{i},{k}]")] for k in (1, 2, 3)}))
    for j in range(1, clauses + 1):
        copies.append(Copy("j", {"A[j,0]": {row(f"A[c{j},*]"): None}}, {"G[j]": [column(f"G[c{j}]")]}))
    assert len(market.agents) - sum(len(copy.rows()) for copy in copies) == clauses
    return World(market, found.prices, found.allocation, Fraction(0), copies, m=clauses)


@cache
def small_worlds():
    """With ε from 0 to more than 1."""
    chance, found = random.Random(0), []
    for utilities in [[0, 1], [0, 1]], [["1/2", 1, 0], [0, 1, "1/3"], [0, 1, 0]], [[1, 0, "1/5"]] * 3:
        market = hzexact.Market(utilities)
        exact = hzexact.solve(market).components[0]
        for strength in 0, Fraction(1, 1000), Fraction(1, 30), 1:
            found.append(World(market, *shaken(market, exact.prices, exact.allocation, chance, strength)))
    return found


@cache
def threshold_worlds():
    """A path has a shortage and a surplus. A triangle has neither."""
    return [threshold_world("ab bc", 43), threshold_world("ab bc ca", 16)]


@cache
def sat_worlds():
    satisfiable, contradictory = CNF([[1, 2], [-1], [2, 3], [1, 3], [-1, 2]]), CNF([[1], [-1]])
    found = [sat_world(satisfiable, solve_sat(satisfiable).equilibrium)]
    return found + [sat_world(contradictory, part) for part in hzexact.solve(sat_market(contradictory)).components]


def premises(text):
    """The cases of a conclusion, each of which some equilibrium should show."""
    condition = read_condition(text)
    if isinstance(condition, tree.Or):
        return list(condition.parts)
    return [condition.premise if isinstance(condition, tree.Implies) else tree.ALWAYS]


@pytest.mark.parametrize(("section", "worlds"), [("3.1", small_worlds), ("3", threshold_worlds), ("4", sat_worlds)])
def test_the_chains_hold(section, worlds):
    chosen = [row for row in rows().values() if row.section.startswith(section) and row.lemmas]
    assert chosen
    for row in chosen:
        stated = row.to_json()
        for lemma in row.lemmas:
            assert {*lemma.hypotheses} <= {*stated["hypotheses"]} and {*lemma.conclusion} <= {*stated["conclusion"]}
            cases = [case for text in lemma.conclusion for case in premises(text)]
            seen = Counter()
            for world in worlds():
                for k, values in enumerate(world.each(lemma, times=4, **FREE)):
                    if all(map(values.holds, lemma.hypotheses)):
                        assert all(map(values.holds, lemma.conclusion)), lemma.name
                        assert k % 4 or not values.broken(lemma)
                        seen.update(case for case in cases if evaluate(case, values.__getitem__))
            assert set(seen) == set(cases), f"{lemma.name} was not put to the test"


def test_every_chain_is_among_those():
    assert all(row.section[0] in "34" for row in rows().values() if row.lemmas)


def test_lemma_3_4_says_nothing_of_a_large_tolerance():
    world = World(hzexact.Market([[0, 1], [0, 1]]), [0, 42], [[Fraction(1, 2)] * 2] * 2, Fraction(20))
    lemma = lemma_3_4.lemma()
    (values,) = world.each(lemma, times=1)
    assert not all(map(values.holds, lemma.conclusion)) and not all(map(values.holds, lemma.hypotheses))

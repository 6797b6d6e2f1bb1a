"""`solve` against equilibria that are known without it, and against z3. Only public functions are used.

markets.jsonl has markets that between them reach the rare branches of the search. Each comes with equilibria that lie
at the corners and within each piece of its answer. They are checked here by brute force, so it does not matter how they
were found. `components` is given where `audit` has proved that count.
"""

import json
from fractions import Fraction
from itertools import chain
from pathlib import Path

import pytest
import z3

from benchmarks import markets, peer
from hzexact import Market, exact, find, solve, verify

from .oracle import dot, is_equilibrium, planted

KNOWN = [json.loads(line) for line in Path(__file__).with_name("markets.jsonl").read_text().splitlines()]


def assert_listed_once(solution, prices, allocation):
    assert solution.complete and is_equilibrium(solution.market, prices, allocation, solution.cheapest)
    holders = [own for own in solution.components if own.contains(prices, allocation)]
    assert len(holders) == 1
    component = holders[0]
    rows = zip(solution.market.utilities, allocation, solution.market.demands, strict=True)
    assert not component.values_unique or component.values == tuple(dot(u, row) / size for u, row, size in rows)
    assert not component.allocation_unique or component.allocation == tuple(map(tuple, allocation))
    assert component.price_dimension or not component.proved or component.prices == tuple(prices)


@pytest.mark.parametrize(
    ("agents", "goods", "slacks", "sizes", "seeds"),
    [
        (2, 2, "ties", "small", range(15)),
        (2, 3, "ties", "small", range(30)),
        (3, 3, "ties", "small", range(33, 62)),
        (2, 4, "ties", "small", range(22, 53)),
        (4, 3, "ties", "small", range(109, 119)),
        (3, 3, "near ties", "uneven", range(20)),
        (3, 4, "near ties", "small", range(8)),
        (3, 3, "ties to a float", "vast", range(10)),
        (3, 3, "no ties", "small", range(20)),
        (4, 4, "ties", "small", [*range(48, 54), *range(63, 69), *range(75, 81)]),
    ],
)
def test_a_planted_equilibrium_is_listed(agents, goods, slacks, sizes, seeds):
    for seed in seeds:
        market, prices, allocation, cheapest = planted(agents, goods, seed, slacks, sizes)
        assert_listed_once(solve(market, cheapest=cheapest), prices, allocation)


@pytest.mark.parametrize("line", KNOWN, ids=lambda line: line["name"])
def test_known_equilibria_are_listed(line):
    market = Market(**line["market"])
    solution = solve(market, cheapest=line["cheapest"])
    assert solution.components_proved and len(solution.components) == line.get("components", len(solution.components))
    welfare, first_price = solution.welfare_range(), solution.price_range(0)
    for equilibrium in line["equilibria"]:
        prices, *allocation = ([exact(number) for number in row] for row in equilibrium)
        assert_listed_once(solution, prices, allocation)
        assert welfare.low <= sum(map(dot, market.utilities, allocation)) <= welfare.high
        assert first_price.low <= prices[0] <= first_price.high
    pieces = [piece for component in solution.components for piece in component.pieces]
    for vertex in {vertex for piece in pieces for vertex in piece.vertices or ()}:
        assert min(vertex) == 0 and verify(market, vertex, cheapest=solution.cheapest)


@pytest.mark.parametrize("seed", range(4))
def test_what_find_reaches_is_listed(seed):
    market = markets.no_ties(4, 100 + seed)
    found = find(market)
    assert_listed_once(solve(market, cheapest=True), found.prices, found.allocation)


@pytest.mark.parametrize("seed", range(8))
def test_z3_finds_no_difference(seed):
    market, _, _, cheapest = planted(2, 3, 100 + seed)
    assert peer.compare(solve(market, cheapest=cheapest), 200) == ("proved", "proved")


def doubled(seed):
    market, _, _, cheapest = planted(1 + seed % 2, 2 + seed // 2 % 2, seed)
    return Market(market.utilities * 2, [size / 2 for size in market.demands] * 2, market.supplies), cheapest


@pytest.mark.parametrize(
    ("market", "cheapest"),
    [
        *map(doubled, range(8)),
        (Market([[1, 0, 2, 2], [1, 0, 2, 2], [2, 0, 0, 1]], [1, 1, 2]), True),
        (Market([[1, 3, 3], [1, 4, 4], [4, 5, 0]], [3, 2, 1], [1, 3, 2]), False),
    ],
)
def test_like_agents_cannot_trade_where_the_allocation_is_called_unique(market, cheapest):
    prices, shares = peer.unknowns(market)
    definition = peer.closed_definition(market, cheapest)
    for component in solve(market, cheapest=cheapest).components:
        if component.allocation_unique:
            solver, member = z3.SimpleSolver(), map(peer.number, chain(*component.allocation))
            solver.add(definition, z3.Or([a != b for a, b in zip(chain(*shares), member, strict=True)]))
            solver.add([a == peer.number(b) for a, b in zip(prices, component.prices, strict=True)])
            assert solver.check() == z3.unsat


def test_only_the_holder_of_unsold_goods_must_take_the_cheapest():
    """The first agent is as indifferent as that holder, but she may pay for the good that the second one wants."""
    market = Market([[0, 0], [1, 0], [0, 0]], supplies=[1, 2], unsold=True)
    solution = solve(market)
    assert_listed_once(solution, [2, 0], [[Fraction(1, 2)] * 2, [Fraction(1, 2)] * 2, [0, 1]])
    assert peer.compare(solution, 200) == ("proved", "proved")

"""Families of equilibria: their descriptions, components, ranges and files."""

import json
import operator
import pickle
import random
from fractions import Fraction
from itertools import chain

import pytest
import sympy
import z3
from flint import fmpq_mpoly_ctx

from benchmarks import markets, peer
from hzexact import InputError, Market, catalog, exact, read_solution, rescale, solve
from hzexact._cases import floors, split
from hzexact._cases.solution import outline
from hzexact._real import connected_groups, decompose

BIG = 10**30
CURVED = [markets.three_valued(3, 4), markets.with_ties(376), markets.with_ties(32), markets.grouped(3, 2, values=3)]


def test_bravermans_segment(cli):
    segment, point = solve(catalog.load("braverman")).components
    assert (point.prices, point.price_dimension) == (tuple(map(exact, ("8/7", 0, "20/7", 0))), 0)
    assert (segment.price_dimension, segment.allocation_unique) == (1, True)
    assert segment.pieces[0].vertices == tuple((a, 2 - a, 2, 0) for a in (Fraction(11, 10), Fraction(5, 4)))
    assert "prices (a, 2 - a, 2, 0) for 11/10 <= a <= 5/4" in cli("solve", "braverman").out


def test_one_indifferent_agent():
    market = catalog.load("indifferent")
    plain, strict = solve(market), solve(market, cheapest=True)
    (component,) = plain.components
    assert list(plain.welfare_range()) == [Fraction(3, 2), 2] and plain.welfare_range().lowest.prices == (2, 0)
    assert [list(plain.price_range(good)) for good in market.goods] == [[0, 2], [0, 1]]
    assert [list(strict.price_range(good)) for good in market.goods] == [[0, 1], [0, 0]]
    assert not component.values_unique and strict.components[0].allocation_unique
    assert plain.locate(("sqrt(2)", 0)) is component and plain.locate((1, 1)) is component
    assert plain.locate((0, "1.01")) is None and plain.locate((2, 0), [[0, 1], [1, 0]]) is None
    assert strict.locate((2, 0)) is None


@pytest.mark.parametrize(
    ("market", "dimensions", "unique"),
    [
        (Market([[1] * 6] * 6), (5, 0), False),
        (Market([[3, 1, 2]], [3]), (0, 0), True),
        (Market([[1], [2]], supplies=[2]), (0, 0), True),
        (Market([[2, 1, 0]] * 3), (0, 0), False),  # the middle good is worth the same as half of each of the others
        (Market([[1, 0]] * 2), (0, 0), True),
        (Market([[1, 1, 0], [1, 1, 0], [0, 0, 1]]), (2, 1), False),
        (Market([[1, 0], [1, 0]], ["1/3", "1/6"], ["1/7", "5/14"]), (0, 0), True),
        (Market([[1, 0], [0, 1]], [BIG, 1], [1, BIG]), (0, 0), True),
    ],
)
def test_degenerate_markets(market, dimensions, unique):
    for cheapest, dimension in zip((False, True), dimensions, strict=True):
        (component,) = solve(market, cheapest=cheapest).components
        assert (component.proved, component.price_dimension, component.allocation_unique) == (True, dimension, unique)


def test_a_scarce_good_among_very_many_agents():
    # BIG agents each spend a dollar on the one unit of G1.
    assert solve(Market([[1, 0], [0, 1]], [BIG, 1], [1, BIG])).components[0].prices == (BIG, 0)


@pytest.mark.parametrize("market", CURVED)
def test_a_family_holds_just_what_its_formulas_say(market):
    """Points of each piece's price polytope, and around it, meet its conditions only if they are equilibria."""
    rng, solution, hits = random.Random(0), solve(market), 0
    assert solution.components_proved
    for component in solution.components:
        for family in (piece.family for piece in component.pieces):
            for _ in range(25):
                point = {s: sympy.Rational(rng.randrange(13), 6) for s in family.parameters}
                if all(condition.xreplace(point) for condition in family.conditions):
                    rows = {
                        name: (row, group)
                        for group, row in zip(family.groups, family.allocation, strict=True)
                        for name in group
                    }
                    sizes = dict(zip(market.agents, market.demands, strict=True))
                    allocation = [
                        [exact(x.subs(point)) * sizes[a] / sum(map(sizes.get, rows[a][1])) for x in rows[a][0]]
                        for a in market.agents
                    ]
                    assert component.contains([p.subs(point) for p in family.prices], allocation)
                    hits += 1
    assert hits


def smt(expression, variables):
    """A sympy formula or condition, for z3."""
    if expression.is_Symbol:
        return variables[expression]
    if expression.is_Rational:
        return z3.Q(expression.p, expression.q)
    parts = [smt(part, variables) for part in expression.args]
    if expression.is_Pow:
        power = z3.Product([parts[0]] * abs(expression.exp))
        return power if expression.exp > 0 else 1 / power
    kinds = {sympy.Add: z3.Sum, sympy.Mul: z3.Product, sympy.Le: operator.le, sympy.Eq: operator.eq}
    return kinds[expression.func](*parts)


@pytest.mark.parametrize("market", [catalog.load("indifferent"), catalog.load("braverman"), markets.three_valued(3, 4)])
def test_the_printed_families_leave_no_equilibrium_out(market):
    """Their conditions are not too tight. Each parameter is one of the prices or shares, so none is quantified."""
    p, x = peer.unknowns(market)
    listed = []
    for component in solve(market).components:
        for entry in outline(component).entries:
            for family in (piece.family for piece in entry.pieces):
                assert all(len(group) == 1 for group in family.groups)
                pairs = list(zip([*family.prices, *sympy.flatten(family.allocation)], [*p, *chain(*x)], strict=True))
                variables = {formula: unknown for formula, unknown in reversed(pairs) if formula.is_Symbol}
                equations = [smt(formula, variables) == unknown for formula, unknown in pairs]
                listed.append(z3.And(*equations, *(smt(condition, variables) for condition in family.conditions)))
    for families, answer in ((listed, z3.unsat), (listed[1:], z3.sat)):
        solver = z3.SimpleSolver()
        solver.add(peer.closed_definition(market), z3.Not(z3.Or(families)))
        assert solver.check() == answer


@pytest.mark.parametrize("seed", range(10))
def test_z3_finds_nothing_outside_the_ranges(seed):
    market = markets.three_valued(3, seed) if seed % 2 else markets.grouped(2, seed, goods=3, values=3)
    solution, (p, x) = solve(market), peer.unknowns(market)
    welfare = z3.Sum(
        [peer.number(u) * v for us, vs in zip(market.utilities, x, strict=True) for u, v in zip(us, vs, strict=True)]
    )
    for quantity, own, read in (
        (welfare, solution.welfare_range(), lambda e: e.welfare),
        (p[0], solution.price_range(0), lambda e: e.prices[0]),
    ):
        assert (read(own.lowest), read(own.highest)) == tuple(own)
        solver = z3.SimpleSolver()
        solver.add(
            peer.closed_definition(market), z3.Or(quantity < peer.number(own.low), quantity > peer.number(own.high))
        )
        assert solver.check() == z3.unsat


def test_remark_b_2():
    r = sympy.Symbol("r")
    families = [family for own in solve(catalog.load("disconnected")).components for family in own.unnormalized()]
    assert {family.prices for family in families} == {
        (1 - r, 1 + r, 1 - r), (1 - r, 1 + 3 * r / 5, 1 - r / 5), (1 - r / 5, 1 + 3 * r / 5, 1 - r),
    }  # fmt: skip
    assert (1, 1) in [family.prices for family in solve(Market([[1, 0], [0, 1]])).components[0].unnormalized()]


@pytest.mark.parametrize(("shapes", "count"), [("ring", 1), ("hook", 1), ("two rings", 2), ("shell", 1)])
def test_cells_are_joined_as_the_shapes_are(shapes, count):
    x, y, z = fmpq_mpoly_ctx.get(("x", "y", "z")).gens()
    square = x * x + y * y
    conditions = {
        "ring": [(square - 2, "=")],
        "hook": [(x - y * y, "="), (y + 1, ">="), (2 - y, ">=")],
        "two rings": [((square - 2) * (square - 3), "=")],
        "shell": [(square + z * z - 2, "=")],
    }[shapes]
    assert len(connected_groups(decompose(conditions, [0, 1, 2][: 2 + (shapes == "shell")]))) == count


def test_what_cannot_be_proved_is_not_claimed(monkeypatch):
    monkeypatch.setattr(split, "connected_groups", lambda cells: [[], []])
    monkeypatch.setattr(floors, "_descended", lambda region, leaf: None)
    solution = solve(catalog.load("indifferent"))
    assert solution.complete and not solution.components_proved and "at least 1 component" in str(solution)


@pytest.mark.parametrize("market", [*map(catalog.load, ("braverman", "irrational", "disconnected-4x4")), *CURVED[:2]])
def test_a_saved_solution_loads_whole_and_equal(market, write):
    solution = solve(market, ranges=True)
    again = read_solution(write(solution.to_json()))
    assert again == solution == pickle.loads(pickle.dumps(solution))
    assert (again.to_json(), str(again), again.to_smtlib()) == (solution.to_json(), str(solution), solution.to_smtlib())


def test_a_damaged_solution_is_refused(write):
    data = json.loads(solve(catalog.load("braverman")).to_json())
    for key, value in (("prices", [1, 1, 1, 0]), ("pieces", []), ("pieces", [{}])):
        damaged = data | {"components": [data["components"][0] | {key: value}]}
        with pytest.raises(InputError, match="damaged"):
            read_solution(write(damaged))


def test_ranges_from_the_command(cli):
    (own,) = cli("solve", "indifferent", "--ranges", "--json").json["components"]
    assert (own["price_ranges"], own["welfare_range"]) == ([["0", "2"], ["0", "1"]], ["3/2", "2"])
    assert "price_ranges" not in cli("solve", "indifferent", "--json").json["components"][0]
    assert "assert" not in cli("solve", "indifferent", "--smtlib").out


def test_an_irrational_piece_joins_a_curved_one(write):
    """Two markets side by side. Each may rescale its prices alone, so long as one of them has a free good."""
    rows = [[*row, -40, -40] for row in catalog.load("irrational").utilities] + [[-40] * 4 + [1, 0]] * 2
    solution = solve(Market(rows))
    (component,) = solution.components
    first = [0, "(23 - sqrt(17))/32", "(9 + sqrt(17))/8", "(69 - 3*sqrt(17))/32"]
    assert (component.proved, component.price_dimension) == (True, 1)
    assert component.contains([*first, "3/2", "1/2"]) and component.contains([*rescale(first, "1/2"), 2, 0])
    assert solution.price_range(2).high == exact(first[2]) and read_solution(write(solution.to_json())) == solution

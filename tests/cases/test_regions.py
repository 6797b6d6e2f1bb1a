"""What is said of a curved region, against its points by brute force and against z3.

The seeds that are listed singly draw rare shapes, without which some edit of mutations/edits/search.toml would pass.
"""

import random
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, pairwise
from types import SimpleNamespace

import pytest
import sympy
import z3

from benchmarks.peer import number
from hzexact import Market, NotSettled
from hzexact._cases import facts, floors
from hzexact._cases.allocation_side import allocations
from hzexact._cases.components import components
from hzexact._cases.join import join
from hzexact._cases.leaves import nonempty_parts
from hzexact._cases.linearize import simplified
from hzexact._cases.members import greatest, inner_point, member
from hzexact._cases.merged import merge
from hzexact._cases.part import Part
from hzexact._cases.piece import Piece
from hzexact._cases.region import PRICES, SHARES, Cut, Region, State, coordinate_is, pinned_at
from hzexact._cases.split import FULL, connected_parts
from hzexact._cases.sweeps import Effort, over_all_prices
from hzexact._cases.tidy import _whole, tidy
from hzexact._cases.tree import Case
from hzexact._lp import dot
from hzexact._lp.forms import Relation, affine, evaluate, negated
from hzexact._lp.polytope import Polytope
from hzexact._numbers import between
from hzexact._numbers.algebraic import enclosure

from .regions import CURVED, drawn, holds, points, saving, side_by_side, sloping, trials, with_two_points
from .test_families import smt

ZERO, THREE_HALVES = Fraction(0), Fraction(3, 2)
ANY_LEAF = SimpleNamespace(reaches=lambda region: True, idle=[])


def curved_regions(seed):
    return [region for region in simplified(drawn(seed)) if region.curved]


def linear(form, variables):
    return z3.Sum([number(Fraction(a)) * x for a, x in zip(form, [1, *variables], strict=False) if a] or [number(ZERO)])


def in_z3(region, share_letter="x"):
    """Its prices and shares as terms, and the facts that define it."""
    sides, conditions = [], []
    for letter, polytope in ("p", region.prices), (share_letter, region.shares):
        chart, parameters = polytope.chart(), z3.RealVector(letter, polytope.dimension)
        conditions += [linear(facet, parameters) >= 0 for facet in chart.facets]
        sides.append([linear(own, parameters) for own in chart.coordinates])
    for i in region.curved:
        left = saving(region, i, State(*sides))
        conditions.append(left == 0 if i in region.spending else left >= 0)
    return State(*sides), conditions


def is_satisfiable(conditions):
    solver = z3.SolverFor("QF_NRA")
    solver.set(rlimit=10**7)
    solver.add(conditions)
    answer = solver.check()
    assert answer != z3.unknown
    return answer == z3.sat


def has_a_point(region, side=PRICES, form=(0,)):
    """One at which the form is not negative."""
    state, conditions = in_z3(region)
    return is_satisfiable([*conditions, linear(form, state[side]) >= 0])


def have_common_prices(first, second):
    """They must have the same polytope of prices."""
    return is_satisfiable(in_z3(first, "x")[1] + in_z3(second, "y")[1])


def is_exceeded(region, side, form, value):
    return has_a_point(region, side, (form[0] - enclosure(value, 64)[1] - Fraction(1, 10**9), *form[1:]))


def mixture(vertices, rng):
    weights = [rng.randint(1, 10**4) ** 3 for _ in vertices]
    return [dot(weights, values) / sum(weights) for values in zip(*vertices, strict=True)]


def minus_total(region):
    return (0, *[-1] * region.merged.m)


@pytest.mark.parametrize("seed", [*CURVED, 110])
def test_members_and_extremes(seed):
    rng = random.Random(seed)
    for region in curved_regions(seed):
        state = member(region, Effort())
        assert holds(region, state) if state else not has_a_point(region)
        assert all(region.allocation_for(own.prices) for own in points(seed)[:5] if holds(region, own))
        for side in (PRICES, SHARES) if state else ():
            form = (0, *(rng.randint(-2, 2) for _ in state[side]))
            best = greatest(region, side, form, Effort())
            assert holds(region, best) and not is_exceeded(region, side, form, evaluate(form, best[side]))


def has_a_gap(region, states):
    """Whether z3 shows it to be disconnected: a coordinate misses a value between two that it has at these points."""
    for side in PRICES, SHARES:
        for k, values in enumerate(zip(*(state[side] for state in states), strict=True)):
            for low, high in pairwise(sorted(set(values))):
                middle = coordinate_is(region.side(side).size, k, between(low, high))
                section = region.cut(*Cut.on(side, [middle]))
                if section is None or not has_a_point(section):
                    return True
    return False


def assert_same_points(parts, region, seed):
    assert all(holds(region, state) and part.contains(state) for part in parts for state in part.samples)
    for state in trials(seed):
        assert any(holds(part.region, state) for part in parts) == holds(region, state)


@pytest.mark.parametrize("seed", [*CURVED, 49, 1035])
def test_parts_make_up_their_region(seed):
    for region in curved_regions(seed):
        found, connected = list(nonempty_parts(region)), connected_parts(region, Effort())
        assert bool(found) == bool(connected) == has_a_point(region)
        for parts in found, connected, tidy(found + connected, Effort()):
            assert_same_points(parts, region, seed)
        for side, values in enumerate(found[0].samples[0] if found else ()):
            form = (0, *(3**k for k in range(len(values))))
            for end in (greatest(region, side, way, Effort()) for way in (form, negated(form))):
                assert any(holds(part.region, end) for part in connected)


@pytest.mark.parametrize("distance", [Fraction(1), Fraction(1, 10**3), Fraction(1, 10**6)], ids=str)
@pytest.mark.parametrize("seed", range(2))
def test_two_isolated_points_are_both_found(seed, distance):
    region, states = with_two_points(seed, distance)
    assert {state for part in nonempty_parts(region) for state in part.samples} == set(states)
    middle = (states[0].prices[0] + states[1].prices[0]) / 2
    for way in 1, -1:
        assert member(region.cut([Relation((-way * middle, way, 0, 0))]), Effort()) in states


def give_up(region, effort):
    raise NotSettled("the cell decomposition is too large")


def test_a_region_is_not_called_empty_for_want_of_effort(monkeypatch):
    monkeypatch.setattr("hzexact._cases.members._swept_member", give_up)
    with pytest.raises(NotSettled):
        member(with_two_points(0, Fraction(1, 10**6))[0], Effort())


def test_a_region_is_not_called_connected_for_want_of_effort(monkeypatch):
    monkeypatch.setattr("hzexact._cases.split._by_sweeping", lambda region, system, effort: give_up(region, effort))
    region, _ = with_two_points(0, Fraction(1))
    assert [part.connected for part in connected_parts(region, Effort())] == [False]


def test_a_sweep_finds_isolated_points_that_share_a_coordinate():
    region, states = with_two_points(0, Fraction(1))
    found = {state.prices for part in connected_parts(side_by_side(region), Effort()) for state in part.samples}
    assert found == {first.prices + second.prices for first in states for second in states}


def assert_floors_hold_the_lowest_point(region):
    form = minus_total(region)
    lowest = [greatest(floor, PRICES, form, Effort()) for floor in floors._floors(region, ANY_LEAF, [])]
    heights = [evaluate(form, state.prices) for state in lowest if state]
    assert not (is_exceeded(region, PRICES, form, max(heights)) if heights else has_a_point(region))


@pytest.mark.parametrize("seed", [*CURVED, 54])
def test_the_lowest_point_lies_on_a_floor(seed):
    for region in curved_regions(seed):
        assert_floors_hold_the_lowest_point(region)


@pytest.mark.parametrize("seed", [*range(12), 20, 56, 166, 376])
def test_prices_slide_down_to_the_right_faces(seed):
    for region in simplified(sloping(seed)):
        assert_floors_hold_the_lowest_point(region)
        rng = random.Random(seed)
        in_prices = (0, *(-rng.randint(1, 9) for _ in range(region.prices.size)))
        in_shares = (0, *(rng.randint(-9, 9) for _ in range(region.shares.size)))
        for side, form in (PRICES, in_prices), (SHARES, in_shares):
            if best := greatest(region, side, form, Effort()):
                assert not is_exceeded(region, side, form, evaluate(form, best[side]))


@pytest.mark.parametrize(
    ("spenders", "equation", "lowest"),
    [
        ((0, 1), [(1, 2), (4, -4)], (0, 2, THREE_HALVES)),  # 2a - 4b + 1 = 0
        ((0, 1, 2), [(1, 4), (4, -4), (8, -2)], (0, THREE_HALVES, 2)),  # 4a - 4b - 2c + 1 = 0
    ],
)
def test_a_price_that_the_budgets_pin_does_not_descend(spenders, equation, lowest):
    """Two types buy a and b of the second good, so a = b. A third buys c of the last. The equation fixes one at 1/2."""
    merged = merge(Market([[0] * 3] * 4, [1, 1, 1, 4], [3, 2, 2]), False, apart=range(4))
    shares = allocations(merged, frozenset({2, 5, 7})).cut([Relation(affine(12, equation, 1), True)])
    walls = [Relation(affine(3, [(j, way)], end)) for j in (1, 2) for way, end in ((1, -THREE_HALVES), (-1, 3))]
    region = Region(merged, Polytope(3).cut([coordinate_is(3, 0, 0), *walls]), shares, frozenset(spenders), spenders)
    faces = floors._descended(region, ANY_LEAF)
    assert region.allocation_for(lowest) and not is_exceeded(region, PRICES, minus_total(region), -sum(lowest))
    assert faces is None or any(face.prices.contains(lowest) and face.allocation_for(lowest) for face in faces)


def test_the_descent_stops_where_the_direction_is_not_felt():
    """Only the second price varies. The first type may spend her dollar on the third good alone."""
    merged = merge(Market([[0] * 3] * 2, [1, 2]), False, apart=range(2))
    second_price = [Relation((-2, 0, 1, 0)), Relation((3, 0, -1, 0))]
    prices = Polytope(3).cut([coordinate_is(3, 0, 0), coordinate_is(3, 2, 1), *second_price])
    shares = allocations(merged, frozenset())
    faces = floors._descended(Region(merged, prices, shares, frozenset({0}), (0,)), ANY_LEAF)
    assert any(holds(face, State((0, 3, 1), (0, 0, 1, 1, 1, 0))) for face in faces)


@pytest.mark.parametrize("seed", [83, 117, 184, 433, 489])
def test_a_region_with_a_gap_is_never_called_connected(seed, monkeypatch):
    monkeypatch.setattr(floors, "Leaf", lambda merged, case: ANY_LEAF)
    monkeypatch.setattr(floors, "_THREADS", 0)  # they need a market
    monkeypatch.setattr("hzexact._cases.components._tidied", lambda group: group)
    (region,) = simplified(drawn(seed), split=False)
    connected = connected_parts(region, Effort())
    states = [state for part in connected for state in part.samples]
    assert has_a_gap(region, states)
    for part in connected + list(nonempty_parts(region)):
        assert not (part.connected and has_a_gap(part.region, list(filter(part.contains, states))))
    unproved = Part(region, tuple(states), connected=False)
    assert Piece(unproved).vertices is None
    point = Part(replace(region, curved=()).cut(*map(pinned_at, states[0])), (states[0],))
    for parts in [unproved], [unproved, point], connected:
        groups = components({Case(region.spending, region.support): parts}, 10**6)
        assert len(groups) > 1 or not groups[0].proved


def pieces_of(region, rng):
    """Two parts of it, each cut off by a wall on either side. One may have a budget that must be spent."""
    for _ in range(2):
        walls = []
        for side in PRICES, SHARES:
            vertices = region.side(side).vertices
            form = (0, *(rng.randint(-1, 1) for _ in vertices[0]))
            level = evaluate(form, inner_point(rng.choices(vertices, k=2)))
            walls.append([Relation((-level, *form[1:]))] * (rng.random() < 0.6))
        spending = region.spending | {i for i in region.curved if rng.random() < 0.3}
        regions = simplified(replace(region, spending=spending).cut(*walls))
        yield from [part for own in regions for part in connected_parts(own, Effort())][:1]


def with_every_budget(region, seed):
    return replace(region, curved=drawn(seed).curved)


@pytest.mark.parametrize("seed", [*range(20), 34, 97, 340])
def test_parts_are_joined_if_they_meet_and_only_if_they_share_prices(seed):
    for first, second in combinations(pieces_of(drawn(seed), random.Random(seed)), 2):
        a, b = (with_every_budget(part.region, seed) for part in (first, second))
        prices, shares = a.prices & b.prices, a.shares & b.shares
        meet = (
            prices
            and shares
            and has_a_point(replace(a, prices=prices, shares=shares, spending=a.spending | b.spending))
        )
        share_prices = prices and have_common_prices(replace(a, prices=prices), replace(b, prices=prices))
        for effort in Effort(), Effort(0):
            groups = join([first, second], effort, FULL)
            assert len(groups) == 1 or not meet
            assert len(groups) == 2 or share_prices or not groups[0].proved


def test_one_who_must_spend_does_not_meet_prices_at_which_she_cannot():
    merged = merge(Market([[0, 1], [1, 1]]), False)

    def second_price_up_to(high):
        return Polytope(2).cut([coordinate_is(2, 0, 0), Relation((high, 0, -1))])

    spent = Region(merged, second_price_up_to(3), allocations(merged, frozenset()), frozenset({0}), (0,))
    saved = Region(merged, second_price_up_to(Fraction(3, 4)), spent.shares, frozenset(), ())
    parts = [Part(region, (member(region, Effort()),)) for region in (spent, saved)]
    assert len(join(parts, Effort(), FULL)) == 2


@pytest.mark.parametrize("seed", [1, 4, 5])
def test_the_halves_of_a_region_meet_though_their_samples_are_far_apart(seed, monkeypatch):
    (region,) = curved_regions(seed)
    form = (0, *(3**j for j in range(region.merged.m)))
    ends = [greatest(region, PRICES, way, Effort()) for way in (form, negated(form))]
    wall = (-between(*sorted(evaluate(form, end.prices) for end in ends)), *form[1:])
    halves = [Part(region.cut([Relation(way)]), (end,)) for way, end in zip((wall, negated(wall)), ends, strict=True)]
    assert has_a_point(region.cut([Relation(wall, True)]))
    assert [group.proved for group in join(halves, Effort(), FULL)] == [True]
    monkeypatch.setattr("hzexact._cases.join.member", give_up)
    assert len(join(halves, Effort(), FULL)) == 1


@pytest.mark.parametrize("seed", range(20))
def test_tidying_keeps_the_union(seed):
    rng = random.Random(seed)
    parts = [*pieces_of(drawn(seed), rng), *pieces_of(drawn(seed), rng)]
    fewer = tidy(parts, Effort())
    for state in points(seed):
        inside = [holds(part.region, state) for part in parts]
        assert [part.contains(state) for part in parts] == inside
        assert any(part.contains(state) for part in fewer) == any(inside)


def test_two_polytopes_on_either_side_of_a_wall_need_not_be_halves():
    def rectangle(left, right, height):
        return Polytope(2).cut([Relation((-left, 1, 0)), Relation((right, -1, 0)), Relation((height, 0, -1))])

    low, high = rectangle(0, 1, height=1), rectangle(1, 2, height=2)
    assert _whole(low, rectangle(1, 2, height=1)).vertices == rectangle(0, 2, height=1).vertices
    assert _whole(low, high) is None and _whole(high, low) is None


@pytest.mark.parametrize("seed", [*CURVED, 53])
def test_what_is_constant_and_the_dimension(seed):
    rng = random.Random(seed)
    for region in curved_regions(seed):
        if not (state := member(region, Effort())):
            continue
        parts = [Part(region, (state,), connected=False)]
        for side in PRICES, SHARES:
            form = (0, *(rng.randint(-9, 9) for _ in state[side]))
            varies = any(is_exceeded(region, side, way, evaluate(way, state[side])) for way in (form, negated(form)))
            assert facts.are_constant(parts, side, [form], Effort()) != varies
        vertices = region.prices.vertices
        generic = (mixture(vertices, rng) for _ in range(60))  # none lies on a curve, but by a long chance
        assert (facts.dimension(parts) == region.prices.dimension) == any(map(region.allocation_for, generic))


@pytest.mark.parametrize("seed", CURVED[:8])
def test_prices_that_are_called_inner_have_an_allocation_all_around(seed):
    for region in curved_regions(seed):
        known = {state.prices for state in points(seed) if holds(region, state)}
        for prices in filter(over_all_prices(region).holds_around, known):
            for vertex in region.prices.vertices:
                assert region.allocation_for([a + (b - a) / 10**9 for a, b in zip(prices, vertex, strict=True)])


@pytest.mark.parametrize("seed", [*CURVED[:5], 21, 35, 53, 56])
def test_the_printed_family_is_the_region(seed):
    for region in curved_regions(seed):
        if not (first := member(region, Effort())):
            continue
        family = Piece(Part(region, (first,), connected=False)).family
        formulas = [*family.prices, *sympy.flatten(family.allocation)]
        for state in trials(seed):
            numbers = [sympy.Rational(a) for a in (*state.prices, *(region.merged.unit * x for x in state.shares))]
            values = {own: numbers[formulas.index(own)] for own in family.parameters}
            is_given = [formula.xreplace(values) for formula in formulas] == numbers
            assert (is_given and all(own.xreplace(values) for own in family.conditions)) == holds(region, state)
        variables = {own: z3.Real(own.name) for own in family.parameters}
        conditions, terms = ([smt(own, variables) for own in listed] for listed in (family.conditions, formulas))
        prices, shares = terms[: region.merged.m], [x / number(region.merged.unit) for x in terms[region.merged.m :]]
        walls = [linear(own.form, prices) for own in region.prices.relations]
        walls += [linear(own.form, shares) for own in region.shares.relations]
        assert not is_satisfiable([*conditions, z3.Or([wall < 0 for wall in walls])])

"""The cell decomposition, against z3 and against geometry that is known."""

import random
from fractions import Fraction
from itertools import combinations, permutations, product

import pytest
import z3
from flint import fmpq_mpoly_ctx

from hzexact import NotSettled, exact
from hzexact._numbers import between
from hzexact._real import Conditions, Point, both, connected_groups, decompose, leaves, sweep, witness
from hzexact._real.connect import holds as lies_in

RING = fmpq_mpoly_ctx.get(("x", "y", "z", "w"))
x, y, z, w = RING.gens()
GRID = [Fraction(k, 2) for k in (-20, -6, -4, -3, -2, -1, 0, 1, 2, 3, 4, 6, 20)]


def holds(conditions, values):
    allowed = {"=": {0}, ">=": {0, 1}, ">": {1}, "!=": {-1, 1}}
    return all(Point(values, 4).sign(poly) in allowed[relation] for poly, relation in conditions)


def z3_satisfies(conditions, fixed=None):
    names = z3.Reals("x y z w")
    solver = z3.SolverFor("QF_NRA")
    solver.set(timeout=60_000)
    for poly, relation in conditions:
        terms = [
            z3.Product(z3.RealVal(str(c)), *(v for v, e in zip(names, es, strict=True) for _ in range(e)))
            for es, c in poly.terms()
        ]
        total = z3.Sum(z3.RealVal(0), *terms)
        solver.add({"=": total == 0, ">=": total >= 0, ">": total > 0, "!=": total != 0}[relation])
    if fixed is not None:
        solver.add(names[0] == z3.RealVal(str(fixed)))
    answer = solver.check()
    assert answer != z3.unknown
    return answer == z3.sat


def random_conditions(rng, monomials, relations, count):
    def poly():
        return sum(
            (rng.choice([-2, -1, 1, 2]) * m for m in rng.sample(monomials, 3)), RING.constant(rng.randint(-2, 2))
        )

    return [(poly(), rng.choice(relations)) for _ in range(count)]


@pytest.mark.parametrize("seed", range(60))
def test_satisfiability_agrees_with_z3(seed):
    monomials = [x, y, z, x * y, x * z, y * z, x * x, y * y, z * z]
    conditions = random_conditions(random.Random(seed), monomials, ["=", ">=", ">", ">", "!="], 4)
    found = witness(conditions, [0, 1, 2])
    assert holds(conditions, found) if found else not z3_satisfies(conditions)


@pytest.mark.parametrize("seed", range(15))
def test_each_cell_has_one_truth_value(seed):
    monomials = [x, y, z, w, x * y, x * z, y * z, x * w, y * w]
    conditions = random_conditions(random.Random(seed), monomials, ["=", ">=", ">="], 4)
    conditions += [(1 - v, ">=") for v in (y, z, w)] + [(1 + v, ">=") for v in (y, z, w)]
    cells = decompose(conditions, [0, 1], whole=1)
    for probe in (Fraction(k, 3) for k in range(-7, 8)):
        (cell,) = [
            c
            for c in cells
            if c.sample == probe or ((not c.low or c.low.value < probe) and (not c.high or probe < c.high.value))
        ]
        assert z3_satisfies(conditions, probe) == bool(cell.label)
    assert all(holds(conditions, path[-1].label) for path in leaves(cells))


def test_highest_point_of_a_ball_cut_by_a_plane():
    cells = decompose([(1 - x * x - y * y - z * z, ">="), (x + y + z, "=")], [0, 1, 2], whole=1, highest=True)
    assert [cell for cell in cells if cell.label][-1].sample == exact("sqrt(2/3)")


def test_a_polynomial_that_vanishes_on_a_whole_axis():
    # x·w = y·z with w ≥ 1 and z = 0 forces x = 0, where the first condition no longer holds w at all.
    conditions = [(x * w - y * z, "="), (w - 1, ">="), (z, "=")]
    assert {path[0].sample for path in leaves(decompose(conditions, [0, 1, 2, 3]))} == {0}


def test_roots_that_cross_where_a_resultant_vanishes_on_a_whole_axis():
    # At x = y = 0 the two quadratics share the root w = 0 for every z, so their resultant is 0 all along the z-axis.
    # Their other roots, z and 5, meet at z = 5, and only the resultant's order of vanishing shows it.
    conditions = [(x, "="), (y, "="), (w * (w - z) + x, "="), (w * (w - 5) + y, "="), (w, ">")]
    assert witness(conditions, [0, 1, 2, 3]) == (0, 0, 5, 5)


def test_effort_runs_out_as_not_settled():
    with pytest.raises(NotSettled):
        decompose([(1 - x * x - y * y, ">=")], [0, 1], effort=3)


def is_within(cell, before, value):
    """`before` are the point's earlier coordinates."""

    def end(bound):
        return Point(before, 2).roots(bound.factor.coefficients)[bound.rank]

    if cell.is_point:
        return value == end(cell.low)
    return (not cell.low or end(cell.low) < value) and (not cell.high or value < end(cell.high))


def label_at(cells, first, second):
    """Exactly one cell of each stack must hold the point."""
    (cell,) = (own for own in cells if is_within(own, [], first))
    if cell.label:
        (cell,) = (own for own in cell.children if is_within(own, [first], second))
    return cell.label


@pytest.mark.parametrize("seed", range(8))
def test_each_point_of_a_grid_has_the_label_of_its_cell(seed):
    monomials = [x, y, x * y, x * x, y * y, x * y * y, x * x * y]
    conditions = random_conditions(random.Random(seed), monomials, [">=", ">", ">", "!="], 1 + seed % 3)
    cells = decompose(conditions, [0, 1])
    for point in product(GRID, repeat=2):
        assert bool(label_at(cells, *point)) == holds(conditions, point), point


@pytest.mark.parametrize("seed", range(8))
def test_a_linear_system_keeps_its_answer_while_its_reasons_keep_their_signs(seed):
    monomials = [x, z, w, x * z, x * w, x * x * z]
    conditions = random_conditions(random.Random(seed), monomials, ["=", ">=", ">="], 2 + seed % 3)
    answers = {value: Conditions(conditions, [0])(Point([value], 1)) for value in GRID}
    for value, (solution, reasons) in answers.items():
        assert holds(conditions, solution) if solution else not z3_satisfies(conditions, value)
        for other, (other_solution, _) in answers.items():
            if all(Point([value], 1).sign(poly) == Point([other], 1).sign(poly) for poly in reasons):
                assert bool(solution) == bool(other_solution), (value, other)


@pytest.mark.parametrize("seed", range(12))
def test_curves_that_do_not_meet_are_in_groups_of_their_own(seed):
    """Two graphs over the same interval, one always above the other; or two ellipses, one inside the other."""
    rng = random.Random(seed)
    across = y - rng.randint(-9, 9) * x - rng.randint(-3, 3) * x * x
    first = rng.choice([across, across * across + x * x - 1])
    second = first - RING.constant(1) / rng.choice([1, 10])
    cells = decompose([(first * second, "="), (4 - x * x, ">=")], [0, 1])
    on_the_first = [{holds([(first, "=")], path[-1].label) for path in group} for group in connected_groups(cells)]
    assert sorted(map(list, on_the_first)) == [[False], [True]]


def test_the_sample_of_an_interval_is_strictly_inside():
    for low, high in combinations(GRID, 2):
        assert low < between(low, high) < high


@pytest.mark.parametrize(("signs", "can_move"), [([1], True), ([-1], True), ([1, -1], False)])
def test_a_solution_can_move_unless_it_is_held_on_both_sides(signs, can_move):
    oracle, point = Conditions([(sign * z, ">=") for sign in signs] + [(y, "="), (w, "=")], [0]), Point([GRID[0]], 1)
    oracle(point)
    assert oracle.system.can_move(point)[0] is can_move


def test_an_overlap_ends_where_either_set_does():
    right, left = (Conditions([(poly, ">=")], [0]) for poly in (x + 1, 1 - x))
    cells = sweep(1, both(right, left))
    assert [cell.sample for cell in cells if cell.label] == [-1, 0, 1]


def test_a_point_of_a_disc_lies_in_just_one_of_its_cells():
    disc = [(4 - x * x - y * y, ">=")]
    paths = list(leaves(decompose(disc, [0, 1])))
    for a, b in product(GRID, repeat=2):
        assert sum(lies_in(path, (), (a, b)) for path in paths) == (a * a + b * b <= 4), (a, b)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_solution_can_move_into_a_wedge_for_as_long_as_that_is_open(sign):
    """The wedge 0 <= a <= b <= x·a is more than its tip just if x >= 1. It takes pivots of either sign to reach it."""
    a, b = sign * z - 1, w - 1
    wedge = [(a, ">="), (b - a, ">="), (x * a - b, ">=")]
    for conditions, value in product(permutations(wedge), GRID):
        oracle, point = Conditions([*conditions, (y, "=")], [0]), Point([value], 1)
        _, reasons = oracle(point)
        can_move, more = oracle.system.can_move(point)
        assert can_move is (value >= 1)
        other_side = Point([Fraction(0) if can_move else Fraction(1)], 1)
        assert any(point.sign(poly) != other_side.sign(poly) for poly in reasons + more)

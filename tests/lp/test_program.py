import random
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, product

import flint
import pytest

from hzexact import InputError, InternalError, exact, lp
from hzexact._lp import Tableau
from hzexact._lp.cone import extreme_rays
from hzexact._lp.forms import Relation
from hzexact._lp.polytope import Polytope
from hzexact._lp.program import LPResult, certifies
from hzexact._numbers.germ import RING, Germ, Probe


def at_most(rows, bounds):
    return [(row.split(), "<=", bound) for row, bound in zip(rows, bounds, strict=True)]


# Each of these has made some other solver answer wrongly, or cycle.
HARD = [
    ([0, 0], [([1, 0], "<=", 1), ([0, 1], "<=", 1), ([1, 1], "=", 1), ([1, 2], "=", 0)], (), None),
    ([1], [], (), 0),
    ([1], [([1], "<=", 5), ([1], ">=", -3)], (0,), -3),
    ([1, 1, 2], [([1, 1, 1], "=", 1), ([2, 2, 1], ">=", 1), ([1, 2, -1], ">=", 1), ([1, 2, 2], "=", 1)], (), 1),
    ([-1, 0, -2], [([1, 1, 1], "=", 1), ([2, -2, 2], "<=", 2), ([-2, 0, 0], "<=", 1), ([1, 0, 2], "=", 0)], (), 0),
    ([2, 1, 2], [([1, 1, 1], "=", 1), ([1, 0, -2], "<=", 0), ([1, 1, 1], "<=", 0), ([0, 1, 1], "=", 1)], (), None),
    ([7, 0, -4, "3/2", "3/2"], at_most(["4 11/2 3/2 1 -7/2", "1 -5/2 -2 5/2 1/2", "3 -1/2 4 -25/2 -7",
                                       "-1 9/2 2 -7/2 -2", "11/2 2 -9/2 -1 19/2"], [0, 0, 0, 0, 1]), (), "-107/2"),
    ([-10, 10, 6, 3], at_most(["8 -8 -4 6", "-8 8 4 -6", "-4 4 8 -4", "3 -3 -3 -10"], [9, -9, -9, -4]), (), 36),
    (["-3/4", 150, "-1/50", 6], at_most(["1/4 -60 -1/25 9", "1/2 -90 -1/50 3", "0 0 1 0"], [0, 0, 1]), (), "-1/20"),
]  # fmt: skip


@pytest.mark.parametrize(("objective", "constraints", "free", "value"), HARD)
def test_hard_programs(objective, constraints, free, value):
    result = lp.minimize(objective, constraints, free=free)
    assert (result.status, result.value) == (("infeasible", None) if value is None else ("optimal", exact(value)))
    total = sum(y * exact(bound) for y, (_, _, bound) in zip(result.multipliers, constraints, strict=True))
    assert total < 0 if value is None else total == result.value


def listed_vertices(rows, size):
    """Of {x ≥ 0 : a·x ≤ b}, by solving every square system."""
    rows = rows + [([-int(j == k) for j in range(size)], 0) for k in range(size)]
    found = set()
    for chosen in combinations(rows, size):
        if (square := flint.fmpq_mat([a for a, _ in chosen])).det():
            point = tuple(map(exact, square.solve(flint.fmpq_mat([[b] for _, b in chosen])).entries()))
            if all(sum(c * x for c, x in zip(a, point, strict=True)) <= b for a, b in rows):
                found.add(point)
    return found


def degenerate(rng):
    size = rng.randint(2, 4)
    rows = [
        ([rng.randint(-2, 2) for _ in range(size)], rng.choice([0, 0, 0, 1, -1, 2])) for _ in range(rng.randint(1, 4))
    ]
    return rows + [([-c for c in a], -b) for a, b in rows if rng.random() < 0.25], size


@pytest.mark.parametrize("seed", range(3))
def test_degenerate_programs_against_vertex_listing(seed):
    rng, seen = random.Random(seed), set()
    for _ in range(80):
        rows, size = degenerate(rng)
        goal = [rng.randint(-2, 2) for _ in range(size)]
        near, far = (
            max((sum(c * x for c, x in zip(goal, v, strict=True)) for v in listed_vertices(own, size)), default=None)
            for own in (rows, [*rows, ([1] * size, 10**6)])
        )
        result = lp.maximize(goal, [(a, "<=", b) for a, b in rows])
        expected = ("infeasible", None) if near is None else ("unbounded", None) if far > near else ("optimal", near)
        assert (result.status, result.value) == expected
        seen.add(result.status)
    assert len(seen) == 3


@pytest.mark.parametrize("seed", range(4))
def test_polytopes_against_vertex_listing(seed):
    rng = random.Random(seed)
    for _ in range(50):
        rows, size = degenerate(rng)
        rows.append(([1] * size, 3))
        polytope, vertices = (
            Polytope(size).cut(Relation((b, *(-c for c in a))) for a, b in rows),
            listed_vertices(rows, size),
        )
        assert set(polytope.vertices if polytope else ()) == vertices
        if polytope:
            spread = [[flint.fmpq(x.numerator, x.denominator) for x in (*v, Fraction(1))] for v in vertices]
            assert polytope.dimension == flint.fmpq_mat(spread).rank() - 1
            again = Polytope(size).cut(polytope.relations[::-1])
            assert again.relations == polytope.relations and set(again.vertices) == vertices


def test_questions_about_polytopes_against_their_vertices():
    rng, size = random.Random(0), 3
    grid = [point for point in product(range(3), repeat=size) if sum(point) <= 3]

    def drawn():
        relations = [Relation(tuple(rng.randint(-1, 2) for _ in range(size + 1)), rng.random() < 0.2) for _ in "ab"]
        zero = {j for j in range(size) if rng.random() < 0.2}
        polytope = Polytope(size, Tableau(size, zero=zero)).cut([*relations, Relation((3, -1, -1, -1))])
        return polytope, {x for x in grid if all(own.holds(x) for own in relations) and not any(x[j] for j in zero)}

    for _ in range(150):
        (first, mine), (second, theirs) = drawn(), drawn()
        if first and second:
            both, form = first & second, tuple(rng.randint(-1, 1) for _ in range(size + 1))
            assert set(filter(first.contains, grid)) == mine
            assert set(filter(both.contains, grid) if both else ()) == mine & theirs
            for relation in Relation(form), Relation(form, True):
                assert first.satisfies(relation) == all(map(relation.holds, first.vertices))


def test_a_polytope_holds_no_point_with_a_negative_coordinate():
    triangle = Polytope(2).cut([Relation((1, -1, -1))])
    assert triangle.contains((0, 1)) and not triangle.contains((-1, 1))


def test_the_rays_of_cones_with_many_facets_through_each():
    rng, size = random.Random(0), 4
    for _ in range(25):
        normals = [[rng.randint(-1, 1) for _ in range(size)] for _ in range(4)]
        normals += [*normals[:1], [rng.randint(-2, 2) for _ in range(size)]]
        rows = [([-a for a in normal], 0) for normal in normals] + [([1] * size, 1)]
        rays = [tuple(Fraction(a, sum(ray)) for a in ray) for ray in extreme_rays(size, normals)]
        assert sorted(rays) == sorted(filter(any, listed_vertices(rows, size)))


def test_algebraic_coefficients():
    result = lp.maximize([1, 1], [(["sqrt(2)", 0], "<=", 1), ([0, 1], "<=", "sqrt(3)")])
    assert result.value == exact("1/sqrt(2) + sqrt(3)") and result.multipliers == (exact("1/sqrt(2)"), 1)


def test_a_parameter_leaves_the_roots_where_the_answer_changes():
    t = Germ(RING.gen(0), RING.constant(1), probe := Probe(Fraction(3)))
    result = lp.maximize([t, 2], [([1, 1], "<=", 1)])
    assert result.value.at(Fraction(7)) == 7 and any(poly(flint.fmpq(2)) == 0 for poly in probe.tested if poly)


def test_a_free_variable_gives_a_ray_downwards():
    result = lp.minimize([1, 0], [([1, 1], "<=", 1)], free=[0])
    assert result.status == "unbounded" and result.ray[0] < 0


def test_a_wrong_certificate_is_caught():
    program = [1, 1], [([2, 1], "<=", 1), ([1, 3], "<=", 1)]
    good = lp.maximize(*program)
    wrong = [
        replace(good, value=1),
        replace(good, multipliers=(1, 0)),
        replace(good, point=(1, 1)),
        replace(good, status="infeasible"),
    ]
    assert certifies(good, *program, ()) and not any(certifies(result, *program, ()) for result in wrong)


SEGMENT = [([1], ">=", 1), ([1], "<=", 2)]
FORGERIES = {
    "no contradiction": (LPResult("infeasible", multipliers=(0, 0)), [1], SEGMENT, ()),
    "an upper bound reversed": (LPResult("optimal", -2, (2,), (0, -1)), [-1], SEGMENT, ()),
    "a lower bound reversed": (LPResult("optimal", 1, (1,), (1, 0)), [1], SEGMENT, ()),
    "a gap": (LPResult("optimal", 1, (1,), (0, 1)), [1], SEGMENT, ()),
    "a value that is not attained": (LPResult("optimal", 4, (2,), (0, 2)), [1], SEGMENT, ()),
    "a column that is not covered": (LPResult("optimal", 1, (1,), (0, Fraction(1, 2))), [1], SEGMENT, ()),
    "a point outside": (LPResult("optimal", 4, (4,), (0, 2)), [1], SEGMENT, ()),
    "a negative variable": (LPResult("optimal", -1, (-1,), (1,)), [1], [([1], "<=", -1)], ()),
    "half an equation": (LPResult("optimal", 0, (0,), (0,)), [-1], [([1], "=", 1)], ()),
    "the other half": (LPResult("optimal", 2, (2,), (2,)), [1], [([1], "=", 1)], ()),
    "a free variable as not negative": (LPResult("infeasible", multipliers=(1,)), [1], [([1], "<=", -1)], [0]),
    "a ray that leaves": (LPResult("unbounded", point=(1,), ray=(1,)), [1], SEGMENT, ()),
    "a level ray": (LPResult("unbounded", point=(1,), ray=(0,)), [1], SEGMENT, ()),
    "a ray from outside": (LPResult("unbounded", point=(0, 0), ray=(0, 1)), [0, 1], [([1, 0], "<=", -1)], ()),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_a_wrong_answer_of_the_simplex_method_is_never_returned(name, monkeypatch):
    forged, objective, constraints, free = FORGERIES[name]
    monkeypatch.setattr("hzexact._lp.program._simplex", lambda *program: forged)
    with pytest.raises(InternalError):
        lp.maximize(objective, constraints, free=free)


def test_bad_programs():
    with pytest.raises(InputError, match="constraint 1"):
        lp.maximize([1, 1], [([1], "<", 1)])

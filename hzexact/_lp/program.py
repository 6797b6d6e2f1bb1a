"""Linear programs. Every answer comes with a certificate, which is checked here before it is returned.

The check is weak duality and nothing else, so the verifier need not trust the pivoting.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from math import lcm
from typing import Any, Literal

from .._errors import InternalError
from .._numbers import Real
from .tableau import RATIONAL, Row, Tableau, integers, tableau_for

Constraint = tuple[Sequence[Any], str, Any]
"""(coefficients, "<=" or "=" or ">=", right-hand side)"""

_SIDES = {"<=": (-1,), ">=": (1,), "=": (1, -1)}


@dataclass(frozen=True)
class LPResult:
    """The answer to a linear program, with its certificate.

    optimal: `point` attains `value`; the constraints, times `multipliers` (the dual), add up to that bound.
    infeasible: the constraints, times `multipliers` (Farkas's), add up to a contradiction.
    unbounded: `point` stays feasible, and improves without end, along `ray`.
    """

    status: Literal["optimal", "infeasible", "unbounded"]
    value: Real | None = None
    point: tuple[Real, ...] = ()
    multipliers: tuple[Real, ...] = ()
    ray: tuple[Real, ...] = ()


def dot(left: Iterable[Any], right: Iterable[Any]) -> Real:
    above, below, irrational = 0, 1, []  # one Fraction at the end is several times quicker than one for each term
    for a, b in zip(left, right, strict=True):
        if not (a and b):
            continue
        if not (type(a) in RATIONAL and type(b) in RATIONAL):
            irrational.append(a * b)
            continue
        common = lcm(below, own := a.denominator * b.denominator)
        above, below = above * (common // below) + a.numerator * b.numerator * (common // own), common
    total: Real = sum(irrational, Fraction(above, below))
    return total


def solve_lp(objective: Sequence[Any], constraints: Sequence[Constraint], free: Collection[int] = ()) -> LPResult:
    """Maximize, over variables that are not negative unless they are `free`."""
    result = _simplex(objective, constraints, free)
    if not certifies(result, objective, constraints, free):
        raise InternalError("the simplex method's certificate is wrong")
    return result


def _simplex(objective: Sequence[Any], constraints: Sequence[Constraint], free: Collection[int]) -> LPResult:
    numbers = chain(objective, *((*coefficients, bound) for coefficients, _, bound in constraints))
    tableau: Tableau = tableau_for(len(objective), numbers, free)
    origin: dict[int, tuple[int, int]] = {}  # a slack variable's constraint, and what that was multiplied by
    for index, (coefficients, relation, bound) in enumerate(constraints):
        (*scaled, constant), scale = integers([*coefficients, -bound])
        for side in _SIDES[relation]:
            slack = tableau.require(((j, side * a) for j, a in enumerate(scaled)), side * constant)
            origin[slack] = index, side * scale

    def multipliers(row: Row, scale: int, own: int | None = None) -> tuple[Real, ...]:
        found: list[Real] = [Fraction(0)] * len(constraints)
        for slack, weight in chain(zip(tableau.columns, row, strict=False), [(own, -row[-1])]):
            if slack in origin and weight:
                found[origin[slack][0]] += weight * Fraction(origin[slack][1], scale) / row[-1]
        return tuple(found)

    if (conflict := tableau.restore()) is not None:
        return LPResult("infeasible", multipliers=multipliers(tableau.rows[conflict], 1, conflict))
    scaled, scale = integers(objective)
    goal = tableau.watch(enumerate(scaled))
    k = tableau.maximize(goal)
    point = tuple(tableau.value(j) for j in range(len(objective)))
    if k is None:
        return LPResult("optimal", tableau.value(goal) / scale, point, multipliers(tableau.row(goal), scale))
    way = Fraction(1 if tableau.row(goal)[k] > 0 else -1)
    ray = tuple(way * row[k] / row[-1] for row in map(tableau.row, range(len(objective))))
    return LPResult("unbounded", point=point, ray=ray)


def certifies(
    result: LPResult, objective: Sequence[Any], constraints: Sequence[Constraint], free: Collection[int]
) -> bool:
    """Whether the result proves its status for this maximization."""

    def satisfies(x: Sequence[Real], scale: int) -> bool:
        gaps = ((dot(a, x) - scale * b, relation) for a, relation, b in constraints)
        return all(v >= 0 or j in free for j, v in enumerate(x)) and all(
            side * gap >= 0 for gap, relation in gaps for side in _SIDES[relation]
        )

    def bound_on(goal: Sequence[Any]) -> Real | None:
        """The upper bound on goal·x that the multipliers prove, if they prove one."""
        y = result.multipliers
        if any(w * _SIDES[c[1]][0] > 0 for w, c in zip(y, constraints, strict=True) if c[1] != "="):
            return None
        for j, wanted in enumerate(goal):
            total = dot(y, (a[j] for a, _, _ in constraints))
            if total != wanted if j in free else total < wanted:
                return None
        return dot(y, (b for _, _, b in constraints))

    if result.status == "infeasible":
        bound = bound_on([0] * len(objective))
        return bound is not None and bound < 0
    if not satisfies(result.point, 1):
        return False
    if result.status == "unbounded":
        return satisfies(result.ray, 0) and dot(objective, result.ray) > 0
    return dot(objective, result.point) == result.value == bound_on(objective)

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
from .._numbers.show import HoldsNumbers
from .tableau import RATIONAL, Tableau, integers, tableau_for

Constraint = tuple[Sequence[Any], str, Any]
"""(coefficients, "<=" or "=" or ">=", right-hand side)"""

_SIDES = {"<=": (-1,), ">=": (1,), "=": (1, -1)}  # a·x R b holds if side·(a·x - b) ≥ 0 for each side


@dataclass(frozen=True)
class LPResult(HoldsNumbers):
    """The answer to a linear program, with its certificate. `hzexact.lp.LPResult` describes the fields."""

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
        own = a.denominator * b.denominator
        common = lcm(below, own)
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

    def multipliers(slacks: Iterable[tuple[int, Any]], divisor: Any) -> tuple[Real, ...]:
        """From weights on the slack variables to weights on the constraints as they were given."""
        found: list[Real] = [Fraction(0)] * len(constraints)
        for slack, weight in slacks:
            if slack in origin and weight:
                index, factor = origin[slack]
                found[index] += weight * Fraction(factor) / divisor
        return tuple(found)

    conflict = tableau.restore()
    if conflict is not None:
        *weights, divisor = tableau.rows[conflict]
        slacks = [*zip(tableau.columns, weights, strict=True), (conflict, -divisor)]
        return LPResult("infeasible", multipliers=multipliers(slacks, divisor))
    scaled, scale = integers(objective)
    goal = tableau.watch(enumerate(scaled))
    endless = tableau.maximize(goal)
    point = tuple(tableau.value(j) for j in range(len(objective)))
    *weights, divisor = tableau.row(goal)
    if endless is None:
        dual = multipliers(zip(tableau.columns, weights, strict=True), divisor * scale)
        return LPResult("optimal", tableau.value(goal) / scale, point, dual)
    way = Fraction(1 if weights[endless] > 0 else -1)
    ray = tuple(way * row[endless] / row[-1] for row in map(tableau.row, range(len(objective))))
    return LPResult("unbounded", point=point, ray=ray)


def certifies(
    result: LPResult, objective: Sequence[Any], constraints: Sequence[Constraint], free: Collection[int]
) -> bool:
    """Whether the result proves its status for this maximization."""
    if result.status == "infeasible":
        bound = _proved_bound([0] * len(objective), result.multipliers, constraints, free)
        return bound is not None and bound < 0
    if not _is_feasible(result.point, constraints, free):
        return False
    if result.status == "unbounded":
        directions = [(coefficients, relation, 0) for coefficients, relation, _ in constraints]
        return _is_feasible(result.ray, directions, free) and dot(objective, result.ray) > 0
    return (
        dot(objective, result.point) == result.value == _proved_bound(objective, result.multipliers, constraints, free)
    )


def _is_feasible(x: Sequence[Real], constraints: Sequence[Constraint], free: Collection[int]) -> bool:
    for coefficients, relation, bound in constraints:
        gap = dot(coefficients, x) - bound
        if any(side * gap < 0 for side in _SIDES[relation]):
            return False
    return all(value >= 0 or j in free for j, value in enumerate(x))


def _proved_bound(
    goal: Sequence[Any], y: Sequence[Real], constraints: Sequence[Constraint], free: Collection[int]
) -> Real | None:
    """The upper bound on goal·x that the multipliers prove, if they prove one: goal·x ≤ (yA)·x ≤ y·b."""
    for weight, (_, relation, _) in zip(y, constraints, strict=True):
        if (relation == "<=" and weight < 0) or (relation == ">=" and weight > 0):
            return None
    for j, wanted in enumerate(goal):
        total = dot(y, (coefficients[j] for coefficients, _, _ in constraints))
        if total < wanted or (j in free and total != wanted):
            return None
    return dot(y, (bound for _, _, bound in constraints))

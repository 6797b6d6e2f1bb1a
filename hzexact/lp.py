"""An exact simplex method, for rational and algebraic coefficients. It cannot cycle, and checks its own certificate.

>>> from hzexact import lp
>>> result = lp.maximize([1, 1], [([2, 1], "<=", 1), ([1, 3], "<=", 1)])
>>> print(result.status, result.value, *result.multipliers)
optimal 3/5 2/5 1/5
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ._arguments import is_bool
from ._core.labels import Names, default_names, in_order, labels_of, position
from ._core.record import Record
from ._errors import InputError
from ._lp import Constraint, program, solve_lp
from ._notes import within
from ._numbers import Real, VectorLike, exact, vector
from ._numbers.convert import items
from ._numbers.floats import FloatMode, takes_floats
from ._work.runner import Run

__all__ = ["LPResult", "maximize", "minimize"]

_RELATIONS = {"<=": "<=", "=": "=", "==": "=", ">=": ">="}


@dataclass(frozen=True)
class LPResult(Record, program.LPResult):
    """The answer to a linear program, with its certificate.

    Attributes:
        status: "optimal", "infeasible" or "unbounded".
        value, point: If optimal, `point` attains `value`.
        multipliers: One for each constraint. If optimal, the constraints times these (the dual) add up to the bound
            `value`. If infeasible, they add up to a contradiction (Farkas).
        ray: If unbounded, `point` stays feasible, and improves without end, along it.

    Example:
        >>> from hzexact import lp
        >>> result = lp.maximize([1], [([1], "<=", 1), ([1], ">=", 2)])
        >>> print(result.status, *result.multipliers)
        infeasible 1 -1
    """


@takes_floats
def maximize(
    objective: VectorLike,
    constraints: Iterable[Sequence[Any]] = (),
    *,
    free: Iterable[int | bool | str] = (),
    floats: FloatMode | None = None,
    time_limit: float | None = None,
) -> LPResult:
    """Maximize objective·x, exactly.

    Args:
        objective: A coefficient for each variable, in any form that `hzexact.exact` reads. If it is a Series or a
            dict, its labels name the variables, and labelled coefficients are matched to them.
        constraints: Each is `(coefficients, "<=" or "=" or ">=", bound)`.
        free: The variables that may be negative: their indices from 0, their names, or True or False for each.
        floats: How floats that look rounded are read, as in `hzexact.exact`.
        time_limit: Seconds, after which it raises NotSettled.

    Returns:
        An LPResult, whose certificate has been checked.

    Example:
        >>> from hzexact import lp
        >>> result = lp.maximize([1, 1], [([1, 2], "<=", "sqrt(2)")])
        >>> print(result.status, *result.point)
        optimal sqrt(2) 0
    """
    found = Run.of(time_limit).call(solve_lp, *_program(objective, constraints, free))
    return LPResult(**vars(found))


@takes_floats
def minimize(
    objective: VectorLike,
    constraints: Iterable[Sequence[Any]] = (),
    *,
    free: Iterable[int | bool | str] = (),
    floats: FloatMode | None = None,
    time_limit: float | None = None,
) -> LPResult:
    """Minimize objective·x, exactly.

    Args:
        objective, constraints, free: As for `maximize`.
        floats: How floats that look rounded are read, as in `hzexact.exact`.
        time_limit: Seconds, after which it raises NotSettled.

    Returns:
        An LPResult, whose certificate has been checked.

    Example:
        >>> from hzexact import lp
        >>> print(lp.minimize([1, 1], [([0, 1], ">=", -2)], free=[False, True]).value)
        -2
    """
    goal, rows, unsigned = _program(objective, constraints, free)
    found = Run.of(time_limit).call(solve_lp, [-c for c in goal], rows, unsigned)
    result = LPResult(**vars(found))
    if result.value is None:
        return result
    return replace(result, value=-result.value, multipliers=tuple(-y for y in result.multipliers))


def _program(objective: Any, constraints: Any, free: Any) -> tuple[tuple[Real, ...], list[Constraint], set[int]]:
    triples = items(constraints, "constraints")
    for k, triple in enumerate(triples, 1):
        if not isinstance(triple, tuple | list) or len(triple) != 3:
            raise InputError(f'constraint {k}: write (coefficients, "<=", bound), and give a list of those')
    vectors = [objective, *(coefficients for coefficients, _, _ in triples)]
    labels = next(filter(None, map(labels_of, vectors)), ())
    goal = vector(in_order(objective, labels, "variable", "objective"), "objective", exact)
    names = labels or default_names("variable", len(goal))
    rows: list[Constraint] = []
    for k, (coefficients, relation, bound) in enumerate(triples, 1):
        where = f"constraint {k}"
        row = vector(in_order(coefficients, names, "variable", where), where, exact)
        if len(row) != len(goal) or not isinstance(relation, str) or relation not in _RELATIONS:
            raise InputError(f'{where}: give {len(goal)} coefficients, and "<=", "=" or ">="')
        with within(f"{where}, bound"):
            rows.append((row, _RELATIONS[relation], exact(bound)))
    return goal, rows, _free_variables(free, names)


def _free_variables(free: Any, names: Names) -> set[int]:
    if isinstance(free, set | frozenset):
        free = list(free)
    entries = items(in_order(free, names, "variable", "free"), "free")
    if entries and all(map(is_bool, entries)):
        if len(entries) != len(names):
            raise InputError(f"free: give True or False for each of the {len(names)} variables, or a list of indices")
        return {j for j, is_free in enumerate(entries) if is_free}
    with within("free"):
        indices = {position(entry, names, "variable") for entry in entries}
    if labels_of(free) or (len(indices) < len(entries) == len(names) and indices <= {0, 1}):
        raise InputError("free: this looks like a mask; write it with True and False, or give each index once")
    return indices

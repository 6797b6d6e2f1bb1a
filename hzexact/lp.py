"""An exact simplex method, for rational and algebraic coefficients.

>>> from hzexact import lp
>>> result = lp.maximize([1, 1], [([2, 1], "<=", 1), ([1, 3], "<=", 1)])
>>> print(result.status, result.value, *result.multipliers)
optimal 3/5 2/5 1/5
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from ._errors import InputError
from ._lp import LPResult, solve_lp
from ._numbers import exact, vector

__all__ = ["LPResult", "maximize", "minimize"]


def maximize(objective: Any, constraints: Iterable[Any] = (), *, free: Iterable[int] = ()) -> LPResult:
    """Maximize objective·x subject to constraints `(coefficients, "<=" or "=" or ">=", bound)`.

    Variables are not negative, except those whose indices are in `free`.
    """
    goal, rows, unsigned = vector(objective, "objective", exact), [], frozenset(free)
    if not unsigned <= set(range(len(goal))):
        raise InputError(f"free: name variables by their indices, from 0 to {len(goal) - 1}")
    for k, constraint in enumerate(constraints, 1):
        if not isinstance(constraint, tuple | list) or len(constraint) != 3:
            raise InputError(f'constraint {k}: write (coefficients, "<=", bound)')
        coefficients, relation, bound = constraint
        row = vector(coefficients, f"constraint {k}", exact)
        if len(row) != len(goal) or relation not in ("<=", "=", "==", ">="):
            raise InputError(f'constraint {k}: give {len(goal)} coefficients, and "<=", "=" or ">="')
        rows.append((row, "=" if relation == "==" else relation, exact(bound)))
    return solve_lp(goal, rows, unsigned)


def minimize(objective: Any, constraints: Iterable[Any] = (), *, free: Iterable[int] = ()) -> LPResult:
    """Minimize objective·x. The arguments are those of `maximize`."""
    result = maximize([-c for c in vector(objective, "objective", exact)], constraints, free=free)
    if result.value is None:
        return result
    return replace(result, value=-result.value, multipliers=tuple(-y for y in result.multipliers))

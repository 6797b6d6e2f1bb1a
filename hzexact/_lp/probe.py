"""Many questions about one feasible tableau of integers. Floats guide them where that pays. The tableau may move."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from .tableau import Row, Tableau

if TYPE_CHECKING:
    from .guide import Minima

_WORTH_ARRAYS = 1500  # entries of the tableau, times goals; below this, exact pivots are quicker


def _guide(
    tableau: Tableau, goals: Sequence[Row], own: Sequence[int] | None = None, divisors: Sequence[Row] = ()
) -> Minima | None:
    if len(goals) * len(tableau.rows) * len(tableau.columns) <= _WORTH_ARRAYS:
        return None
    from .guide import Minima  # which loads numpy

    try:
        return Minima(tableau, goals, own, divisors)
    except OverflowError:
        return None


def always_positive(tableau: Tableau, variables: Sequence[int]) -> tuple[set[int], dict[int, float]]:
    """Those of these required variables that are proved never to be 0; and, as a guide, typical values of the rows."""
    doubtful, positive = list(filter(tableau.is_positive, variables)), set()
    minima = _guide(tableau, list(map(tableau.row, doubtful)), doubtful)
    if minima is None:
        values = {variable: tableau.rough_value(variable) for variable in tableau.rows}
    else:
        values = minima.mean_values()
        bounds = {variable: minima.lower_bound(k) for k, variable in enumerate(doubtful) if minima.seems_positive(k)}
        positive = {variable for variable, bound in bounds.items() if bound is not None and bound > 0}
        doubtful = [variable for variable, bound in bounds.items() if bound is None]
    while doubtful:
        variable, *doubtful = doubtful
        if not tableau.can_be_zero(variable):
            positive.add(variable)
        doubtful = list(filter(tableau.is_positive, doubtful))
    return positive, values


def proved_ranges(tableau: Tableau, variables: Sequence[int]) -> list[tuple[Fraction, Fraction]]:
    """For each of these variables, which must be bounded, a range that holds all its values."""
    wanted = [(variable, sign) for variable in variables for sign in (1, -1)]
    goals = [[*(sign * a for a in tableau.row(v)[:-1]), tableau.row(v)[-1]] for v, sign in wanted]
    minima = _guide(tableau, goals)
    ends = []
    for k, (variable, sign) in enumerate(wanted):
        least = None if minima is None else minima.lower_bound(k)
        if least is None:
            tableau.maximize(variable, -sign)
            least = sign * tableau.value(variable)
        ends.append(sign * least)
    return list(zip(ends[::2], ends[1::2], strict=True))


def least_ratios(tableau: Tableau, goals: Sequence[Row], divisors: Sequence[Row]) -> list[Fraction | None]:
    """A lower bound on each goal over its divisor, or None if there is no quick one.

    The divisors must be positive throughout, and none of these rows may hold a free column.
    """
    free = [k for k, column in enumerate(tableau.columns) if column in tableau.free]
    assert not any(row[k] for row in (*goals, *divisors) for k in free)
    minima = _guide(tableau, goals, divisors=divisors)
    return [None if minima is None else minima.lower_bound(k) for k in range(len(goals))]

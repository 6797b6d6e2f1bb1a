"""Many questions about one feasible tableau of integers. Floats guide them where that pays. The tableau may move."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import product
from typing import TYPE_CHECKING

from .tableau import Row, Tableau

if TYPE_CHECKING:
    from .guide import Minima

Ends = tuple[Fraction | None, Fraction | None]
"""A lower and an upper bound. None is no bound that was quick to prove."""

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


def proved_ranges(tableau: Tableau, variables: Sequence[int], *, insist: bool) -> list[Ends]:
    """Of these variables, which must be bounded. Where the floats mislead, it pivots exactly only to `insist`."""
    goals = [row for variable in variables for row in _both_ways(tableau.row(variable))]
    minima = _guide(tableau, goals)
    least = [None if minima is None else minima.lower_bound(k) for k in range(len(goals))]
    for k, (variable, sign) in enumerate(product(variables, (1, -1))):
        if least[k] is None and (insist or minima is None):
            tableau.maximize(variable, -sign)
            least[k] = sign * tableau.value(variable)
    return _as_ends(least)


def ratio_ranges(tableau: Tableau, ratios: Sequence[tuple[Row, Row]]) -> list[Ends]:
    """Of each row over a second, which must be positive throughout. No such row may hold a free column."""
    goals = [row for above, _ in ratios for row in _both_ways(above)]
    divisors = [below for _, below in ratios for _ in range(2)]
    free = [k for k, column in enumerate(tableau.columns) if column in tableau.free]
    assert not any(row[k] for row in (*goals, *divisors) for k in free)
    minima = _guide(tableau, goals, divisors=divisors)
    return _as_ends([None if minima is None else minima.lower_bound(k) for k in range(len(goals))])


def _both_ways(row: Row) -> tuple[Row, Row]:
    return row, [*(-a for a in row[:-1]), row[-1]]


def _as_ends(least: Sequence[Fraction | None]) -> list[Ends]:
    """From the least values of rows that are given both ways."""
    return [
        (low, None if minus_high is None else -minus_high)
        for low, minus_high in zip(least[::2], least[1::2], strict=True)
    ]


def or_else(ends: Ends, known: tuple[Fraction, Fraction]) -> tuple[Fraction, Fraction]:
    return known[0] if ends[0] is None else ends[0], known[1] if ends[1] is None else ends[1]

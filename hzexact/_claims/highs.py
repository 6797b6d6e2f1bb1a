"""A linear program in floats, for HiGHS. Nothing that it returns is believed."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import highspy
import numpy as np

_OPTIONS: dict[str, bool | int | float | str] = {
    "output_flag": False,
    "presolve": "off",  # it would hide the ray that proves infeasibility
    "simplex_scale_strategy": 0,  # variables and rows are scaled here, to about 1
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "simplex_iteration_limit": 100_000,
}


class Sparse(NamedTuple):
    """Rows that must not be negative, or must be 0; and then the goal. Each has so many of the columns and rates."""

    lengths: Sequence[int]
    columns: Sequence[int]
    rates: Sequence[float]
    constants: Sequence[float]
    are_equations: Sequence[bool]


class Guess(NamedTuple):
    """A multiplier for each row. If there is no `point`, they may show that none is feasible."""

    multipliers: list[float]
    point: list[float] | None


def maximized(rows: Sparse, box: Sequence[tuple[float, float]]) -> Guess:
    """It leaves the caller's HiGHS as it was.

    HiGHS keeps a scheduler for each calling thread, whose first run fixes the number of workers for all later ones.
    """
    if not hasattr(highspy.Highs, "getThreadSchedulerNumThreads"):  # before highspy 1.16.1; a new thread has none
        with ThreadPoolExecutor(1) as thread:
            return thread.submit(_with_own_scheduler, rows, box).result()
    if workers := highspy.Highs.getThreadSchedulerNumThreads():
        return _maximized(rows, box, workers)
    return _with_own_scheduler(rows, box)


def _with_own_scheduler(rows: Sparse, box: Sequence[tuple[float, float]]) -> Guess:
    try:
        return _maximized(rows, box, workers=1)
    finally:
        highspy.Highs.resetGlobalScheduler(False)  # despite its name, only this thread's


def _maximized(rows: Sparse, box: Sequence[tuple[float, float]], workers: int) -> Guess:
    lows, highs = np.array(box).T
    height, width = len(rows.are_equations), len(box)
    columns, rates = np.array(rows.columns, np.int32), np.array(rows.rates)
    places = np.arange(height + 1).repeat(rows.lengths)
    with np.errstate(all="ignore"):
        constants = np.array(rows.constants) + np.bincount(places, rates * lows[columns], height + 1)
        rates *= (highs - lows)[columns]
        sizes = np.zeros(height + 1)
        np.maximum.at(sizes, places, np.abs(rates))
        sizes[sizes == 0] = 1
        rates, least = rates / sizes[places], (-constants / sizes)[:-1]
    starts = np.cumsum([0, *rows.lengths], dtype=np.int32)
    count = starts[height]  # of the rates, without the goal's
    costs = np.bincount(columns[count:], -rates[count:], width).astype(float)

    solver: Any = highspy.Highs()  # type: ignore[no-untyped-call]  # its stubs lack getDualRay
    for name, value in _OPTIONS.items():
        solver.setOptionValue(name, value)
    solver.setOptionValue("threads", workers)
    solver.addVars(width, np.zeros(width), np.ones(width))
    solver.changeColsCost(width, np.arange(width, dtype=np.int32), costs)
    most = np.where(rows.are_equations, least, highspy.kHighsInf)
    solver.addRows(height, least, most, count, starts[:height], columns[:count], rates[:count])
    if solver.getNumRow() != height:  # it refuses a row that is missed by 1e20 or more
        return Guess([0.0] * height, None)
    solver.run()
    if solver.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        solution = solver.getSolution()
        multipliers, unit = np.array(solution.row_dual), sizes[-1]
        point = (lows + np.clip(solution.col_value, 0, 1) * (highs - lows)).tolist()
    else:
        multipliers, unit, point = solver.getDualRay()[2], 1.0, None
    with np.errstate(all="ignore"):
        return Guess(np.nan_to_num(multipliers * unit / sizes[:-1]).tolist(), point)

"""The allocation side of a larger market: the same bounds as in `shares`, with floats as the guide.

All the LPs of a node are pivoted at once, as one array. Nothing that they compute is believed. Their dual
solutions are rounded to whole numbers, and weak duality, in integers, turns any such numbers into a true bound:
add the no-envy rows with these weights, charge these prices for the goods, and let each type take its best good.
Only elementwise float operations are used, so every processor takes the same steps.
"""

from __future__ import annotations

from collections.abc import Set
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .merged import Merged
from .shares import envy_terms

Floats = NDArray[np.float64]
Integers = NDArray[Any]  # 64-bit if that is safe, and Python ints if not

_TINY = 1e-9
_SCALE = 720720 * 64  # small denominators divide it, so that in markets with ties rounding finds the exact dual
_FAR = 1e3  # how far to follow a dual ray


class _Program:
    """Variables: the shares, then the slack of each good's supply (held at 0), then of each no-envy row."""

    def __init__(self, merged: Merged) -> None:
        n, m = self.n, self.m = merged.n, merged.m
        largest = max(map(max, merged.regrets)) * max(merged.demands) * sum(merged.supplies)
        kind = np.int64 if largest < 10**6 else object
        pairs = [(i, k) for i in range(n) for k in range(n) if i != k and any(merged.regrets[i])]
        self.rows: Integers = np.zeros((m + len(pairs), n * m), kind)
        self.rows[:m] = np.tile(np.eye(m, dtype=np.int64), n)
        for r, pair in enumerate(pairs, m):
            for share, coefficient in envy_terms(merged, *pair):
                self.rows[r, share] = coefficient
        self.constants: Integers = np.array([-s for s in merged.supplies] + [0] * len(pairs), kind)
        self.demands: Integers = np.array(merged.demands, kind)
        self.goals: Integers = np.zeros((2 * n, n * m), kind)
        for k in range(2 * n):
            self.goals[k, k // 2 * m :][:m] = [r if k % 2 else -r for r in merged.regrets[k // 2]]
        self.scale = _SCALE if kind is np.int64 else _SCALE << largest.bit_length()
        # No sum in `bounds` can overflow while each weight is within this.
        room = 2**61 // (int(np.abs(self.rows).sum(axis=0).max()) * sum(merged.demands))
        self.limit = float(room) if kind is np.int64 else 1e300
        # The floats see every row, goal and size scaled to about 1.
        self.row_sizes = np.abs(self.rows).max(axis=1).astype(float)
        self.goal_sizes = np.abs(self.goals).max(axis=1).astype(float).clip(min=1)
        self.sizes = self.demands.astype(float) / max(merged.demands)

    def start(self) -> tuple[Floats, Integers, Integers]:
        """For each goal, the tableau in which every type takes only its best good. It is dual feasible."""
        n, m = self.n, self.m
        forms = np.vstack([np.eye(n * m), self.rows.astype(float) / self.row_sizes[:, None]])
        constants = np.concatenate([np.zeros(n * m), self.constants.astype(float) / float(self.demands.max())])
        tableaux, basics, columns = [], [], []
        for goal in self.goals.astype(float) / self.goal_sizes[:, None]:
            taken = goal.reshape(n, m).argmax(axis=1) + np.arange(n) * m
            others = np.delete(np.arange(n * m), taken)
            basic = np.concatenate([taken, np.arange(n * m, len(forms))])
            rows = np.vstack([forms[basic], goal])
            values = sum(
                (rows[:, v] * d for v, d in zip(taken, self.sizes, strict=True)), np.append(constants[basic], 0)
            )
            tableaux.append(np.column_stack([values, rows[:, others] - rows[:, taken[others // m]]]))
            basics.append(basic)
            columns.append(others)
        return np.array(tableaux), np.array(basics), np.array(columns)

    def bounds(self, duals: Floats, allowed: NDArray[np.bool_]) -> list[int]:
        """Exactly, whatever the duals are: for each goal, a number that `scale` times its value cannot exceed."""
        rounded = np.rint(duals * (self.goal_sizes[:, None] * float(self.scale) / self.row_sizes))
        rounded[~(np.abs(rounded) < self.limit)] = 0
        rounded[:, self.m :] = np.maximum(rounded[:, self.m :], 0)
        weights = np.frompyfunc(int, 1, 1)(rounded) if self.rows.dtype == object else rounded.astype(np.int64)
        gains = self.goals * self.scale + weights @ self.rows
        best = np.where(allowed, gains, gains.min()).reshape(-1, self.n, self.m).max(axis=2)
        result: list[int] = (best @ self.demands + weights @ self.constants).tolist()
        return result


@dataclass(frozen=True)
class GuidedBounds:
    program: _Program
    tableaux: Floats
    basic: Integers
    columns: Integers
    totals: tuple[int, ...]

    @staticmethod
    def of(merged: Merged) -> GuidedBounds:
        program = _Program(merged)
        loosest = tuple(
            max(r) * d * program.scale * k for r, d in zip(merged.regrets, merged.demands, strict=True) for k in (0, 1)
        )
        return GuidedBounds(program, *program.start(), loosest)

    def regret(self, k: int) -> tuple[int, int]:
        return self.totals[k] * (1 if k % 2 else -1), self.program.scale * int(self.program.demands[k // 2])

    def weights(self) -> dict[int, float]:
        size, demands = self.program.n * self.program.m, self.program.sizes.repeat(self.program.m)
        held = np.bincount(self.basic.ravel(), self.tableaux[:, :-1, 0].ravel(), size)[:size] / demands
        return {share: weight for share, weight in enumerate(held.tolist()) if _TINY < weight < _FAR}

    def without(self, excluded: Set[int]) -> GuidedBounds | None:
        program = self.program
        size = program.n * program.m
        held = np.zeros(size + len(program.rows), bool)
        held[[*excluded, *range(size, size + program.m)]] = True
        if held[:size].reshape(program.n, program.m).all(axis=1).any():
            return None
        tableaux, basic, columns = self.tableaux.copy(), self.basic.copy(), self.columns.copy()
        with np.errstate(all="ignore"):
            duals = _dual_simplex(tableaux, basic, columns, held)
            proved = program.bounds(duals[:, size:], ~held[:size])
        totals = tuple(map(min, self.totals, proved))
        if any(low + high < 0 for low, high in zip(totals[::2], totals[1::2], strict=True)):
            return None
        return GuidedBounds(program, tableaux, basic, columns, totals)


def _dual_simplex(tableaux: Floats, basic: Integers, columns: Integers, held: NDArray[np.bool_]) -> Floats:
    """Pivot in place towards feasibility, with the `held` variables at 0, and return a dual for each goal."""
    every = np.arange(len(tableaux))
    duals = np.zeros((len(tableaux), len(held)))
    values, fixed, movable = tableaux[:, :-1, 0], held[basic], np.where(held, np.inf, _TINY)
    for _ in range(4 * len(held)):  # a stall only weakens the bounds
        errors = np.maximum(-values, values * fixed)
        (active,) = (errors.max(axis=1) > _TINY).nonzero()
        if not len(active):
            break
        r, own = errors.argmax(axis=1)[active], every[: len(active)]
        row = tableaux[active, r]
        rates = row[:, 1:] / -row[:, :1]
        costs = (_TINY - tableaux[active, -1, 1:]) / rates
        costs[rates * np.abs(row[:, :1]) <= movable[columns[active]]] = np.inf
        k = costs.argmin(axis=1)
        if (least := costs[own, k]).max() == np.inf:  # no column helps this row, so it is a dual ray
            s = least.argmax()
            duals[active[s], columns[active[s]]] = -_FAR * rates[s]
            duals[active[s], basic[active[s], r[s]]] = -_FAR / row[s, 0]
            break
        entering, k = columns[active, k], k + 1
        pivot = row[own, k]
        row[own, k] = pivot - 1  # so that the one update below gives the pivot's row and column too
        factors = tableaux[active, :, k]
        factors[own, r] = pivot + 1
        tableaux[active] -= factors[:, :, None] * (row / pivot[:, None])[:, None, :]
        columns[active, k - 1], basic[active, r], fixed[active, r] = basic[active, r], entering, False
    duals[every[:, None], columns] -= tableaux[:, -1, 1:]
    return duals

"""Floats that say where each of many goals is least, over one exact tableau. Exact arithmetic then proves it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .._lp import Tableau

_TINY = 1e-9  # once every row and column has been scaled to about 1


class Guide:
    """The simplex method for all the goals at once, from the tableau's feasible point.

    A goal is a row like the tableau's. It stops early at 0, since only a positive minimum is of use.
    """

    def __init__(self, tableau: Tableau, goals: Sequence[list[int]]) -> None:
        self._variables = [*tableau.rows, *tableau.columns[1:]]
        self._height = height = len(tableau.rows)
        exact = np.array([*tableau.rows.values(), *goals], float)
        entries = exact[:, :-1] / exact[:, -1:]
        row_units = np.abs(entries).max(axis=1).clip(min=_TINY)
        entries /= row_units[:, None]
        column_sizes = np.abs(entries[:height]).max(axis=0).clip(min=_TINY)
        entries /= column_sizes
        self._units = np.concatenate([row_units[:height], 1 / column_sizes[1:]]) * column_sizes[0]
        self._entries = np.array([np.vstack([entries[:height], goal]) for goal in entries[height:]])
        self._basic = np.tile(np.arange(height), (len(goals), 1))
        self._columns = np.tile(np.arange(height, len(self._variables)), (len(goals), 1))
        with np.errstate(all="ignore"):
            self._descend()

    def _descend(self) -> None:
        entries, basic, columns = self._entries, self._basic, self._columns
        for _ in range(3 * len(self._variables)):  # after a stall, the exact proof fails and exact pivots take over
            (active,) = ((entries[:, -1, 0] > _TINY) & (entries[:, -1, 1:].min(axis=1) < -_TINY)).nonzero()
            if not len(active):
                return
            own, each = entries[active], np.arange(len(active))
            rates = np.where(own[:, -1, 1:] < -_TINY, own[:, -1, 1:], 0)
            k = (rates / np.sqrt(1 + np.einsum("grc,grc->gc", own, own)[:, 1:])).argmin(axis=1)  # the steepest edge
            column = own[each, :, k + 1]
            steps = np.where(column[:, :-1] < -_TINY, (own[:, :-1, 0].clip(min=0) + _TINY) / -column[:, :-1], np.inf)
            r = steps.argmin(axis=1)
            row, pivot = own[each, r], column[each, r]
            row[each, k + 1] = pivot - 1  # with these two, one update gives the pivot's own row and column too
            column[each, r] = pivot + 1
            entries[active] = own - column[:, :, None] * (row / pivot[:, None])[:, None, :]
            columns[active, k], basic[active, r] = basic[active, r], columns[active, k]

    def seems_positive(self, goal: int) -> bool:
        return not self._entries[goal, -1, 0] <= _TINY

    def basis(self, goal: int) -> tuple[list[int], list[int]]:
        """The variables of the rows that are 0 where the goal is least, and the places of the columns that are not."""
        at_zero = [self._variables[k] for k in self._columns[goal].tolist() if k < self._height]
        return at_zero, [k - self._height + 1 for k in self._basic[goal].tolist() if k >= self._height]

    def typical_values(self) -> dict[int, float]:
        """Of each variable, its mean over the points where the goals stopped."""
        totals = np.bincount(self._basic.ravel(), self._entries[:, :-1, 0].ravel(), len(self._variables))
        means = np.nan_to_num(totals * self._units / len(self._entries)).clip(0, 1e50)
        return dict(zip(self._variables, means.tolist(), strict=True))

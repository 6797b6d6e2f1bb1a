"""Many linear programs over one exact tableau, pivoted at once in floats.

Floats only suggest where each optimum is. The proof is in integers: take from the goal the multiples of the rows
that are 0 there, and a multiple r of its divisor, so that the constant and the columns that are positive there drop
out. If the rows' multiples are not negative, and no column that is left lowers the goal, then r is a lower bound.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from flint import fmpz_mat
from numpy.typing import NDArray

from .tableau import Row, Tableau

_TINY = 1e-9  # once every row and column has been scaled to about 1


class Batch:
    """Tableaux of floats that are pivoted together. `entries` has those that are still `active`."""

    def __init__(self, whole: NDArray[np.float64]) -> None:
        self.entries = self._whole = whole
        self.active = np.arange(len(whole))

    def keep(self, wanted: NDArray[np.bool_]) -> bool:
        """Go on with only these of the active ones. False if none is left."""
        if not wanted.all():
            self._whole[self.active[~wanted]] = self.entries[~wanted]
            self.entries, self.active = self.entries[wanted], self.active[wanted]
        return bool(len(self.active))

    def finish(self) -> None:
        self._whole[self.active] = self.entries

    def pivot(self, rows: NDArray[np.intp], columns: NDArray[np.intp]) -> None:
        each = np.arange(len(rows))
        row, factors = self.entries[each, rows], self.entries[each, :, columns]
        pivot = row[each, columns]
        row[each, columns] = pivot - 1  # these two make the one update give the pivot's column and row too
        factors[each, rows] = pivot + 1
        self.entries -= np.einsum("gr,gc->grc", factors, row / pivot[:, None])


class Minima:
    """Where each of the `goals`, which are rows, seems to be least on a feasible tableau of integers.

    With `divisors`, which must be positive throughout, it is each goal over its divisor.
    If the goals are the rows of the required variables `own`, each is followed only until it is seen to be 0.
    It raises OverflowError if the integers are too long for floats.
    """

    def __init__(
        self, tableau: Tableau, goals: Sequence[Row], own: Sequence[int] | None = None, divisors: Sequence[Row] = ()
    ) -> None:
        one = tableau.combine([], 1)
        self._variables, self._rows = list(tableau.rows), list(tableau.rows.values())
        self._goals, self._divisors = goals, divisors or [one] * len(goals)
        if divisors:
            self._rows.append(one)
        count, height, width = len(goals), len(self._rows), len(tableau.columns)
        whole = np.array([*self._rows, *goals, *divisors], float)
        first_sizes = np.abs(whole[:, :-1]).max(axis=1, initial=1.0)
        entries = whole[:, :-1] / first_sizes[:, None]
        column_sizes = np.abs(entries).max(axis=0, initial=1e-300)
        entries /= column_sizes
        row_sizes = np.abs(entries).max(axis=1, initial=1e-300)
        entries /= row_sizes[:, None]
        self._units = (first_sizes * row_sizes * column_sizes[0] / whole[:, -1])[:height]
        rows, own_goals, own_divisors = np.split(entries, [height, height + count])
        self._entries = np.concatenate([np.tile(rows, (count, 1, 1)), own_goals[:, None]], axis=1)
        if divisors:  # all is divided by the divisor, which makes the goal linear (Charnes and Cooper)
            with np.errstate(all="ignore"):
                self._entries[:, :, 1:] -= (
                    self._entries[:, :, :1] * (own_divisors[:, 1:] / own_divisors[:, :1])[:, None]
                )
        # Variables are numbered here by their first place: the rows, and then the columns.
        self._basic = np.tile(np.arange(height), (count, 1))
        self._columns = np.tile(np.arange(height, height + width - 1), (count, 1))
        self._seen_at_zero = np.zeros(height + width, bool)
        nobody = height + width - 1
        self._own = np.array([nobody] * count if own is None else list(map(self._variables.index, own)))
        if height and width > 1:
            with np.errstate(all="ignore"):
                self._minimize()

    def _minimize(self) -> None:
        """The simplex method, along the steepest edge."""
        batch, basic, columns = Batch(self._entries), self._basic, self._columns
        for _ in range(len(self._seen_at_zero)):  # a stall only costs a proof
            own, each = batch.entries, np.arange(len(batch.active))
            k = (own[:, -1, 1:] / np.sqrt(1 + np.einsum("grc,grc->gc", own, own)[:, 1:])).argmin(axis=1)
            rates, values = own[each, :-1, k + 1], own[:, :-1, 0]
            r = np.where(rates < -_TINY, (np.abs(values) + _TINY) / -rates, np.inf).argmin(axis=1)
            self._seen_at_zero[basic[batch.active][values < _TINY]] = True
            falls = (own[each, -1, k + 1] < -_TINY) & (rates[each, r] < -_TINY)
            unfinished = falls & ~self._seen_at_zero[self._own[batch.active]]
            if not batch.keep(unfinished):
                break
            active, r, k = batch.active, r[unfinished], k[unfinished]
            batch.pivot(r, k + 1)
            columns[active, k], basic[active, r] = basic[active, r], columns[active, k]
            self._seen_at_zero[columns[active, k]] = True
        batch.finish()

    def seems_positive(self, goal: int) -> bool:
        return not self._seen_at_zero[self._own[goal]]

    def lower_bound(self, goal: int) -> Fraction | None:
        """Exact, or None if the floats have misled."""
        height = len(self._rows)
        at_zero = [self._rows[place][:-1] for place in self._columns[goal].tolist() if place < height]
        positive = [place - height + 1 for place in self._basic[goal].tolist() if place >= height]
        (*above, above_scale), (*below, below_scale) = self._goals[goal], self._divisors[goal]
        rows, dropping = [*at_zero, below, above], [0, *positive]
        kernel = fmpz_mat(len(dropping), len(rows), [row[k] for k in dropping for row in rows]).nullspace()[0]
        sign = 1 if kernel[len(rows) - 1, 0] > 0 else -1
        *taken, of_divisor, kept = weights = [sign * kernel[r, 0] for r in range(len(rows))]
        left = (fmpz_mat([weights]) * fmpz_mat(rows)).entries()
        if kept > 0 and all(weight <= 0 for weight in taken) and all(rate >= 0 for rate in left):
            return Fraction(-int(of_divisor) * below_scale, int(kept) * above_scale)
        return None

    def mean_values(self) -> dict[int, float]:
        """Of the variables that had rows, over the points where the goals stopped."""
        height = len(self._rows)
        totals = np.bincount(self._basic.ravel(), self._entries[:, :-1, 0].ravel(), height)[:height]
        return dict(zip(self._variables, (totals * self._units / len(self._goals)).tolist(), strict=True))

"""The allocation side of a larger market: the same bounds as the exact one, with floats as the guide.

All the LPs of a node are pivoted at once, as one array. Nothing that they compute is believed. Their dual
solutions are rounded to whole numbers, and weak duality, in integers, turns any such numbers into a true bound:
add the rows with these weights, charge these prices for the goods, and let each type take its best good.
"""

from __future__ import annotations

from collections.abc import Sequence, Set
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from .._lp.guide import Batch
from .allocation_side import Limits, Terms, envious_pairs, envy_terms, regret_terms
from .merged import Merged

Floats = NDArray[np.float64]
Integers = NDArray[Any]  # 64-bit if that is safe, and Python ints if not

_TINY = 1e-9
_SCALE = 720720 * 64  # small denominators divide it, so that in markets with ties rounding finds the exact dual
_FAR = 1e3  # how far to follow a dual ray


class _Program:
    """There are two goals for each type: minus her total regret, and her total regret.

    The variables are the shares, and then the value of each of the `rows`. These are each good's sales less its
    supply (held at 0), and the no-envy rows. Last come the types' totals less their demands (held at 0).
    """

    def __init__(self, merged: Merged, more_rows: Sequence[Terms] = ()) -> None:
        n, m = self.n, self.m = merged.n, merged.m
        largest = max(1, *map(max, merged.regrets)) * max(merged.demands) * sum(merged.supplies)
        kind = np.int64 if largest < 10**6 else object

        def matrix(rows: list[list[tuple[int, int]]]) -> Integers:
            array = np.zeros((len(rows), n * m), kind)
            for r, terms in enumerate(rows):
                for share, coefficient in terms:
                    array[r, share] = coefficient
            return array

        sales = [[(merged.share(i, j), 1) for i in range(n)] for j in range(m)]
        no_envy = [envy_terms(merged, i, k) for i, k in envious_pairs(merged)]
        self.goals = matrix([regret_terms(merged, i, i, sign) for i in range(n) for sign in (-1, 1)])
        self.rows = matrix([*sales, *no_envy, *more_rows])
        self.demands: Integers = np.array(merged.demands, kind)
        self.supplies: Integers = np.array(merged.supplies, kind)
        self.scale = _SCALE if kind is np.int64 else _SCALE << largest.bit_length()
        # No 64-bit sum in `bounds` can overflow while each weight is within this.
        room = 2**59 // (int(np.abs(self.rows).sum(axis=0).max()) * sum(merged.demands))
        self.greatest_weight = float(room) if kind is np.int64 else 1e300
        # The floats see each share as a part of the most that it can be, and each row scaled to about 1.
        most = np.minimum.outer(self.demands, self.supplies)
        self.most = most.astype(float).ravel()
        self.scarce = (most * 2 * m < self.demands[:, None]).astype(bool)  # all such goods cannot satisfy her
        self.row_sizes = (np.abs(self.rows).astype(float) * self.most).max(axis=1).clip(min=1)
        self.goal_sizes = (np.abs(self.goals).astype(float) * self.most).max(axis=1).clip(min=1)
        self.parts_of_demand = self.most / self.demands.astype(float).repeat(m)

    def start(self) -> _Tableaux:
        """For each goal, the tableau in which nobody holds anything.

        Taking each type's best gain off all her gains changes a goal by a constant, and makes that dual feasible.
        """
        n, m, count = self.n, self.m, len(self.goals)
        constants = np.zeros(len(self.rows))
        constants[:m] = -self.supplies.astype(float) / self.row_sizes[:m]
        rates = self.rows.astype(float) * self.most / self.row_sizes[:, None]
        demand_rates = np.eye(n).repeat(m, axis=1) * self.parts_of_demand
        rows = np.block([[constants[:, None], rates], [-np.ones((n, 1)), demand_rates]])
        gains = self.goals.reshape(count, n, m)
        losses = (gains - gains.max(axis=2, keepdims=True)).reshape(count, -1).astype(float) * self.most
        entries = np.array([np.vstack([rows, [0, *own]]) for own in losses / self.goal_sizes[:, None]])
        basic = np.arange(n * m, n * m + len(rows))
        return _Tableaux(entries, np.tile(basic, (count, 1)), np.tile(np.arange(n * m), (count, 1)))

    def _gains(self, weights: Integers, allowed: NDArray[np.bool_]) -> Integers:
        """The coefficient of each allowed share, in each goal plus its weighted rows."""
        gains: Integers = self.goals * self.scale
        if self.rows.dtype != object:
            gains += weights @ self.rows
            return gains
        rows = self.rows[:, allowed]  # Python's integers are slow, so the zeros are left out
        for goal, own in enumerate(weights):
            (used,) = own.nonzero()
            gains[goal, allowed] += own[used] @ rows[used]
        return gains

    def bounds(self, duals: Floats, allowed: NDArray[np.bool_]) -> list[int]:
        """Exactly, whatever the duals are: for each goal, a number that `scale` times its value cannot exceed."""
        rounded = np.rint(duals * (self.goal_sizes[:, None] * float(self.scale) / self.row_sizes))
        rounded[~(np.abs(rounded) < self.greatest_weight)] = 0
        rounded[:, self.m :] = np.maximum(rounded[:, self.m :], 0)  # only the prices may be negative
        weights = np.frompyfunc(int, 1, 1)(rounded) if self.rows.dtype == object else rounded.astype(np.int64)
        gains = self._gains(weights, allowed.ravel()).reshape(-1, self.n, self.m)
        best = np.where(allowed & ~self.scarce, gains, gains.min()).max(axis=2)
        totals = best @ self.demands - weights[:, : self.m] @ self.supplies
        if self.scarce.any():  # she can do better than `best` only on as much as there is of such a good
            extra = np.where(allowed & self.scarce, gains - best[:, :, None], 0).clip(min=0)
            totals += extra.sum(axis=1) @ self.supplies
        return list(totals.tolist())


@dataclass(frozen=True)
class _Tableaux:
    """One for each goal. A row is a `basic` variable, or the goal last: its value, then its rate along each column."""

    entries: Floats
    basic: NDArray[np.int64]
    columns: NDArray[np.int64]

    def without_columns(self, dead: NDArray[np.bool_]) -> _Tableaux:
        """A copy, without as many columns of the `dead` variables as every tableau has."""
        is_dead = dead[self.columns]
        count = is_dead.shape[1] - int(is_dead.sum(axis=1).min())
        kept = is_dead.argsort(axis=1, kind="stable")[:, : max(count, 1)]
        every = np.arange(len(kept))[:, None]
        places = np.hstack([every * 0, kept + 1])
        entries = np.ascontiguousarray(self.entries[every, :, places].transpose(0, 2, 1))
        return _Tableaux(entries, self.basic.copy(), self.columns[every, kept])

    def solve(self, held: NDArray[np.bool_]) -> Floats:
        """The dual simplex method, with the `held` variables at 0. It returns a dual solution for each goal."""
        basic, columns = self.basic, self.columns
        duals = np.zeros((len(basic), len(held)))
        least_rate = np.where(held, np.inf, _TINY)  # at which a column may enter
        batch = Batch(self.entries)
        for _ in range(4 * len(held)):  # a stall only weakens the bounds
            values = batch.entries[:, :-1, 0]
            errors = np.maximum(-values, values * held[basic[batch.active]])
            unfinished = errors.max(axis=1) > _TINY
            if not batch.keep(unfinished):
                break
            own, active, each = batch.entries, batch.active, np.arange(len(batch.active))
            r = _steepest(own, errors[unfinished])
            row = own[each, r]
            rates = row[:, 1:] / -row[:, :1]
            costs = (_TINY - own[:, -1, 1:]) / rates
            costs[rates * np.abs(row[:, :1]) <= least_rate[columns[active]]] = np.inf
            k = costs.argmin(axis=1)
            least_costs = costs[each, k]
            if least_costs.max() == np.inf:  # no column helps this row, so it is a dual ray
                stuck = least_costs.argmax()
                goal = active[stuck]
                duals[goal, columns[goal]] = -_FAR * rates[stuck]
                duals[goal, basic[goal, r[stuck]]] = -_FAR / row[stuck, 0]
                break
            batch.pivot(r, k + 1)
            columns[active, k], basic[active, r] = basic[active, r], columns[active, k]
        batch.finish()
        duals[np.arange(len(basic))[:, None], columns] -= self.entries[:, -1, 1:]
        return duals


def _steepest(entries: Floats, errors: Floats) -> NDArray[np.intp]:
    """For each tableau, the row whose error is greatest for its length."""
    wrong = (errors > _TINY).nonzero()
    rows = entries[wrong][:, 1:]
    scores = np.zeros(errors.shape)
    scores[wrong] = errors[wrong] ** 2 / (1 + np.einsum("rc,rc->r", rows, rows))
    return np.asarray(scores.argmax(axis=1))


@dataclass(frozen=True)
class GuidedSide:
    """`proved` has the best bound that is known on each goal, times the scale."""

    program: _Program
    tableaux: _Tableaux
    proved: list[int]

    @staticmethod
    def of(merged: Merged, rows: Sequence[Terms] = ()) -> GuidedSide:
        program, loosest = _Program(merged, rows), []
        for regrets, size in zip(merged.regrets, merged.demands, strict=True):
            loosest += [0, max(regrets) * size * program.scale]
        return GuidedSide(program, program.start(), loosest)

    @property
    def limits(self) -> Limits:
        units = (self.program.scale * size for size in self.program.demands.tolist())
        pairs = zip(self.proved[::2], self.proved[1::2], units, strict=True)
        return [(fmpq(-low, unit), fmpq(high, unit)) for low, high, unit in pairs]

    @property
    def weights(self) -> dict[int, float]:
        program, tableaux = self.program, self.tableaux
        size = program.n * program.m
        totals = np.bincount(tableaux.basic.ravel(), tableaux.entries[:, :-1, 0].ravel(), size)[:size]
        weights = totals * program.parts_of_demand
        return {share: weight for share, weight in enumerate(weights.tolist()) if _TINY < weight < _FAR}

    def without(self, excluded: Set[int]) -> GuidedSide | None:
        program = self.program
        size = program.n * program.m
        row_variables = slice(size, size + len(program.rows))
        held = np.zeros(row_variables.stop + program.n, bool)
        held[list(excluded)] = True
        allowed = ~held[:size].reshape(program.n, program.m)
        if not (allowed & ~program.scarce).any(axis=1).all():
            return None
        held[row_variables.stop :] = True
        tableaux = self.tableaux.without_columns(held)
        held[size : size + program.m] = True
        with np.errstate(all="ignore"):
            duals = tableaux.solve(held)
            bounds = program.bounds(duals[:, row_variables], allowed)
        proved = list(map(min, self.proved, bounds))
        if any(minus_least + greatest < 0 for minus_least, greatest in zip(proved[::2], proved[1::2], strict=True)):
            return None
        return GuidedSide(program, tableaux, proved)

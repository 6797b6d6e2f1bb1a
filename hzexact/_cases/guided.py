"""The allocation side of a larger market: the same bounds as the exact one, with floats as the guide.

All the LPs of a node are pivoted at once, as one array. Nothing that they compute is believed. Their dual
solutions are rounded to whole numbers, and weak duality, in integers, turns any such numbers into a true bound:
add the rows with these weights, charge these prices for the goods, and let each type take its best good.
"""

from __future__ import annotations

from collections.abc import Sequence, Set
from copy import copy
from dataclasses import dataclass
from fractions import Fraction
from math import ceil
from typing import Any

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from .._lp.forms import Form
from .._lp.guide import Batch
from .allocation_side import Limits, envious_pairs, envy_terms, regret_terms
from .merged import Merged

Floats = NDArray[np.float64]
Integers = NDArray[Any]  # 64-bit if that is safe, and Python ints if not

_TINY = 1e-9
_SCALE = 720720 * 64  # small denominators divide it, so that in markets with ties rounding finds the exact dual
_FAR = 1e3  # how far to follow a dual ray
_LONGEST_RATE = 2**16  # in a row that is added; its weight is a whole number, and must not be too coarse
_SPOILT = 1e8  # for an entry of a tableau; they start at about 1
_ROOM = 2.0**60  # for sums in 64 bits


def _shortened(form: Form, total: int) -> list[int]:
    """Short whole numbers that are not negative wherever the form is not, on shares with this total."""
    longest = max(map(abs, form[1:]))
    factor = Fraction(_LONGEST_RATE, longest) if longest > _LONGEST_RATE else 1
    constant, *rates = (ceil(a * factor) for a in form)
    reach = _LONGEST_RATE * total + 1  # with a constant beyond this, the row always holds or never does
    return [min(max(constant, -reach), reach), *rates]


class _Program:
    """There are two goals for each type: minus her total regret, and her total regret.

    The variables are the shares, the types' totals less their demands (held at 0), and then each of the `rows` plus
    its constant. These are each good's sales less its supply (held at 0), the no-envy rows, and any that were added.
    """

    def __init__(self, merged: Merged) -> None:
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
        self.rows = matrix([*sales, *no_envy])
        self.constants: Integers = np.array([-supply for supply in merged.supplies] + [0] * len(no_envy), kind)
        self.demands: Integers = np.array(merged.demands, kind)
        self.supplies: Integers = np.array(merged.supplies, kind)
        self.scale = _SCALE if kind is np.int64 else _SCALE << largest.bit_length()
        # The floats see each share as a part of the most that it can be, and each row scaled to about 1.
        most = np.minimum.outer(self.demands, self.supplies)
        self.most = most.astype(float).ravel()
        self.scarce = (most * 2 * m < self.demands[:, None]).astype(bool)  # all such goods cannot satisfy her
        self.row_sizes, self.goal_sizes = self._sizes(self.rows), self._sizes(self.goals)
        self.parts_of_demand = self.most / self.demands.astype(float).repeat(m)

    def with_rows(self, forms: Sequence[Form]) -> _Program:
        shortened = np.array([_shortened(form, int(self.supplies.sum())) for form in forms], self.rows.dtype)
        constants, rows = shortened[:, 0], shortened[:, 1:]
        other = copy(self)
        other.constants, other.rows = np.append(self.constants, constants), np.vstack([self.rows, rows])
        other.row_sizes = np.append(self.row_sizes, self._sizes(rows))
        return other

    def _sizes(self, rows: Integers) -> Floats:
        return np.asarray((np.abs(rows).astype(float) * self.most).max(axis=1, initial=1))

    def scaled_rows(self) -> Floats:
        """Each after its constant, as the floats see it."""
        rows = np.column_stack([self.constants.astype(float), self.rows.astype(float) * self.most])
        return np.asarray(rows / self.row_sizes[:, None])

    def start(self) -> _Tableaux:
        """For each goal, the tableau in which nobody holds anything.

        Taking each type's best gain off all her gains changes a goal by a constant, and makes that dual feasible.
        """
        n, m, count = self.n, self.m, len(self.goals)
        demand_rates = np.eye(n).repeat(m, axis=1) * self.parts_of_demand
        rows = np.block([[-np.ones((n, 1)), demand_rates], [self.scaled_rows()]])
        gains = self.goals.reshape(count, n, m)
        losses = (gains - gains.max(axis=2, keepdims=True)).reshape(count, -1).astype(float) * self.most
        entries = np.array([np.vstack([rows, [0, *own]]) for own in losses / self.goal_sizes[:, None]])
        basic = np.arange(n * m, n * m + len(rows))
        return _Tableaux(entries, np.tile(basic, (count, 1)), np.tile(np.arange(n * m), (count, 1)))

    def _gains(self, weights: Integers, allowed: NDArray[np.bool_]) -> Integers:
        """The coefficient of each allowed share, in each goal plus its weighted rows."""
        gains: Integers = self.goals.astype(weights.dtype) * self.scale
        if weights.dtype != object:
            gains += weights @ self.rows
            return gains
        rows = self.rows[:, allowed]  # Python's integers are slow, so the zeros are left out
        for goal, own in enumerate(weights):
            (used,) = own.nonzero()
            gains[goal, allowed] += own[used] @ rows[used]
        return gains

    def _weights(self, duals: Floats) -> Integers:
        """In 64 bits only if no sum in `bounds` can overflow."""
        rounded = np.rint(duals * (self.goal_sizes[:, None] * float(self.scale) / self.row_sizes))
        rounded[~np.isfinite(rounded)] = 0
        rounded[:, self.m :] = np.maximum(rounded[:, self.m :], 0)  # only the prices may be negative
        if self.rows.dtype != object:
            reach = np.abs(self.rows).max(axis=1) * 3 * self.demands.sum() + np.abs(self.constants) + 1
            if (np.abs(rounded) @ reach).max() < _ROOM:
                return rounded.astype(np.int64)
        return np.asarray(np.frompyfunc(int, 1, 1)(rounded))

    def bounds(self, duals: Floats, allowed: NDArray[np.bool_]) -> list[int]:
        """Exactly, whatever the duals are: for each goal, a number that `scale` times its value cannot exceed."""
        weights = self._weights(duals)
        gains = self._gains(weights, allowed.ravel()).reshape(-1, self.n, self.m)
        best = np.where(allowed & ~self.scarce, gains, gains.min()).max(axis=2)
        totals = best @ self.demands + weights @ self.constants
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

    @property
    def are_spoilt(self) -> bool:
        """By a pivot on what was only a rounding error."""
        return not np.abs(self.entries).max() < _SPOILT

    def without_columns(self, dead: NDArray[np.bool_]) -> _Tableaux:
        """A copy, without as many columns of the `dead` variables as every tableau has."""
        is_dead = dead[self.columns]
        count = is_dead.shape[1] - int(is_dead.sum(axis=1).min())
        kept = is_dead.argsort(axis=1, kind="stable")[:, : max(count, 1)]
        every = np.arange(len(kept))[:, None]
        places = np.hstack([every * 0, kept + 1])
        entries = np.ascontiguousarray(self.entries[every, :, places].transpose(0, 2, 1))
        return _Tableaux(entries, self.basic.copy(), self.columns[every, kept])

    def with_rows(self, rows: Floats, first: int) -> _Tableaux:
        """Each row is a constant, and a rate for each share. Their variables are numbered from `first`."""
        rates = np.zeros((first, len(rows)))
        rates[: rows.shape[1] - 1] = rows[:, 1:].T
        new = np.einsum("grk,grc->gkc", rates[self.basic], self.entries[:, :-1])
        new[:, :, 0] += rows[:, 0]
        new[:, :, 1:] += rates[self.columns].transpose(0, 2, 1)
        entries = np.concatenate([self.entries[:, :-1], new, self.entries[:, -1:]], axis=1)
        variables = np.tile(np.arange(first, first + len(rows)), (len(new), 1))
        return _Tableaux(entries, np.hstack([self.basic, variables]), self.columns)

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
    def of(merged: Merged) -> GuidedSide:
        program, loosest = _Program(merged), []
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

    def where(self, forms: Sequence[Form]) -> GuidedSide:
        program, old = self.program.with_rows(forms), len(self.program.rows)
        tableaux = self.tableaux.with_rows(program.scaled_rows()[old:], program.n * program.m + program.n + old)
        return GuidedSide(program, tableaux, self.proved)

    def without(self, excluded: Set[int]) -> GuidedSide | None:
        side = self._solved(self.tableaux, excluded)
        if side is not None and side.tableaux.are_spoilt:  # they would mislead all the nodes below
            return side._solved(self.program.start(), excluded)
        return side

    def _solved(self, tableaux: _Tableaux, excluded: Set[int]) -> GuidedSide | None:
        program = self.program
        size = program.n * program.m
        first_row = size + program.n
        held = np.zeros(first_row + len(program.rows), bool)
        held[list(excluded)] = True
        allowed = ~held[:size].reshape(program.n, program.m)
        if not (allowed & ~program.scarce).any(axis=1).all():
            return None
        held[size:first_row] = True
        tableaux = tableaux.without_columns(held)
        held[first_row : first_row + program.m] = True
        with np.errstate(all="ignore"):
            duals = tableaux.solve(held)
            bounds = program.bounds(duals[:, first_row:], allowed)
        proved = list(map(min, self.proved, bounds))
        if any(minus_least + greatest < 0 for minus_least, greatest in zip(proved[::2], proved[1::2], strict=True)):
            return None
        return GuidedSide(program, tableaux, proved)

"""The simplex method, over any ordered ring.

Every variable is an affine function of the variables that head the columns. The row [c, a1, ..., ak, d] says
d·variable = c + a1·column1 + ... + ak·columnk, with d > 0, and the current point is where the columns are 0.
Pivots never divide, and never change a row in place, so copies share their rows.

Both loops fall back on Bland's least-index rule whenever they might stall, so neither can cycle.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Container, Iterable, Sequence
from fractions import Fraction
from math import gcd, lcm
from typing import Any

Row = list[Any]
Terms = Iterable[tuple[int, Any]]

RATIONAL = {bool, int, Fraction}


def _cancel(row: Row) -> Row:
    if row[-1] < 2**15:  # not worth a second pass yet
        return row
    shared = gcd(*row)
    return row if shared == 1 else [a // shared for a in row]


def _divide(row: Row) -> Row:
    if row[-1] == 1:
        return row
    scale = Fraction(1) / row[-1]
    return [a * scale if a else a for a in row]


def integers(values: Sequence[Any]) -> tuple[list[Any], int]:
    """The values times a positive whole number that clears their denominators, and that number."""
    if not set(map(type, values)) <= RATIONAL:
        return list(values), 1
    scale = lcm(*(a.denominator for a in values))
    return [a.numerator * (scale // a.denominator) for a in values], scale


def tableau_for(size: int, coefficients: Iterable[Any], free: Iterable[int] = ()) -> Tableau:
    """A tableau that suits these coefficients, once each row has been through `integers`."""
    return Tableau(size, free, _cancel if set(map(type, coefficients)) <= RATIONAL else _divide)


class Tableau:
    """Variables 0, ..., size - 1 and those added later. All but the free ones must not be negative.

    `shorten` may divide a row by anything positive; the default suits integers.
    """

    __slots__ = ("columns", "count", "free", "rows", "shorten", "watched")

    def __init__(
        self, size: int, free: Iterable[int] = (), shorten: Callable[[Row], Row] = _cancel, zero: Container[int] = ()
    ) -> None:
        # Aligned with the rows, which start with their constant. The variables in `zero` are fixed from the start.
        self.columns = [-1, *(variable for variable in range(size) if variable not in zero)]
        self.free = frozenset(free)
        self.rows: dict[int, Row] = {}  # these hold no free column
        self.watched: dict[int, Row] = {}  # rows that may be negative
        self.count = size
        self.shorten = shorten

    def copy(self) -> Tableau:
        other = Tableau.__new__(Tableau)
        other.columns, other.rows, other.watched = self.columns[:], self.rows.copy(), self.watched.copy()
        other.free, other.count, other.shorten = self.free, self.count, self.shorten
        return other

    def beside(self, other: Tableau) -> Tableau:
        """Both systems in one, with `count` added to the other's variables. They must have no free ones."""
        both = Tableau(0, shorten=self.shorten)
        both.columns = [*self.columns, *(self.count + variable for variable in other.columns[1:])]
        before, after = [0] * (len(self.columns) - 1), [0] * (len(other.columns) - 1)
        both.rows = {variable: [*row[:-1], *after, row[-1]] for variable, row in self.rows.items()}
        both.rows |= {self.count + variable: [row[0], *before, *row[1:]] for variable, row in other.rows.items()}
        both.count = self.count + other.count
        return both

    def add_free(self) -> int:
        """A new variable, of any sign."""
        variable, self.count = self.count, self.count + 1
        self.columns.append(variable)
        self.free |= {variable}
        self.rows = {v: [*row[:-1], 0, row[-1]] for v, row in self.rows.items()}
        self.watched = {v: [*row[:-1], 0, row[-1]] for v, row in self.watched.items()}
        return variable

    @property
    def is_of_integers(self) -> bool:
        return self.shorten is _cancel

    def admit_irrationals(self) -> None:
        self.shorten = _divide

    def row(self, variable: int) -> Row:
        row = self.rows.get(variable) or self.watched.get(variable)
        if row is None:
            row = [0] * len(self.columns) + [1]
            if variable in self.columns:  # or else it was fixed at 0
                row[self.columns.index(variable)] = 1
        return row

    def value(self, variable: int) -> Any:
        row = self.rows.get(variable) or self.watched.get(variable)
        if row is None:
            return Fraction(0)
        return Fraction(row[0], row[-1]) if self.is_of_integers else row[0] * (Fraction(1) / row[-1])

    def rough_value(self, variable: int) -> float:
        """Of a required variable, in a tableau of integers. It is only fit to guide a choice."""
        row = self.rows.get(variable)
        try:
            return row[0] / row[-1] if row else 0.0
        except OverflowError:
            return sys.float_info.max

    def is_positive(self, variable: int) -> bool:
        """Of a required variable, at the current point."""
        return variable in self.rows and self.rows[variable][0] > 0

    def forget(self, variable: int) -> None:
        """Stop keeping its row, which must not be named again. If it heads a column, it stays."""
        self.rows.pop(variable, None)
        self.watched.pop(variable, None)

    def combine(self, terms: Terms, constant: Any = 0) -> Row:
        """The row of constant + Σ coefficient·variable."""
        total = [constant] + [0] * (len(self.columns) - 1) + [1]
        place = {variable: k for k, variable in enumerate(self.columns)}
        for variable, coefficient in terms:
            if not coefficient:
                continue
            if row := self.rows.get(variable) or self.watched.get(variable):
                below, factor, last = row[-1], coefficient * total[-1], total[-1] * row[-1]
                total = [below * a + factor * b for a, b in zip(total, row, strict=True)]
                total[-1] = last
            elif variable in place:
                total[place[variable]] += coefficient * total[-1]
        return self.shorten(total)

    def watch(self, terms: Terms, constant: Any = 0, divisor: int = 1) -> int:
        """A new variable of any sign, equal to constant + Σ coefficient·variable, over a positive divisor."""
        *row, last = self.combine(terms, constant)
        self.watched[self.count] = [*row, last * divisor]
        self.count += 1
        return self.count - 1

    def require(self, terms: Terms, constant: Any = 0) -> int:
        """A new variable as in `watch`, which must not be negative. Call `restore` afterwards."""
        variable, self.count = self.count, self.count + 1
        row = self.rows[variable] = self.combine(terms, constant)
        if self.free:
            for k, column in enumerate(self.columns):
                if column in self.free and row[k]:
                    self.pivot(variable, k)
                    break
        return variable

    def fix(self, variable: int) -> bool:
        """Hold a required variable at 0 for good. False if that is plainly impossible; else call `restore`."""
        if row := self.rows.get(variable):
            towards_zero = (1, -1) if row[0] == 0 else (1,) if row[0] < 0 else (-1,)
            column = next(filter(None, (self._least_column(row, way) for way in towards_zero)), None)
            if column is None:
                return not row[0]
            self.pivot(variable, column)
        if variable in self.columns:
            k = self.columns.index(variable)
            del self.columns[k]
            self.rows = {v: row[:k] + row[k + 1 :] for v, row in self.rows.items()}
            self.watched = {v: row[:k] + row[k + 1 :] for v, row in self.watched.items()}
        return True

    def _least_column(self, row: Row, way: int) -> int:
        """Of the columns that move the row this way, the one whose variable is least. 0 if there is none."""
        helpful = [k for k in range(1, len(row) - 1) if way * row[k] > 0]
        return min(helpful, key=self.columns.__getitem__, default=0)

    def pivot(self, leaving: int, k: int) -> None:
        """Exchange a required row with column k."""
        old, shorten = self.rows.pop(leaving), self.shorten
        if old[k] > 0:
            new, scale = [-a for a in old], old[k]
            new[k] = old[-1]
        else:
            new, scale = old[:], -old[k]
            new[k] = -old[-1]
        step = new[:]  # each other row gains a multiple of this, which also swaps the entry in column k
        step[k], step[-1] = new[k] - scale, 0
        new[-1] = scale
        for rows in (self.rows, self.watched):
            for variable, row in rows.items():
                if factor := row[k]:
                    rows[variable] = shorten([scale * a + factor * b for a, b in zip(row, step)])  # noqa: B905
        entering, self.columns[k] = self.columns[k], leaving
        (self.watched if entering in self.free else self.rows)[entering] = new

    def restore(self, *, worst_first: bool = False) -> int | None:
        """Move to a feasible point, by the dual simplex method.

        If there is none, return a variable whose row proves it: its constant is negative, and no column raises it.
        `worst_first` saves pivots in a large tableau of integers.
        """
        rows, patience = self.rows, 2 * len(self.columns)
        while violated := [variable for variable, row in rows.items() if row[0] < 0]:
            for variable in violated:
                if max(rows[variable][:-1]) <= 0:
                    return variable
            patience -= 1
            if patience > 0:
                variable = min(violated, key=self._distance) if worst_first else violated[-1]
                row = rows[variable]
                self.pivot(variable, row.index(max(row[:-1])))
            else:
                self.pivot(min(violated), self._least_column(rows[min(violated)], 1))
        return None

    def _distance(self, variable: int) -> int:
        """How far a negative row of integers is from 0 along its best column, in 256ths and with its sign."""
        row = self.rows[variable]
        return int((row[0] << 8) // max(row[:-1]))

    def can_be_positive(self, variable: int) -> bool:
        """From a feasible point, move until the variable is positive, if it ever is."""
        return self.maximize(variable, 1, lambda row: row[0] > 0) is not None or self.row(variable)[0] > 0

    def can_be_zero(self, variable: int) -> bool:
        """From a feasible point, move until the required variable is 0, if it ever is."""
        self.maximize(variable, -1, lambda row: row[0] == 0)
        return not self.is_positive(variable)

    def maximize(self, target: int, sign: int = 1, enough: Callable[[Row], bool] | None = None) -> int | None:
        """From a feasible point, raise sign·target as far as it goes, or until its row is `enough`.

        Returns None, or the column along which it rises for ever.
        """
        rows, columns, stalled = self.rows, self.columns, False
        while True:
            goal = self.row(target)
            if enough is not None and enough(goal):
                return None
            gains = goal[:-1] if sign > 0 else [-a for a in goal[:-1]]
            gains[0] = 0
            for k, column in enumerate(columns) if self.free else ():
                if gains[k] and column in self.free:
                    return k
            if (best := max(gains)) <= 0:
                return None
            if stalled:
                k = min((k for k, gain in enumerate(gains) if gain > 0), key=columns.__getitem__)
            else:
                k = gains.index(best)
            leaving, room, rate = -1, 1, 0  # the row that reaches 0 first does so after a step of room/rate
            for variable, row in rows.items():
                if row[k] < 0:
                    difference = row[0] * rate + room * row[k]
                    if difference < 0 or (not difference and variable < leaving):
                        leaving, room, rate = variable, row[0], -row[k]
            if leaving < 0:
                return k
            stalled = not room
            self.pivot(leaving, k)

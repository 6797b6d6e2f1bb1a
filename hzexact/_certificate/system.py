"""Linear programs whose rows are facts. The columns of a tableau are facts too, so a final row is a proof."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from copy import copy
from typing import NamedTuple

from flint import fmpq, fmpq_mat, fmpz_mat

from .._lp import Tableau
from .polynomials import Monomial, Poly, scaled, whole
from .proof import Fact, Proof

_WORTH_ARRAYS = 1500  # entries of the tableau, times goals; below this, exact pivots are quicker
_HUGE = 1e50  # where a value that only guides the search is cut off


class Bound(NamedTuple):
    """The least value of a form, and the proof that the form less this value is not negative."""

    value: fmpq
    proof: Proof


class System:
    """Each monomial is an unknown of its own. Those in `signed` come with the fact that they are not negative.

    A strict fact counts as a weak one, unless the system is a `cone`. Then every fact is homogeneous in (p - 1, l, c),
    so its constant is left out, and "> 0" is written "≥ 1". After any change, ask for a `contradiction` first.
    """

    def __init__(
        self, monomials: Iterable[Monomial], signed: Mapping[Monomial, Fact] | None = None, cone: bool = False
    ) -> None:
        self.unknowns = {monomial: k for k, monomial in enumerate(monomials)}
        self.facts = {self.unknowns[monomial]: (fact, fmpq(1)) for monomial, fact in (signed or {}).items()}
        self.tableau = Tableau(len(self.unknowns), (k for k in self.unknowns.values() if k not in self.facts))
        self.cone = cone

    @staticmethod
    def of(facts: list[Fact], also: Iterable[Poly] = ()) -> System:
        """Of these facts, with an equation as two inequalities. The goals may use the monomials of `also` too."""
        polys = [*(fact.poly for fact in facts), *also]
        system = System(sorted({monomial for poly in polys for monomial in poly if monomial}))
        for fact in facts:
            for sign in (1, -1) if fact.relation == "=" else (1,):
                system.add(fact, sign)
        return system

    def copy(self) -> System:
        other = copy(self)
        other.tableau, other.facts = self.tableau.copy(), self.facts.copy()
        return other

    def _row(self, poly: Poly) -> tuple[list[tuple[int, int]], int, fmpq]:
        """The terms and the constant of a multiple of the polynomial, and that multiple."""
        monomials = [monomial for monomial in poly if monomial]
        (constant, *rates), factor = whole([0 if self.cone else poly.get((), 0), *(poly[m] for m in monomials)])
        return [(self.unknowns[m], rate) for m, rate in zip(monomials, rates, strict=True)], constant, factor

    def add(self, fact: Fact, sign: int = 1) -> int:
        terms, constant, factor = self._row(fact.poly if sign > 0 else scaled(fact.poly, -1))
        row = self.tableau.require(terms, -1 if self.cone and fact.is_strict else constant)
        self.facts[row] = fact, sign * factor
        return row

    def live(self) -> list[int]:
        """The rows that are neither fixed nor forgotten."""
        return [row for row in self.facts if row in self.tableau.rows or row in self.tableau.columns]

    def _proof(self, row: list[int], factor: fmpq | int) -> Proof:
        terms = []
        for column, rate in zip(self.tableau.columns[1:], row[1:-1], strict=True):
            if rate:
                fact, multiple = self.facts[column]
                terms.append((multiple * rate * factor, fact))
        return Proof(terms)

    def contradiction(self) -> Proof | None:
        violated = self.tableau.restore()
        if violated is None:
            return None
        (fact, multiple), row = self.facts[violated], self.tableau.row(violated)
        return Proof([(multiple * row[-1], fact), *self._proof(row, -1).terms])

    def fix(self, row: int) -> Proof | None:
        """Use that a row is 0, which the checker must know. If that is plainly impossible, the contradiction."""
        if self.tableau.fix(row):
            return None
        entries = self.tableau.row(row)
        return self._proof(entries, 1 if entries[0] > 0 else -1)

    def least(self, form: Poly) -> Bound | None:
        """None if it falls for ever."""
        terms, constant, factor = self._row(form)
        goal = self.tableau.watch(terms, constant)
        ray = self.tableau.maximize(goal, -1)
        row = self.tableau.watched.pop(goal)
        if ray is not None:
            return None
        return Bound(row[0] / (factor * row[-1]), self._proof(row, 1 / (factor * row[-1])))

    def _least_at(self, goal: list[int], factor: fmpq, at_zero: list[int], places: list[int]) -> Bound | None:
        """Take from the goal those multiples of some rows that cancel some columns. None if that proves nothing."""
        rows = [self.tableau.rows[row] for row in at_zero]
        rest, weights, scale = goal[:-1], [], 1
        if rows:
            square = fmpz_mat([[row[k] for row in rows] for k in places])
            try:
                solution = fmpq_mat(square).solve(fmpq_mat([[goal[k]] for k in places]))
            except ZeroDivisionError:
                return None
            scale, *weights = whole([1, *solution.entries()])[0]
            taken = fmpz_mat([[*weights, -scale]]) * fmpz_mat([*rows, goal])
            rest = [-int(a) for a in taken.entries()[:-1]]
        if min(weights + rest[1:], default=0) < 0:
            return None
        unit = 1 / (factor * goal[-1] * scale)
        terms = self._proof([*rest, 0], unit).terms
        for row, entries, weight in zip(at_zero, rows, weights, strict=True):
            if weight:
                terms.append((self.facts[row][1] * weight * entries[-1] * unit, self.facts[row][0]))
        return Bound(rest[0] * unit, Proof(terms))

    def positive_minima(self, forms: Sequence[Poly]) -> tuple[list[Bound | None], dict[int, float]]:
        """Of forms that are bounded below: each least value that is positive. And typical values of the rows."""
        tableau = self.tableau
        if len(forms) * len(tableau.rows) * len(tableau.columns) > _WORTH_ARRAYS and len(tableau.columns) > 1:
            with suppress(OverflowError):
                return self._guided_minima(forms)
        bounds, typical = [], defaultdict[int, float](float)
        for form in forms:
            bound = self.least(form) if self.at_point(form) > 0 else None
            bounds.append(bound if bound and bound.value > 0 else None)
            for row in tableau.rows if bound or not typical else ():
                typical[row] += min(tableau.rough_value(row), _HUGE)
        return bounds, typical

    def _guided_minima(self, forms: Sequence[Poly]) -> tuple[list[Bound | None], dict[int, float]]:
        from .guide import Guide  # which loads numpy

        rows = [self._row(form) for form in forms]
        goals = [self.tableau.combine(terms, constant) for terms, constant, _ in rows]
        guide = Guide(self.tableau, goals)
        likely = list(filter(guide.seems_positive, range(len(forms))))
        found = {k: self._least_at(goals[k], rows[k][2], *guide.basis(k)) for k in likely}
        bounds = [found[k] or self.least(form) if k in found else None for k, form in enumerate(forms)]
        return [bound if bound and bound.value > 0 else None for bound in bounds], guide.typical_values()

    def range(self, form: Poly) -> tuple[Bound, Bound]:
        """Of a bounded form: its least value and its greatest, with the proof that it is not above that."""
        low, minus_high = self.least(form), self.least(scaled(form, -1))
        assert low is not None and minus_high is not None
        return low, Bound(-minus_high.value, minus_high.proof)

    def never_positive(self, row: int) -> Proof | None:
        """If the row's fact is 0 throughout, the proof of minus that fact."""
        if self.tableau.can_be_positive(row):
            return None
        entries = self.tableau.row(row)
        return self._proof(entries, -1 / (self.facts[row][1] * entries[-1]))

    def is_implied(self, row: int) -> bool:
        """True only if the other rows imply it, with its strictness."""
        if row not in self.tableau.rows:
            return False
        floor = 1 if self.facts[row][0].is_strict else 0
        tableau = self.tableau.copy()
        tableau.watched = {row: tableau.rows.pop(row)}
        ray = tableau.maximize(row, -1, lambda entries: entries[0] < floor)
        return ray is None and tableau.row(row)[0] >= floor

    def at_point(self, form: Poly) -> fmpq:
        """The value at the tableau's current point."""
        total = fmpq(0 if self.cone else form.get((), 0))
        for monomial, coefficient in form.items():
            if monomial:
                unknown = self.unknowns[monomial]
                if entries := self.tableau.rows.get(unknown) or self.tableau.watched.get(unknown):
                    total += coefficient * fmpq(entries[0], entries[-1])
        return total

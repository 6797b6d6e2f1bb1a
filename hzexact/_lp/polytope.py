"""Polytopes in the non-negative orthant, with rational or algebraic coefficients.

Every inequality that holds with equality throughout is found at once and eliminated. So the tableau's columns
are coordinates on the affine hull, and their number is the dimension.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import gcd, lcm
from typing import Any, NamedTuple

from .._numbers import Algebraic, Real
from .program import dot
from .tableau import Tableau, integers

Form = tuple[Any, ...]
"""An affine function: its constant, and then a coefficient for each coordinate."""


class Relation(NamedTuple):
    """form = 0, or form ≥ 0."""

    form: Form
    equal: bool = False

    def holds(self, point: Sequence[Real]) -> bool:
        value = evaluate(self.form, point)
        return value == 0 if self.equal else value >= 0


def evaluate(form: Form, point: Sequence[Real]) -> Real:
    return dot(form, (1, *point))


def affine(size: int, terms: Iterable[tuple[int, Any]], constant: Any = 0) -> Form:
    form = [constant] + [0] * size
    for j, coefficient in terms:
        form[j + 1] += coefficient
    return tuple(form)


def negated(form: Form) -> Form:
    return tuple(-a for a in form)


def primitive(form: Sequence[Any]) -> Form:
    """One positive multiple of the form, the same for all its positive multiples."""
    if Algebraic in map(type, form):
        scale = Fraction(1) / abs(next(a for a in reversed(form) if a))
        form = [a * scale for a in form]
        if Algebraic in map(type, form):
            return tuple(form)
    whole = integers(form)[0]
    shared = gcd(*whole) or 1
    return tuple(a // shared for a in whole)


@dataclass(frozen=True)
class Chart:
    """A polytope in `parameters`, which are independent forms. The first `preferred` are ones that were asked for.

    `coordinates` and `facets` (each ≥ 0) are forms in the parameters.
    """

    parameters: tuple[Form, ...]
    preferred: int
    coordinates: tuple[Form, ...]
    facets: tuple[Form, ...]


class Polytope:
    """Never empty, and never changed. Start from the orthant, and `cut` it down to something bounded."""

    def __init__(self, size: int, tableau: Tableau | None = None) -> None:
        self.size, self._tableau = size, tableau or Tableau(size)

    @property
    def dimension(self) -> int:
        return len(self._tableau.columns) - 1

    def cut(self, relations: Iterable[Relation]) -> Polytope | None:
        """The part on which the relations hold, if there is one."""
        added = tuple(relations)
        if not added:
            return self
        tableau = self._tableau.copy()
        for form, equal in sorted(added, key=lambda relation: not relation.equal):
            variable = tableau.require(*_terms(tableau, form))
            if equal and not tableau.fix(variable):
                return None
        if tableau.restore() is not None:
            return None
        doubtful = {*tableau.columns[1:], *tableau.rows}
        while doubtful := {v for v in doubtful if not (row := tableau.rows.get(v)) or not row[0]}:
            variable = min(doubtful)
            doubtful.remove(variable)
            if not tableau.can_be_positive(variable):
                tableau.fix(variable)
        tableau.rows = {v: row for v, row in tableau.rows.items() if v < self.size or any(row[1:-1])}
        return Polytope(self.size, tableau)

    def __and__(self, other: Polytope) -> Polytope | None:
        return self.cut(other.relations)

    @cached_property
    def generic(self) -> tuple[list[list[Any]], Any]:
        """Each coordinate as a form in some coordinates of the affine hull, all over one positive denominator."""
        rows = [self._tableau.row(j) for j in range(self.size)]
        if all(type(row[-1]) is int for row in rows):
            below = lcm(*(row[-1] for row in rows))
            return [[a * (below // row[-1]) for a in row[:-1]] for row in rows], below
        return [[a and a * (Fraction(1) / row[-1]) for a in row[:-1]] for row in rows], 1

    @cached_property
    def vertex(self) -> tuple[Real, ...]:
        return tuple(self._tableau.value(j) for j in range(self.size))

    def is_constant(self, form: Form) -> bool:
        rows = self.generic[0]
        return not any(
            sum(a * row[k] for a, row in zip(form[1:], rows, strict=True) if a) for k in range(1, len(rows[0]))
        )

    def greatest(self, form: Form) -> tuple[Real, tuple[Real, ...]]:
        """The greatest value of the form, and a vertex that has it."""
        point = self.vertex
        if self.dimension:
            tableau = self._tableau.copy()
            tableau.maximize(tableau.watch(*_terms(tableau, form)))
            point = tuple(tableau.value(j) for j in range(self.size))
        return evaluate(form, point), point

    def signs(self, form: Form) -> tuple[int, int]:
        """The least and the greatest sign that the form takes."""
        tableau = self._tableau.copy()
        goal = tableau.watch(*_terms(tableau, form))
        found = []
        for way in (-1, 1):
            tableau.maximize(goal, way, lambda row: row[0] * way > 0)  # noqa: B023
            value = tableau.row(goal)[0]
            found.append((value > 0) - (value < 0))
        return found[0], found[1]

    def satisfies(self, relation: Relation) -> bool:
        low, high = self.signs(relation.form)
        return low >= 0 and not (relation.equal and high)

    def contains(self, point: Sequence[Real]) -> bool:
        if not self.dimension:
            return tuple(point) == self.vertex
        return all(relation.holds(point) for relation in self.relations)

    @cached_property
    def _irredundant(self) -> Tableau:
        tableau = self._tableau.copy()
        for variable in sorted([*tableau.columns[1:], *tableau.rows], reverse=True):
            tableau.can_be_positive(variable)
            if variable in tableau.rows:
                trial = tableau.copy()
                trial.watched[variable] = trial.rows.pop(variable)
                if trial.maximize(variable, -1, lambda row: row[0] < 0) is None and trial.row(variable)[0] >= 0:
                    tableau = trial
        return tableau

    def chart(self, preferred: Sequence[Form] = ()) -> Chart:
        """The parameters span the `preferred` forms, and go on with the earliest coordinates."""
        tableau = self._irredundant.copy()
        facets = [*tableau.columns[1:], *tableau.rows]
        chosen: dict[int, Form] = {}
        count = 0
        for index, form in enumerate([*preferred, *(affine(self.size, [(j, 1)]) for j in range(self.size))]):
            if len(chosen) == self.dimension:
                break
            form = primitive((0, *form[1:]))
            variable = tableau.require(*_terms(tableau, form))
            row = tableau.rows[variable]
            if unused := [k for k, column in enumerate(tableau.columns) if k and row[k] and column not in chosen]:
                tableau.pivot(variable, unused[0])
                chosen[variable] = form
                count += index < len(preferred)
        order = [0, *map(tableau.columns.index, chosen)]

        def in_parameters(variable: int) -> Form:
            row = tableau.row(variable)
            return tuple(row[k] and row[k] * (Fraction(1) / row[-1]) for k in order)

        coordinates = tuple(map(in_parameters, range(self.size)))
        return Chart(
            tuple(chosen.values()), count, coordinates, tuple(sorted(primitive(in_parameters(v)) for v in facets))
        )

    @cached_property
    def relations(self) -> tuple[Relation, ...]:
        """Its equations and facets, in a form that depends only on the set."""
        chart = self.chart()
        free = [form.index(1) - 1 for form in chart.parameters]

        def spread(form: Form, *terms: tuple[int, Any]) -> Form:
            return primitive(affine(self.size, [*zip(free, form[1:], strict=True), *terms], form[0]))

        equations = (spread(negated(form), (j, 1)) for j, form in enumerate(chart.coordinates) if j not in free)
        return (*(Relation(form, True) for form in equations), *(Relation(spread(form)) for form in chart.facets))

    @cached_property
    def vertices(self) -> tuple[tuple[Real, ...], ...]:
        """By the double description method: the rays of the cone over the polytope, one facet at a time."""
        tableau, size = self._irredundant, self.dimension + 1
        rays = [(affine(size - 1, [(k - 1, 1)]), frozenset(range(size)) - {k}) for k in range(size)]
        for facet, row in enumerate(tableau.rows.values(), size):
            heights = [dot(row[:-1], ray) for ray, _ in rays]
            marked = list(zip(rays, heights, strict=True))
            kept = [(ray, tight if height else tight | {facet}) for (ray, tight), height in marked if height >= 0]
            for (inside, first), up in (item for item in marked if item[1] > 0):
                for (outside, second), down in (item for item in marked if item[1] < 0):
                    if sum(first & second <= tight for _, tight in rays) == 2:  # they are neighbours
                        ray = primitive([up * b - down * a for a, b in zip(inside, outside, strict=True)])
                        kept.append((ray, first & second | {facet}))
            rays = kept
        rows = [tableau.row(j) for j in range(self.size)]
        return tuple(sorted(tuple(dot(row[:-1], ray) / (row[-1] * ray[0]) for row in rows) for ray, _ in rays))


def _terms(tableau: Tableau, form: Form) -> tuple[Iterable[tuple[int, Any]], Any]:
    if set(map(type, form)) != {int}:
        form = primitive(form)
        if any(isinstance(a, Algebraic) for a in form):
            tableau.admit_irrationals()
    return enumerate(form[1:]), form[0]

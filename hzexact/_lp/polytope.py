"""Polytopes in the non-negative orthant, with rational or algebraic coefficients.

Every inequality that holds with equality throughout is found at once and eliminated. So the tableau's columns
are coordinates on the affine hull, and their number is the dimension.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import lcm
from operator import mul
from typing import Any

from .._numbers import Algebraic, Real
from .cone import extreme_rays
from .forms import Form, Relation, affine, evaluate, negated, primitive
from .program import dot
from .tableau import Tableau, integers

_FEW_DIMENSIONS = 4  # in more, needless rows make too many passing vertices

Corner = tuple[Any, Sequence[Any]]
"""A positive weight, and a point times that weight. It saves fractions. A weight of 0 marks a direction."""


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

    def __init__(self, size: int, tableau: Tableau | None = None, cuts: tuple[Relation, ...] = ()) -> None:
        self.size, self._tableau = size, tableau or Tableau(size)
        self.cuts = cuts  # with `support` these define it, though some may be needless

    @property
    def dimension(self) -> int:
        return len(self._tableau.columns) - 1

    def tableau(self) -> Tableau:
        """A copy, at a vertex. Its first variables are the coordinates."""
        return self._tableau.copy()

    @cached_property
    def support(self) -> frozenset[int]:
        """The coordinates that can be positive."""
        return frozenset(j for j in range(self.size) if any(self._tableau.row(j)[:-1]))

    @property
    def is_rational(self) -> bool:
        """True only if it is."""
        return self._tableau.is_of_integers

    def cut(self, relations: Iterable[Relation]) -> Polytope | None:
        """The part on which the relations hold, if there is one."""
        added = tuple(relation for relation in relations if any(relation.form))
        if not added:
            return self
        tableau = self._feasible_with(added)
        if tableau is None:
            return None
        doubtful = {*tableau.columns[1:], *tableau.rows}  # those not yet seen to be positive
        while doubtful := {variable for variable in doubtful if not tableau.is_positive(variable)}:
            variable = min(doubtful)
            doubtful.remove(variable)
            if not tableau.can_be_positive(variable):
                tableau.fix(variable)
        tableau.rows = {v: row for v, row in tableau.rows.items() if v < self.size or any(row[1:-1])}
        return Polytope(self.size, tableau, self.cuts + added)

    def point_where(self, relations: Iterable[Relation]) -> tuple[Real, ...] | None:
        """A vertex of `cut(relations)`, for much less work."""
        tableau = self._feasible_with(relations)
        return None if tableau is None else tuple(tableau.value(j) for j in range(self.size))

    def _feasible_with(self, relations: Iterable[Relation]) -> Tableau | None:
        tableau = self._tableau.copy()
        for form, equal in sorted(relations, key=lambda relation: not relation.equal):
            variable = tableau.require(*_terms(tableau, form))
            if equal and not tableau.fix(variable):
                return None
        return tableau if tableau.restore() is None else None

    def __and__(self, other: Polytope) -> Polytope | None:
        return self.cut(self.beyond(other))

    def beyond(self, other: Polytope) -> list[Relation]:
        """The relations that define the other, but for those that plainly hold here."""
        zeros = [Relation(affine(self.size, [(j, 1)]), True) for j in sorted(self.support - other.support)]
        return zeros + [relation for relation in other.cuts if relation not in self.cuts]

    @cached_property
    def frame(self) -> list[Corner]:
        """Its affine hull: a vertex, and then the direction of each column of the tableau."""
        return _frame(self._tableau, self.size)

    @cached_property
    def vertex(self) -> tuple[Real, ...]:
        return tuple(self._tableau.value(j) for j in range(self.size))

    def is_constant(self, form: Form) -> bool:
        return not any(dot(form[1:], direction) for _, direction in self.frame[1:])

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
        if any(value and (j not in self.support or value < 0) for j, value in enumerate(point)):
            return False
        whole, weight = integers(point)
        lifted = (weight, *whole)
        for form, equal in reversed(self.cuts):  # the latest are the likeliest to fail
            value = sum(map(mul, form, lifted))
            if value != 0 if equal else value < 0:
                return False
        return True

    @cached_property
    def _irredundant(self) -> Tableau:
        """Without the rows that cannot become negative even when they are not required."""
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
            unused = [k for k, column in enumerate(tableau.columns) if k and row[k] and column not in chosen]
            if unused:  # so it is independent of those that are chosen
                tableau.pivot(variable, unused[0])
                chosen[variable] = form
                count += index < len(preferred)
        order = [0, *map(tableau.columns.index, chosen)]

        def in_parameters(variable: int) -> Form:
            row = tableau.row(variable)
            return tuple(_over(row[k], row[-1]) if row[k] else 0 for k in order)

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
    def corners(self) -> list[Corner]:
        """Its vertices, which are the extreme rays of the cone over it."""
        tableau = self._irredundant if self.dimension > _FEW_DIMENSIONS else self._tableau
        rays = extreme_rays(self.dimension + 1, (row[:-1] for row in tableau.rows.values()))
        weights, points = zip(*_frame(tableau, self.size), strict=True)
        coordinates = list(zip(*points, strict=True))
        return [(weights[0] * ray[0], tuple(sum(map(mul, own, ray)) for own in coordinates)) for ray in rays]

    @cached_property
    def vertices(self) -> tuple[tuple[Real, ...], ...]:
        return tuple(sorted(tuple(_over(a, weight) for a in point) for weight, point in self.corners))


def _frame(tableau: Tableau, size: int) -> list[Corner]:
    rows = [tableau.row(j) for j in range(size)]
    if tableau.is_of_integers:
        weight = lcm(*(row[-1] for row in rows))
        scales = [weight // row[-1] for row in rows]
    else:
        weight, scales = 1, [Fraction(1) / row[-1] for row in rows]
    scaled = [[a * scale if a else 0 for a in row[:-1]] for row, scale in zip(rows, scales, strict=True)]
    vertex, *directions = zip(*scaled, strict=True)
    return [(weight, vertex), *((0, direction) for direction in directions)]


def _over(above: Any, below: Any) -> Real:
    return Fraction(above, below) if type(above) is type(below) is int else above * (Fraction(1) / below)


def _terms(tableau: Tableau, form: Form) -> tuple[Iterable[tuple[int, Any]], Any]:
    if set(map(type, form)) != {int}:
        form = primitive(form)
        if any(isinstance(a, Algebraic) for a in form):
            tableau.admit_irrationals()
    return [(j, a) for j, a in enumerate(form[1:]) if a], form[0]

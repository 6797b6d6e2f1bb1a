"""The set on which polynomial conditions hold.

A few variables are swept. The conditions must be linear in the others, so that over each swept point the set
is a convex polyhedron, which a linear program finds.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from .._errors import NotSettled
from .._numbers import Real
from .linear import LinearSystem, Row
from .point import Point
from .sweep import Cell, Oracle, sweep

Condition = tuple[fmpq_mpoly, str]
"""A polynomial, and how it compares with 0: "=", ">=", or (in the swept variables only) ">" or "!="."""

_SIGNS = {"=": (0,), ">=": (0, 1), ">": (1,), "!=": (-1, 1)}


def _strongest_first(condition: Condition) -> tuple[list[bool], bool, int]:
    """A reason in the earliest variables, or an equation, rules out the most at once."""
    poly, relation = condition
    held_from_last = [degree > 0 for degree in reversed(poly.degrees())]
    return held_from_last, relation != "=", poly.total_degree()


class Conditions:
    """An oracle whose label is a solution, as the values of all the variables, or None."""

    def __init__(self, conditions: Sequence[Condition], swept: Sequence[int], effort: int | None = None) -> None:
        size = conditions[0][0].context().nvars()
        self._swept, self._others = swept, [k for k in range(size) if k not in swept]
        self._effort = effort
        self.ring = fmpq_mpoly_ctx.get(("t", max(len(swept), 1)))
        self._direct: list[Condition] = []  # those in the swept variables alone
        rows: dict[str, list[Row]] = {"=": [], ">=": []}
        for poly, relation in conditions:
            row = self.row(poly)
            if any(row[1:]):
                rows[relation].append(row)
            elif not poly.is_constant() or Point((), size).sign(poly) not in _SIGNS[relation]:
                self._direct.append((row[0], relation))
        self._direct.sort(key=_strongest_first)
        self._by_level: list[list[Condition]] = [[] for _ in range(self.ring.nvars())]
        for poly, relation in self._direct:
            level = max((k for k, degree in enumerate(poly.degrees()) if degree > 0), default=0)
            self._by_level[level].append((poly, relation))
        self.system = LinearSystem(rows["="], rows[">="], self.ring.constant(1), len(self._others))

    def row(self, poly: fmpq_mpoly) -> Row:
        """The part that holds only swept variables, and then the coefficient of each other variable."""
        parts: list[dict[tuple[int, ...], fmpq]] = [{} for _ in range(len(self._others) + 1)]
        for exponents, coefficient in poly.terms():
            powers = [exponents[k] for k in self._others]
            assert sum(powers) <= 1, "a condition must be linear in the variables that are not swept"
            column = powers.index(1) + 1 if any(powers) else 0
            monomial = tuple(exponents[k] for k in self._swept) or (0,)
            parts[column][monomial] = coefficient
        return [self.ring.from_dict(part) for part in parts]

    def _count_sample(self) -> None:
        if self._effort is not None:
            self._effort -= 1
            if self._effort < 0:
                raise NotSettled("the cell decomposition is too large")

    def screen(self, point: Point, passed: int) -> fmpq_mpoly | None:
        """A condition that already fails at these first coordinates."""
        for conditions in self._by_level[passed : len(point.values)]:
            for poly, relation in conditions:
                if point.sign(poly) not in _SIGNS[relation]:
                    self._count_sample()
                    return poly
        return None

    def __call__(self, point: Point) -> tuple[tuple[Real, ...] | None, list[fmpq_mpoly]]:
        self._count_sample()
        for poly, relation in self._direct:
            if point.sign(poly) not in _SIGNS[relation]:
                return None, [poly]
        solution, reasons = self.system.decide(point)
        if solution is None:
            return None, reasons
        values = dict(zip([*self._swept, *self._others], [*point.values, *solution], strict=True))
        return tuple(values[k] for k in sorted(values)), [*reasons, *(poly for poly, _ in self._direct)]


def both(first: Oracle, second: Oracle) -> Oracle:
    """True where both are, with the second's label. Where one is false, its reasons are enough."""

    def oracle(point: Point) -> tuple[Any, Iterable[fmpq_mpoly]]:
        label, reasons = first(point)
        if not label:
            return label, reasons
        label, more = second(point)
        return label, [*reasons, *more] if label else more

    return oracle


def decompose(
    conditions: Sequence[Condition],
    swept: Sequence[int],
    *,
    effort: int | None = None,
    base: Sequence[Real] = (),
    whole: int | None = None,
    highest: bool = False,
    codimension: int | None = None,
) -> list[Cell]:
    """Cells in the swept variables, in the order given, each labelled with a solution over its sample or None.

    After `effort` samples it gives up, with NotSettled. The other options are those of `sweep`.
    """
    oracle = Conditions(conditions, swept, effort)
    return sweep(
        len(swept), oracle, base=base, whole=whole, highest=highest, codimension=codimension, screen=oracle.screen
    )


def witness(
    conditions: Sequence[Condition], swept: Sequence[int], *, base: Sequence[Real] = (), effort: int | None = None
) -> tuple[Real, ...] | None:
    """A solution, or None if there is none."""
    if len(base) == len(swept):
        return Conditions(conditions, swept, effort)(Point(base, max(len(swept), 1)))[0]
    label: tuple[Real, ...] | None = decompose(conditions, swept, base=base, whole=0, effort=effort)[0].label
    return label

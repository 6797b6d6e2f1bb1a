"""The set on which polynomial conditions hold.

A few variables are swept. The conditions must be linear in the others, so that over each swept point the set
is a convex polyhedron, which a linear program finds.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from .._errors import NotSettled
from .._numbers import Real
from .linear import LinearSystem, Row
from .point import Point
from .sweep import Cell, Oracle, sweep

Condition = tuple[fmpq_mpoly, str]
"""A polynomial, and how it compares with 0: "=", ">=", or (in the swept variables only) ">" or "!="."""

_SIGNS = {"=": (0,), ">=": (0, 1), ">": (1,), "!=": (-1, 1)}


class Conditions:
    """An oracle whose label is a solution, as the values of all the variables, or None."""

    def __init__(self, conditions: Sequence[Condition], swept: Sequence[int], effort: int | None = None) -> None:
        size = conditions[0][0].context().nvars()
        others = [k for k in range(size) if k not in swept]
        ring = self.ring = fmpq_mpoly_ctx.get(("t", max(len(swept), 1)))
        zero = ring.constant(0)
        self.order, self.effort = [*swept, *others], effort
        self.direct: list[Condition] = []
        rows: dict[str, list[Row]] = {"=": [], ">=": []}
        for poly, relation in conditions:
            if not poly and 0 in _SIGNS[relation]:
                continue
            parts: list[dict[tuple[int, ...], Any]] = [{} for _ in range(len(others) + 1)]
            for exponents, coefficient in poly.terms():
                powers = list(map(int, exponents))
                (column,) = [c for c, k in enumerate(others, 1) if powers[k] for _ in range(powers[k])] or [0]
                parts[column][tuple(powers[k] for k in swept) or (0,)] = coefficient
            row = [ring.from_dict(part) if part else zero for part in parts]
            if any(row[1:]):
                rows[relation].append(row)
            else:
                self.direct.append((row[0], relation))
        # A reason in the earliest variables, or an equation, rules out the most at once.
        self.direct.sort(key=lambda c: ([d > 0 for d in c[0].degrees()][::-1], c[1] != "=", c[0].total_degree()))
        self.system = LinearSystem(rows["="], rows[">="], ring.constant(1), len(others))

    def __call__(self, point: Point) -> tuple[tuple[Real, ...] | None, list[fmpq_mpoly]]:
        if self.effort is not None:
            self.effort -= 1
            if self.effort < 0:
                raise NotSettled("the cell decomposition is too large")
        for poly, relation in self.direct:
            if point.sign(poly) not in _SIGNS[relation]:
                return None, [poly]
        solution, reasons = self.system.decide(point)
        if solution is None:
            return None, reasons
        values = dict(zip(self.order, [*point.values, *solution], strict=True))
        return tuple(values[k] for k in sorted(values)), [*reasons, *(poly for poly, _ in self.direct)]


def both(first: Oracle, second: Oracle) -> Oracle:
    def oracle(point: Point) -> tuple[Any, Iterable[fmpq_mpoly]]:
        label, reasons = first(point)
        if not label:
            return label, reasons
        label, more = second(point)
        return label, [*reasons, *more] if label else more

    return oracle


def decompose(
    conditions: Sequence[Condition], swept: Sequence[int], *, effort: int | None = None, **options: Any
) -> list[Cell]:
    """Cells in the swept variables, in the order given, each labelled with a solution over its sample or None.

    The options are those of `sweep`. After `effort` samples it gives up, with NotSettled.
    """
    return sweep(len(swept), Conditions(conditions, swept, effort), **options)


def witness(
    conditions: Sequence[Condition], swept: Sequence[int], *, base: Sequence[Real] = (), effort: int | None = None
) -> tuple[Real, ...] | None:
    """A solution, or None if there is none."""
    if len(base) == len(swept):
        return Conditions(conditions, swept, effort)(Point(base, max(len(swept), 1)))[0]
    label: tuple[Real, ...] | None = decompose(conditions, swept, base=base, whole=0, effort=effort)[0].label
    return label

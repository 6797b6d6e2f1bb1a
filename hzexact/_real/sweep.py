"""A cylindrical decomposition of space, built only from the polynomials that turn out to matter.

An oracle labels a point, and names polynomials whose signs alone force that label. The sweep covers the last
axis with intervals on which those keep their signs, then the axis before it with intervals over which that
whole cover keeps its shape, and so on. Over a connected cell on which their leading coefficients, discriminants
and resultants keep their order of vanishing, the real roots of polynomials neither appear, vanish nor cross
(McCallum 1998; Brown 2001). Only the resultants with the ends of an interval are needed to keep that interval.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from flint import fmpq_mpoly

from .._numbers import Real, between, real_roots
from .point import Point
from .projection import Factor, factors, resultant

Oracle = Callable[[Point], tuple[Any, Iterable[fmpq_mpoly]]]


class Bound(NamedTuple):
    """Real root number `rank` (from 0, from the left) of `factor`. Over the cell's sample it is `value`."""

    value: Real
    factor: Factor
    rank: int


@dataclass(frozen=True)
class Cell:
    """An open interval of one axis, or one point of it (`low is high`), over the cells above it in the tree.

    None is no bound. On the last axis `label` is the oracle's, and holds on the whole cell; on the others it is
    the first true label among the `children`, or None.
    """

    low: Bound | None
    high: Bound | None
    sample: Real
    label: Any
    children: Sequence[Cell]

    @property
    def is_point(self) -> bool:
        return self.low is not None and self.low is self.high


def leaves(cells: Sequence[Cell]) -> Iterator[tuple[Cell, ...]]:
    """Each cell of the last axis whose label is true, after the cells above it."""
    for cell in cells:
        if cell.label:
            yield from ((cell, *rest) for rest in (leaves(cell.children) if cell.children else [()]))


def sweep(
    size: int,
    oracle: Oracle,
    *,
    base: Sequence[Real] = (),
    whole: int | None = None,
    highest: bool = False,
    codimension: int | None = None,
) -> list[Cell]:
    """The cells of the first axis that `base` does not fix, from left to right. There must be such an axis.

    Only the first `whole` axes (by default, all) are covered wholly; on later ones the first true cell is kept
    alone. With `highest`, cells to the left of a true one are left out on the first axis. So are, everywhere,
    those that are a single point on more than `codimension` axes.
    """
    whole, codimension = (size if limit is None else limit for limit in (whole, codimension))
    return _Stack(size, oracle, tuple(base), whole, codimension).cover(highest)


def fibre(size: int, oracle: Oracle, base: Sequence[Real]) -> tuple[list[Cell], list[fmpq_mpoly]]:
    """All the cells over a base point, and polynomials in its variables whose orders keep their shape."""
    stack = _Stack(size, oracle, tuple(base), size, size)
    return stack.cover(), [factor.poly for factor in stack.project()]


class _Stack:
    """The cells of one axis over one sample."""

    def __init__(self, size: int, oracle: Oracle, base: tuple[Real, ...], whole: int, codimension: int) -> None:
        self.size, self.oracle, self.base, self.whole, self.codimension = size, oracle, base, whole, codimension
        self.point = Point(base, size)
        self._roots: dict[Factor, list[Bound] | None] = {}
        self._found: list[tuple[Cell, set[Factor]]] = []

    def roots(self, factor: Factor) -> list[Bound] | None:
        """None if the polynomial vanishes on this whole axis."""
        if factor not in self._roots:
            poly = [self.point(c) for c in factor.coefficients]
            self._roots[factor] = [Bound(r, factor, k) for k, r in enumerate(real_roots(poly))] if any(poly) else None
        return self._roots[factor]

    def lift(self, sample: Real, is_point: bool) -> tuple[Any, Sequence[Cell], set[Factor]]:
        """The label and the cells over a sample, and the polynomials that they depend on."""
        values = (*self.base, sample)
        if len(values) == self.size:
            label, polys = self.oracle(Point(values, self.size))
            return label, (), set(factors(polys))
        above = _Stack(self.size, self.oracle, values, self.whole - 1, self.codimension - is_point)
        cells = above.cover()
        needed = above.project()
        # One that vanishes on the whole axis keeps its order of vanishing if its derivatives keep theirs.
        waiting = list(needed)
        while waiting:
            factor = waiting.pop()
            if factor.level == len(self.base) and self.roots(factor) is None:
                waiting += factor.derivatives - needed
                needed |= factor.derivatives
        return next((cell.label for cell in cells if cell.label), None), cells, needed

    def cover(self, highest: bool = False) -> list[Cell]:
        gaps: list[tuple[Bound | None, Bound | None]] = [(None, None)]
        points: list[Bound] = []
        while gaps or points:
            if gaps:  # intervals first: their samples are rational
                cell, needed = self._interval(*gaps.pop(), gaps, points)
                if cell.is_point and self.codimension < self.size - len(self.base):
                    points += [cell.low] if cell.low else []  # it was lifted as if it were an interval
                    continue
            elif self.codimension:
                bound = points.pop()
                label, children, needed = self.lift(bound.value, True)
                cell = Cell(bound, bound, bound.value, label, children)
            else:
                break
            self._found.append((cell, needed))
            if cell.label and self.whole <= 0:
                self._found = self._found[-1:]
                break
            if cell.label and highest:
                gaps[:] = [gap for gap in gaps if gap[0] is not None and gap[0].value >= cell.sample]
                points[:] = [bound for bound in points if bound.value > cell.sample]
        return sorted((cell for cell, _ in self._found), key=lambda cell: cell.sample)

    def _interval(
        self, left: Bound | None, right: Bound | None, gaps: list[Any], points: list[Bound]
    ) -> tuple[Cell, set[Factor]]:
        """Cover the middle of a gap, and note what is left of it."""
        sample = between(left and left.value, right and right.value)
        label, children, needed = self.lift(sample, False)
        low, high = left, right
        for factor in sorted((f for f in needed if f.level == len(self.base)), key=lambda f: f.key):
            for root in self.roots(factor) or ():
                if root.value == sample:
                    gaps += [(left, root), (root, right)]
                    return Cell(root, root, sample, label, children), needed
                if root.value < sample and (low is None or low.value < root.value):
                    low = root
                if root.value > sample and (high is None or root.value < high.value):
                    high = root
        if low is not None and low is not left:
            gaps.append((left, low))
            points.append(low)
        if high is not None and high is not right:
            gaps.append((high, right))
            points.append(high)
        return Cell(low, high, sample, label, children), needed

    def project(self) -> set[Factor]:
        """Polynomials in the earlier variables. While they keep their orders, the cover keeps its shape."""
        level, result, steady = len(self.base), set(), set()
        for cell, needed in self._found:
            here = {f for f in needed if f.level == level}
            result |= needed - here
            here |= (ends := {bound.factor for bound in (cell.low, cell.high) if bound})
            # On a point of the last axis only signs matter, and the resultants keep those (McCallum 1999).
            steady |= ends if cell.is_point and level == self.size - 1 else here
            if cell.low and cell.high:
                result |= resultant(cell.low.factor, cell.high.factor)
            for factor in here:
                roots = self.roots(factor)
                if roots is None:
                    steady.add(factor)
                    continue
                if cell.low and (cell.is_point or (roots and roots[0].value < cell.sample)):
                    result |= resultant(factor, cell.low.factor)
                if cell.high and roots and roots[-1].value > cell.sample:
                    result |= resultant(factor, cell.high.factor)
        for factor in steady:
            for coefficient, own in zip(factor.coefficients[::-1], factor.coefficient_factors[::-1], strict=True):
                result |= own
                if self.point.sign(coefficient):
                    result |= factor.discriminant
                    break
        return result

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

from .._numbers import Real, between
from .point import Point
from .projection import Factor, factors, resultant

Oracle = Callable[[Point], tuple[Any, Iterable[fmpq_mpoly]]]
"""It gives a point a label, of which only the truth matters here, and the polynomials whose signs force it."""

Screen = Callable[[Point, int], fmpq_mpoly | None]
"""A short cut for an oracle. Given only the first few coordinates, of which it has passed so many before, it may name
a polynomial in them whose sign makes the label false."""


class Bound(NamedTuple):
    """Real root number `rank` (from 0, from the left) of `factor`. Over the cell's sample it is `value`."""

    value: Real
    factor: Factor
    rank: int


@dataclass(frozen=True)
class Cell:
    """An open interval of one axis, or one point of it (`low is high`), over the cells above it in the tree.

    None is no bound. On the last axis `label` is the oracle's, and holds on the whole cell; on the others it is
    the first true label among the `children`, or None. A false cell need have no children.
    """

    low: Bound | None
    high: Bound | None
    sample: Real
    label: Any
    children: Sequence[Cell]

    @property
    def is_point(self) -> bool:
        return self.low is not None and self.low is self.high


Path = tuple[Cell, ...]
"""A cell of the last axis, after the cells above it."""


def leaves(cells: Sequence[Cell]) -> Iterator[Path]:
    """Each cell of the last axis whose label is true."""
    for cell in cells:
        if cell.label and cell.children:
            yield from ((cell, *rest) for rest in leaves(cell.children))
        elif cell.label:
            yield (cell,)


def sweep(
    size: int,
    oracle: Oracle,
    *,
    base: Sequence[Real] = (),
    whole: int | None = None,
    highest: bool = False,
    codimension: int | None = None,
    screen: Screen | None = None,
) -> list[Cell]:
    """The cells of the first axis that `base` does not fix, from left to right. There must be such an axis.

    Only the first `whole` axes (by default, all) are covered wholly; on later ones the first true cell is kept
    alone. With `highest`, cells to the left of a true one are left out on the first axis. So are, everywhere,
    those that are a single point on more than `codimension` axes.
    """
    whole, codimension = (size if limit is None else limit for limit in (whole, codimension))
    return _Stack(_Question(size, oracle, screen, len(base)), Point(base, size), whole, codimension).cover(highest)


def fibre(
    size: int, oracle: Oracle, base: Sequence[Real], whole: int | None = None, screen: Screen | None = None
) -> tuple[list[Cell], list[fmpq_mpoly]]:
    """The cells over a base point, as in `sweep`, and polynomials in its variables whose orders keep their shape."""
    stack = _Stack(
        _Question(size, oracle, screen, len(base)), Point(base, size), size if whole is None else whole, size
    )
    cells = stack.cover()
    return cells, [factor.poly for factor in stack.project()]


class _Question(NamedTuple):
    size: int
    oracle: Oracle
    screen: Screen | None
    first_level: int


class _Stack:
    """The cells of one axis over one sample."""

    def __init__(self, question: _Question, point: Point, whole: int, codimension: int) -> None:
        self.question, self.point, self.whole, self.codimension = question, point, whole, codimension
        self.level = len(point.values)
        self.is_last = self.level == question.size - 1
        self._roots: dict[Factor, list[Bound] | None] = {}
        self._found: list[tuple[Cell, set[Factor]]] = []  # each cell with the polynomials that it depends on
        # What is still to be covered: open intervals, and the points between those that are covered.
        self._gaps: list[tuple[Bound | None, Bound | None]] = [(None, None)]
        self._points: list[Bound] = []

    def roots(self, factor: Factor) -> list[Bound] | None:
        """None if the polynomial vanishes on this whole axis."""
        if factor not in self._roots:
            values = self.point.roots(factor.coefficients)
            self._roots[factor] = None if values is None else [Bound(v, factor, k) for k, v in enumerate(values)]
        return self._roots[factor]

    def lift(self, sample: Real, is_point: bool) -> tuple[Any, Sequence[Cell], set[Factor]]:
        """The label and the cells over a sample, and the polynomials that they depend on."""
        size, oracle, screen, first_level = self.question
        point = Point((*self.point.values, sample), size)
        reason = screen(point, self.level if self.level > first_level else 0) if screen else None
        if reason is not None:
            return None, (), set(factors([reason]))
        if self.is_last:
            label, polys = oracle(point)
            return label, (), set(factors(polys))
        above = _Stack(self.question, point, self.whole - 1, self.codimension - 1 if is_point else self.codimension)
        cells = above.cover()
        label = next((cell.label for cell in cells if cell.label), None)
        return label, cells, self._with_derivatives(above.project())

    def _with_derivatives(self, needed: set[Factor]) -> set[Factor]:
        """A polynomial that vanishes on this whole axis keeps its order of vanishing if its derivatives keep theirs."""
        waiting = list(needed)
        while waiting:
            factor = waiting.pop()
            if factor.level == self.level and self.roots(factor) is None:
                waiting += factor.derivatives - needed
                needed |= factor.derivatives
        return needed

    def cover(self, highest: bool = False) -> list[Cell]:
        """The cells, from left to right. Intervals are tried first, because their samples are rational."""
        codimension_binds = self.codimension < self.question.size - self.level
        while self._gaps or (self._points and self.codimension > 0):
            if self._gaps:
                cell, needed = self._cover_middle(*self._gaps.pop())
                if cell.low and cell.is_point and codimension_binds:
                    self._points.append(cell.low)  # it was lifted as if it were an interval, so it is done again
                    continue
            else:
                bound = self._points.pop()
                label, children, needed = self.lift(bound.value, True)
                cell = Cell(bound, bound, bound.value, label, children)
            if cell.label and self.whole <= 0:
                self._found = [(cell, needed)]
                break
            self._found.append((cell, needed))
            if cell.label and highest:
                self._gaps = [(low, high) for low, high in self._gaps if low and low.value >= cell.sample]
                self._points = [bound for bound in self._points if bound.value > cell.sample]
        return sorted((cell for cell, _ in self._found), key=lambda cell: cell.sample)

    def _cover_middle(self, left: Bound | None, right: Bound | None) -> tuple[Cell, set[Factor]]:
        """The cell around a sample of a gap. What is left of the gap is noted."""
        sample = between(left.value if left else None, right.value if right else None)
        label, children, needed = self.lift(sample, False)
        low, high = left, right
        for factor in sorted((f for f in needed if f.level == self.level), key=lambda f: f.key):
            for root in self.roots(factor) or ():
                if root.value == sample:
                    self._gaps += [(left, root), (root, right)]
                    return Cell(root, root, sample, label, children), needed
                if root.value < sample:
                    if low is None or low.value < root.value:
                        low = root
                elif high is None or root.value < high.value:
                    high = root
        if low and low is not left:
            self._gaps.append((left, low))
            self._points.append(low)
        if high and high is not right:
            self._gaps.append((high, right))
            self._points.append(high)
        return Cell(low, high, sample, label, children), needed

    def project(self) -> set[Factor]:
        """Polynomials in the earlier variables. While they keep their orders, the cover keeps its shape."""
        result: set[Factor] = set()
        steady: set[Factor] = set()  # those whose roots must neither appear nor vanish
        for cell, needed in self._found:
            ends = {bound.factor for bound in (cell.low, cell.high) if bound}
            here = {factor for factor in needed if factor.level == self.level} | ends
            result |= needed - here
            # On a point of the last axis only signs matter, and the resultants keep those (McCallum 1999).
            steady |= ends if cell.is_point and self.is_last else here
            if cell.low and cell.high:
                result |= resultant(cell.low.factor, cell.high.factor)
            for factor in here:
                roots = self.roots(factor)
                if roots is None:
                    steady.add(factor)
                    continue
                # A root can only enter the cell through the end on its own side.
                if cell.low and (cell.is_point or (roots and roots[0].value < cell.sample)):
                    result |= resultant(factor, cell.low.factor)
                if cell.high and not cell.is_point and roots and roots[-1].value > cell.sample:
                    result |= resultant(factor, cell.high.factor)
        return result.union(*map(self._keeping_roots, steady))

    def _keeping_roots(self, factor: Factor) -> set[Factor]:
        """Its coefficients down to the first that is not 0 here, which keep its degree, and its discriminant."""
        result: set[Factor] = set()
        for power in range(factor.degree, -1, -1):
            result |= factor.coefficient_factors[power]
            if self.point.sign(factor.coefficients[power]):
                return result | factor.discriminant
        return result

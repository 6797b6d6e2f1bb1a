"""Which cells of a compact set hang together?

Over an interval of the first axis the set keeps its shape, so its parts there are those over the sample. Each
part runs into the set over either end of the interval; following one curve of it tells where. Every link that
is found is real, so cells that end up in one group are proved connected.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from flint import fmpq_mpoly

from .._numbers import Algebraic, Real, between, to_fmpq
from .._partition import Partition
from .point import Point
from .projection import Factor, factors
from .sweep import Bound, Cell, Path


def _roots(factor: Factor, values: Sequence[Real]) -> list[Real]:
    return Point(values, factor.poly.context().nvars()).roots(factor.coefficients) or []


def _over(bound: Bound, values: Sequence[Real]) -> Real:
    return _roots(bound.factor, values)[bound.rank]


def eliminated(poly: fmpq_mpoly, curve: Sequence[Cell]) -> fmpq_mpoly:
    """A polynomial without the axes of these point cells, that vanishes where `poly` does on them. It may be 0."""
    for cell in reversed(curve):
        if cell.low and poly.degrees()[cell.low.factor.level] > 0:
            equation = cell.low.factor.poly.project_to_context(poly.context())
            poly = poly.resultant(equation, cell.low.factor.level)
    return poly


def _shadow(bound: Bound, before: Sequence[Cell], base: Sequence[Real]) -> fmpq_mpoly:
    """A polynomial that vanishes on a curve, in just its first coordinate and that of `bound`. It may be 0."""
    poly = eliminated(bound.factor.poly, before)
    for k, value in enumerate(base):
        if poly.degrees()[k] > 0:
            minimal = value.polynomial if isinstance(value, Algebraic) else (-value.numerator, value.denominator)
            terms = (c * poly.context().gen(k) ** power for power, c in enumerate(minimal))
            poly = poly.resultant(sum(terms, poly * 0), k)
    return poly


def _limit(path: Path, base: Sequence[Real], end: Real) -> list[Real] | None:
    """Where a curve over an interval ends, if that can be told. Each coordinate tends to a root of its shadow over
    the end; once the curve is too near to cross any of the walls between those roots, the walls tell which."""
    near, curve = path[0].sample, path[1:]
    coordinates = []
    for k, cell in enumerate(curve):
        if not (cell.low and cell.is_point):
            return None
        shadow, level = _shadow(cell.low, curve[:k], base), cell.low.factor.level
        if not shadow:
            return None
        own = [factor for factor in factors([shadow]) if factor.level == level]
        roots = sorted({root for factor in own for root in _roots(factor, [*base, end])})
        walls = [between(*pair) for pair in pairwise(roots)]
        coordinates.append((cell.low, roots, walls))
        on_walls = factors(factor.poly.subs({level: to_fmpq(wall)}) for factor in own for wall in walls)
        for crossing in (root for factor in on_walls for root in _roots(factor, base)):
            if min(end, near) <= crossing <= max(end, near):
                near = between(min(end, crossing), max(end, crossing))
    values, limit = [*base, near], []
    for bound, roots, walls in coordinates:
        values.append(_over(bound, values))
        walls_below = sum(wall < values[-1] for wall in walls)
        limit.append(roots[walls_below])
    return limit


def holds(path: Path, base: Sequence[Real], point: Sequence[Real]) -> bool:
    """Whether a point over `base` lies in a cell."""
    values = list(base)
    for cell, value in zip(path, point, strict=True):
        if cell.low and cell.is_point:
            inside = value == _over(cell.low, values)
        else:
            above_low = cell.low is None or _over(cell.low, values) < value
            inside = above_low and (cell.high is None or value < _over(cell.high, values))
        if not inside:
            return False
        values.append(value)
    return True


def _groups_over(cell: Cell, base: Sequence[Real], follow: bool) -> list[list[Path]]:
    if not cell.children:
        return [[(cell,)]] if cell.label else []
    inner = connected_groups(cell.children, [*base, cell.sample], follow)
    return [[(cell, *path) for path in group] for group in inner]


def _ends_in(group: list[Path], targets: list[list[Path]], base: Sequence[Real], follow: bool) -> int | None:
    """Which of the groups over an end of its interval a group runs into. The set is compact, so there is one."""
    if len(targets) == 1:
        return 0
    if not targets or not follow:
        return None
    end = targets[0][0][0].sample
    limit = _limit(group[0], base, end)  # its lowest cell is a curve
    for k, target in enumerate(targets):
        if limit and any(holds(path[1:], [*base, end], limit) for path in target):
            return k
    return None


def connected_groups(cells: Sequence[Cell], base: Sequence[Real] = (), follow: bool = True) -> list[list[Path]]:
    """The true cells of a whole decomposition, in groups that are each connected.

    Unless it may `follow` curves, it uses only the shape of the tree, so the groups hold wherever that shape does.
    """
    over = [_groups_over(cell, base, follow) for cell in cells]
    parts = [(k, g) for k, groups in enumerate(over) for g in range(len(groups))]
    partition = Partition(parts)
    for k, g in parts:
        if cells[k].is_point:
            continue
        for side in (k - 1, k + 1):
            target = _ends_in(over[k][g], over[side], base, follow)
            if target is not None:
                partition.link((k, g), (side, target))
    return [[path for k, g in linked for path in over[k][g]] for linked in partition.groups()]

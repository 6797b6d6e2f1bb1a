"""Which cells of a compact set hang together?

Over an interval of the first axis the set keeps its shape, so its parts there are those over the sample. Each
part runs into the set over either end of the interval; following one curve of it tells where. Every link that
is found is real, so cells that end up in one group are proved connected.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from flint import fmpq_mpoly

from .._numbers import Algebraic, Real, between, real_roots, to_fmpq
from .point import Point
from .projection import Factor, factors
from .sweep import Bound, Cell

Path = tuple[Cell, ...]


def _roots(factor: Factor, values: Sequence[Real]) -> list[Real]:
    point = Point(values, factor.poly.context().nvars())
    return real_roots([point(c) for c in factor.coefficients])


def _over(bound: Bound, values: Sequence[Real]) -> Real:
    return _roots(bound.factor, values)[bound.rank]


def _shadow(curve: Sequence[Bound], base: Sequence[Real]) -> fmpq_mpoly:
    """A polynomial in the curve's first and last coordinates alone that vanishes on it. It may be 0."""
    poly = curve[-1].factor.poly
    equations = [(bound.factor.level, bound.factor.poly) for bound in curve[-2::-1]]
    for k, value in enumerate(base):
        minimal = value.polynomial if isinstance(value, Algebraic) else (-value.numerator, value.denominator)
        equations.append((k, sum((c * poly.context().gen(k) ** e for e, c in enumerate(minimal)), poly * 0)))
    for k, equation in equations:
        poly = poly.resultant(equation, k) if poly.degrees()[k] > 0 else poly
    return poly


def _limit(path: Path, base: Sequence[Real], end: Real) -> list[Real] | None:
    """Where a curve over an interval ends. Each coordinate tends to a root of its shadow over the end; once the
    curve is too near to cross any of the walls between those roots, the walls tell which."""
    curve, near = [cell.low for cell in path[1:] if cell.is_point and cell.low], path[0].sample
    shadows = [_shadow(curve[:k], base) for k in range(1, len(curve) + 1)]
    if len(curve) < len(path) - 1 or not all(shadows):
        return None
    options = []
    for level, shadow in enumerate(shadows, len(base) + 1):
        own = [factor for factor in factors([shadow]) if factor.level == level]
        roots = sorted({root for factor in own for root in _roots(factor, [*base, end])})
        options.append((roots, walls := [between(*pair) for pair in pairwise(roots)]))
        for factor in factors(f.poly.subs({level: to_fmpq(wall)}) for f in own for wall in walls):
            for crossing in _roots(factor, base):
                if min(end, near) <= crossing <= max(end, near):
                    near = between(min(end, crossing), max(end, crossing))
    values, limit = [*base, near], []
    for bound, (roots, walls) in zip(curve, options, strict=True):
        values.append(_over(bound, values))
        limit.append(roots[sum(wall < values[-1] for wall in walls)])
    return limit


def holds(path: Path, base: Sequence[Real], point: Sequence[Real]) -> bool:
    for k, (cell, value) in enumerate(zip(path, point, strict=True)):
        low, high = (bound and _over(bound, [*base, *point[:k]]) for bound in (cell.low, cell.high))
        if not (value == low if cell.is_point else (low is None or low < value) and (high is None or value < high)):
            return False
    return True


def connected_groups(cells: Sequence[Cell], base: Sequence[Real] = (), follow: bool = True) -> list[list[Path]]:
    """The true cells of a whole decomposition, in groups that are each connected.

    Unless it may `follow` curves, it uses only the shape of the tree, so the groups hold wherever that shape does.
    """
    over: list[list[list[Path]]] = []
    for cell in cells:
        inner = connected_groups(cell.children, [*base, cell.sample], follow) if cell.children else [[()]]
        over.append([[(cell, *path) for path in group] for group in inner] if cell.label else [])
    label = {(k, g): (k, g) for k, groups in enumerate(over) for g in range(len(groups))}
    for k, g in list(label):
        for side in () if cells[k].is_point else (k - 1, k + 1):
            targets, end = list(range(len(over[side]))), cells[side].sample
            if len(targets) > 1:
                limit = _limit(over[k][g][0], base, end) if follow else None
                targets = [
                    t for t in targets if limit and any(holds(p[1:], [*base, end], limit) for p in over[side][t])
                ]
            for target in targets:
                old, new = label[side, target], label[k, g]
                label = {key: new if own == old else own for key, own in label.items()}
    groups: dict[tuple[int, int], list[Path]] = {}
    for (k, g), own in label.items():
        groups.setdefault(own, []).extend(over[k][g])
    return list(groups.values())

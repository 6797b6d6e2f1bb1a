"""The outline of a piece whose prices, of three goods, are curved: exact slices of it, close together."""

from __future__ import annotations

from fractions import Fraction

from .._cases.linearize import simplified
from .._cases.members import greatest
from .._cases.piece import Piece, part_of
from .._cases.region import PRICES, coordinate_is
from .._cases.split import connected_parts
from .._cases.sweeps import Effort
from .._core.market import Vector
from .._lp.forms import affine
from .._numbers import between

Segment = tuple[Vector, Vector]
_SLICES = 24


def _slice(piece: Piece, good: int, price: Fraction) -> list[Segment]:
    """One price is 0 and another is fixed, so what is left lies on a line."""
    region = part_of(piece).region.cut([coordinate_is(3, good, price)])
    found = [part.price_vertices() for simple in simplified(region) for part in connected_parts(simple, Effort())]
    segments: list[Segment] = []
    for low, high in sorted((min(ends), max(ends)) for ends in found if ends):
        if segments and low <= segments[-1][1]:
            segments[-1] = segments[-1][0], max(high, segments[-1][1])
        else:
            segments.append((low, high))
    return segments


def _slice_through(piece: Piece, good: int, prices: Vector) -> list[Segment]:
    """At an irrational price, the point itself stands for its slice."""
    price = prices[good]
    return _slice(piece, good, price) if isinstance(price, Fraction) else [(prices, prices)]


def outlines(piece: Piece) -> list[list[Vector]]:
    """One polygon whose corners lie on the piece's edge; or, if a slice has a gap, the slices themselves."""
    for good in range(3):
        extremes = (greatest(part_of(piece).region, PRICES, affine(3, [(good, way)]), Effort()) for way in (-1, 1))
        first, last = (point[PRICES] for point in extremes if point)
        if first[good] < last[good]:
            break
    else:
        return [[first]]
    low, high = first[good], last[good]
    step = (high - low) / _SLICES
    inner = [between(low + step * k - step / 4, low + step * k + step / 4) for k in range(1, _SLICES)]
    ends = [_slice_through(piece, good, end) for end in (first, last)]
    slices = [ends[0], *(_slice(piece, good, price) for price in inner), ends[1]]
    if any(len(found) != 1 for found in slices):
        return [list(segment) for found in slices for segment in found]
    return [[found[0][0] for found in slices] + [found[0][1] for found in reversed(slices)]]

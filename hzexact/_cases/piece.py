"""Pieces: the parts of a solution as its user sees them, and the entries in which they are printed."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from .._core.market import Vector
from .._core.record import Record, finished, in_market
from .._lp.forms import Relation
from .budgets import SolvedBudgets
from .facts import dimension
from .leaves import before_normalizing, normalized
from .linearize import simplified
from .part import Part
from .sweeps import Effort
from .tree import Case

if TYPE_CHECKING:
    from .family import Family

_MOST_DIMENSIONS = 7  # of prices whose vertices are listed; a cube has twice as many with each one more


@dataclass(frozen=True, eq=False, repr=False)
class Piece(Record):
    """A closed set of equilibria with one description. `solve` makes these.

    Attributes:
        family: Its prices and allocation as formulas in a few parameters, and the conditions on those.
        dimension: The dimension of its set of prices.
        vertices: The vertices of its set of prices, or None where that is not known to be a polytope.

    Example:
        >>> from hzexact import catalog, solve
        >>> (piece,) = solve(catalog.load("braverman")).components[0].pieces
        >>> piece.dimension, [str(vertex[0]) for vertex in piece.vertices]
        (1, ['11/10', '5/4'])
    """

    _part: Part

    @cached_property
    def _key(self) -> tuple[tuple[Relation, ...], tuple[Relation, ...], frozenset[int]]:
        region = self._part.region
        return region.prices.relations, region.shares.relations, region.spending

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Piece) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._part.region.prices.relations)

    def __repr__(self) -> str:
        return f"<Piece with prices {self.family.prices}>"

    @cached_property
    def _needless(self) -> frozenset[str]:
        region = self._part.region
        return SolvedBudgets(region).needless() if region.curved else frozenset()

    @cached_property
    def dimension(self) -> int:
        return dimension([self._part])

    @cached_property
    def vertices(self) -> tuple[Vector, ...] | None:
        return finished(self._part.price_vertices())

    @cached_property
    def family(self) -> Family:
        from .family import describe  # which loads sympy

        family = describe(self._part.region, self._needless)
        in_market(self._part.region.merged.market, [family])
        return family


def part_of(piece: Piece) -> Part:
    return piece._part


def listed_vertices(piece: Piece) -> tuple[Vector, ...] | None:
    return piece.vertices if piece._part.region.prices.dimension <= _MOST_DIMENSIONS else None


def word(piece: Piece) -> None:
    """Do now whatever sweeps it takes to print it at its shortest."""
    _ = piece._needless, listed_vertices(piece)


class Entry(NamedTuple):
    """Pieces with the same allocations, which print as one.

    If `any_good_free`, there is one, which stands for just those of its points at which some good is free.
    """

    pieces: list[Piece]
    any_good_free: bool = False


def _for_any_free_good(alike: Sequence[Part], case: Case) -> Piece | None:
    """The one region whose faces these parts are, if there is one."""
    whole = before_normalizing(alike[0].region.merged, case)
    if whole is None or not all(part.lies_in(whole, Effort(0)) for part in alike):
        return None
    for face in normalized(whole):
        if not any(Part(face, ()).lies_in(part.region, Effort(0)) for part in alike):
            return None
    return Piece(Part(next(simplified(whole, split=False)), (), connected=False))


def entries(pieces: Sequence[Piece]) -> Iterator[Entry]:
    by_case: dict[Case, list[Piece]] = defaultdict(list)
    for piece in pieces:
        by_case[Case(piece._part.region.spending, piece._part.region.support)].append(piece)
    by_shares: dict[object, list[Piece]] = defaultdict(list)
    for case, alike in by_case.items():
        whole = _for_any_free_good([piece._part for piece in alike], case) if len(alike) > 1 else None
        if whole is not None:
            yield Entry([whole], any_good_free=True)
            continue
        for piece in alike:
            region = piece._part.region
            by_shares[region if region.curved else region.shares.relations].append(piece)
    yield from map(Entry, by_shares.values())

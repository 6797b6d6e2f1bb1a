"""What a census records of one market."""

from dataclasses import dataclass, replace
from typing import Literal

from .._cases import Solution
from .._cases.piece import simplest_first
from .._core.market import Market
from .._numbers import Algebraic


@dataclass(frozen=True)
class CensusEntry:
    """One market of a census. If it is not `settled`, nothing else is known of it.

    `dimensions` and `degrees` have an entry for each component: the dimension of its prices, and the greatest
    algebraic degree of a price or share of its member. `match` is what the predicate said, if there is one.
    """

    index: int
    market: Market
    cheapest: bool
    settled: bool = False
    components: int | None = None
    components_proved: bool = False
    dimensions: tuple[int, ...] = ()
    degrees: tuple[int, ...] = ()
    rational: Literal["found", "ruled out", "not settled"] = "not settled"
    match: bool | None = None


def filled_in(blank: CensusEntry, solution: Solution, match: bool | None) -> CensusEntry:
    """The entry of a market whose solution is complete."""
    pieces = solution._all_pieces()
    found = any(not simplest_first(point)[0] for piece in pieces for point in piece._samples)
    ruled_out = not found and all(piece._is_irrational() for piece in pieces)
    numbers = ([x for row in (own.prices, *own.allocation) for x in row] for own in solution.components)
    return replace(
        blank,
        settled=True,
        components=len(solution.components),
        components_proved=solution.components_proved,
        dimensions=tuple(own.price_dimension for own in solution.components),
        degrees=tuple(max(x.degree if isinstance(x, Algebraic) else 1 for x in own) for own in numbers),
        rational="found" if found else "ruled out" if ruled_out else "not settled",
        match=match,
    )

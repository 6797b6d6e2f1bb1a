"""What a census records of one market."""

from dataclasses import dataclass, replace
from itertools import chain
from typing import Literal

from .._cases.solution import Component, Solution, parts_in
from .._core.market import Market
from .._core.record import Record
from .._numbers import Algebraic


@dataclass(frozen=True)
class CensusEntry(Record):
    """One market of a census. If it is not `settled`, nothing else is known of it.

    Args:
        index: Its place in the census, from 0.
        market: The market.
        cheapest: Whether it was solved under the cheapest-bundle rule.
        settled: False if it passed its time limit.
        components: The number of components of its equilibria.
        components_proved: Whether that number is exact, and not only a lower bound.
        dimensions: For each component, the dimension of its prices.
        degrees: For each component, the greatest algebraic degree of a price or share of its member.
        rational: Whether a rational equilibrium was "found", is "ruled out", or neither ("not settled").
        match: What the predicate said, or None if there is no predicate.

    Example:
        >>> from hzexact import census
        >>> entry = next(census(1, 1, [0]))
        >>> entry.index, entry.settled, entry.components, entry.rational
        (0, True, 1, 'found')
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
    parts = parts_in(solution.components)
    found = any(state.is_rational for part in parts for state in part.samples)
    ruled_out = not found and all(part.is_irrational() for part in parts)
    return replace(
        blank,
        settled=True,
        components=len(solution.components),
        components_proved=solution.components_proved,
        dimensions=tuple(own.price_dimension for own in solution.components),
        degrees=tuple(_degree(own) for own in solution.components),
        rational="found" if found else "ruled out" if ruled_out else "not settled",
        match=match,
    )


def _degree(component: Component) -> int:
    numbers = chain(component.prices, *component.allocation)
    return max((number.degree for number in numbers if isinstance(number, Algebraic)), default=1)

"""The set of all normalized equilibria, and the questions that it answers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, NamedTuple

from .._core.equilibrium import Equilibrium, certify
from .._core.labels import position
from .._core.market import Allocation, Market, Vector, as_halves
from .._core.prices import normalize
from .._core.record import Record, in_market, reports
from .._core.verify import verify
from .._errors import InternalError, NotSettled
from .._lp.forms import Form, evaluate, negated
from .._numbers import MatrixLike, Real, VectorLike
from .._numbers.floats import FloatMode, takes_floats
from .._work.runner import Run
from . import facts
from .merged import Merged, merge
from .part import Part
from .piece import Entry, Piece, entries, part_of, word
from .region import PRICES, SHARES, State

if TYPE_CHECKING:
    from .family import Family

FEW_ENTRIES = 6  # a component with more is summed up
FEW_PIECES = 12  # a component with more has its formulas stored as they come, with any needless conditions


@dataclass(frozen=True)
class Range(Record):
    """The least and the greatest value of a quantity. It unpacks as `low, high`.

    Args:
        low: The least value.
        high: The greatest.
        lowest: An equilibrium that attains `low`.
        highest: One that attains `high`.

    Example:
        >>> from hzexact import catalog, solve
        >>> low, high = solve(catalog.load("indifferent")).welfare_range()
        >>> print(low, high)
        3/2 2
    """

    low: Real
    high: Real
    lowest: Equilibrium = field(repr=False)
    highest: Equilibrium = field(repr=False)

    def __iter__(self) -> Iterator[Real]:
        return iter((self.low, self.high))


class Ranges(NamedTuple):
    prices: tuple[Range, ...]
    values: tuple[Range, ...]
    welfare: Range


def certified(merged: Merged, state: State) -> Equilibrium:
    return certify(merged.market, state.prices, merged.expand(state.shares), cheapest=merged.cheapest)


def _state(merged: Merged, prices: VectorLike, allocation: MatrixLike | None, run: Run) -> State | None:
    """The normalized equilibrium that was given, or one with these prices; None if there is none."""
    market = merged.market
    p, x = as_halves(market, prices, allocation)
    verdict = run.call(partial(verify, cheapest=merged.cheapest), market, p, x)
    if not verdict or verdict.prices is None or verdict.allocation is None:
        return None
    return State(normalize(verdict.prices), merged.pool(verdict.allocation))


class _Extremes:
    """Exact ranges over a union of pieces. After `time_limit` seconds, each raises NotSettled."""

    def _parts(self) -> list[Part]:
        raise NotImplementedError

    @property
    def _merged(self) -> Merged:
        return self._parts()[0].region.merged

    def _range(self, side: int, form: Form) -> Range:
        low, high = (facts.highest(self._parts(), side, way) for way in (negated(form), form))
        ends = evaluate(form, low[side]), evaluate(form, high[side])
        return Range(*ends, certified(self._merged, low), certified(self._merged, high))

    def price_range(self, good: str | int, *, time_limit: float | None = None) -> Range:
        """The least and greatest normalized price of a good.

        Args:
            good: Its name, or its index from 0.
            time_limit: Seconds, after which it raises NotSettled.

        Returns:
            A Range, with equilibria that attain its ends.

        Example:
            >>> from hzexact import catalog, solve
            >>> print(*solve(catalog.load("introduction")).price_range("G1"))
            2 30/11
        """
        form = facts.price_form(self._merged, position(good, self._merged.market.goods, "good"))
        return Run.of(time_limit).call(self._range, PRICES, form)

    def value_range(self, agent: str | int, *, time_limit: float | None = None) -> Range:
        """The least and greatest value of one agent of a group.

        Args:
            agent: The group's name, or its index from 0.
            time_limit: Seconds, after which it raises NotSettled.

        Returns:
            A Range, with equilibria that attain its ends.

        Example:
            >>> from hzexact import catalog, solve
            >>> print(*solve(catalog.load("introduction")).value_range("A1"))
            110/3 50
        """
        row = position(agent, self._merged.market.agents, "agent")
        return Run.of(time_limit).call(self._range, SHARES, facts.value_form(self._merged, [(row, 1)]))

    def welfare_range(self, *, time_limit: float | None = None) -> Range:
        """The least and greatest total value. The greatest is the problem of the paper's Section 4.

        Args:
            time_limit: Seconds, after which it raises NotSettled.

        Returns:
            A Range, with equilibria that attain its ends.

        Example:
            >>> from hzexact import catalog, solve
            >>> print(*solve(catalog.load("indifferent")).welfare_range())
            3/2 2
        """
        form = facts.value_form(self._merged, enumerate(self._merged.market.demands))
        return Run.of(time_limit).call(self._range, SHARES, form)


class Outline(NamedTuple):
    """What is printed of a component beyond its fields. Working it out takes sweeps, so `solve` does that."""

    merged: Merged
    entries: list[Entry]
    summary: facts.Summary | None
    ranges: Ranges | None
    is_fragment: bool


@dataclass(frozen=True)
class Component(Record, _Extremes):
    """A connected component of the normalized equilibria. In an incomplete solution it is only a fragment of one.

    Args:
        prices: Those of one verified member, a rational one where one is at hand.
        allocation: That member's, as group totals.
        values: What one agent of each group gets from it.
        price_dimension: The dimension of its set of prices. For a fragment it is a lower bound.
        allocation_unique: Whether all its equilibria have the same allocation.
        values_unique: Whether they all give the same values.
        proved: If false, it might itself be several components.
        pieces: It is the union of these.

    Example:
        >>> from hzexact import catalog, solve
        >>> (component,) = solve(catalog.load("indifferent")).components
        >>> component.price_dimension, component.contains(["3/2", 0])
        (1, True)
    """

    prices: Vector
    allocation: Allocation
    values: Vector
    price_dimension: int
    allocation_unique: bool
    values_unique: bool
    proved: bool
    pieces: tuple[Piece, ...] = field(repr=False)
    _ranges: Ranges | None = field(default=None, repr=False)
    _is_fragment: bool = field(default=False, repr=False)

    def _parts(self) -> list[Part]:
        return list(map(part_of, self.pieces))

    @cached_property
    def _outline(self) -> Outline:
        parts = self._parts()
        if self._is_fragment or all(part.is_point for part in parts):
            listed = [Entry([piece]) for piece in self.pieces]
            return Outline(self._merged, listed, None, self._ranges, self._is_fragment)
        return Outline(self._merged, list(entries(self.pieces)), facts.summary(parts), self._ranges, False)

    @takes_floats
    def contains(
        self,
        prices: VectorLike,
        allocation: MatrixLike | None = None,
        *,
        floats: FloatMode | None = None,
        time_limit: float | None = None,
    ) -> bool:
        """Whether it holds this equilibrium, or one with these prices.

        Args:
            prices: One for each good. They are normalized first.
            allocation: Each group's total of each good. Without it, any allocation will do.
            floats: How floats that look rounded are read, as in `exact`.
            time_limit: Seconds, after which it raises NotSettled.

        Returns:
            True or False.

        Example:
            >>> from hzexact import catalog, solve
            >>> [own.contains([2, 1, 0]) for own in solve(catalog.load("introduction")).components]
            [True, False]
        """
        state = _state(self._merged, prices, allocation, Run.of(time_limit))
        return state is not None and _holds(self, state, any_allocation=allocation is None)

    def unnormalized(self, *, time_limit: float | None = None) -> tuple[Family, ...]:
        """All the prices that normalize to this component's, as in the paper's Remark B.2.

        Args:
            time_limit: Seconds, after which it raises NotSettled.

        Returns:
            Families, whose parameter r is the factor of `rescale`.

        Example:
            >>> from hzexact import catalog, solve
            >>> solve(catalog.load("introduction")).components[0].unnormalized()[0].prices
            (r + 1, 1, 1 - r)
        """
        return Run.of(time_limit).call(self._unnormalized)

    def _unnormalized(self) -> tuple[Family, ...]:
        from .family import at_prices_all_1, rescaled  # which loads sympy

        families = [rescaled(piece.family) for piece in self.pieces]
        families += filter(None, (at_prices_all_1(part.region) for part in self._parts()))
        in_market(self._merged.market, families)
        return tuple(dict.fromkeys(families))


def _holds(component: Component, state: State, any_allocation: bool) -> bool:
    """A whole component has every allocation that goes with its prices, but a fragment need not."""
    parts = component._parts()
    if any_allocation and component._is_fragment:
        regions = (part.region for part in parts if part.region.prices.contains(state.prices))
        return any(region.allocation_for(state.prices) for region in regions)
    return any(part.contains(state) for part in parts)


def outline(component: Component) -> Outline:
    return component._outline


def prepare(component: Component, every_piece: bool) -> None:
    """Do all the sweeps that printing it needs."""
    own = component._outline
    if every_piece or (len(own.entries) <= FEW_ENTRIES and not own.is_fragment):
        for entry in own.entries:
            for piece in entry.pieces:
                word(piece)
    if is_worded(component):
        for piece in component.pieces:
            word(piece)


def is_worded(component: Component) -> bool:
    return len(component.pieces) <= FEW_PIECES and not component._is_fragment


@dataclass(frozen=True)
class Solution(Record, _Extremes):
    """The normalized equilibria of a market: those whose least price is 0.

    Args:
        market: The market.
        cheapest: Whether the cheapest-bundle rule applies.
        complete: Whether every equilibrium lies in a listed component. If not, the work was stopped, and the
            `components` are fragments, which may belong together.
        components: In the order of their members' prices.
        unsettled: Why the work stopped, or None. It is set too if ranges were asked for and not reached.

    Example:
        >>> from hzexact import catalog, solve
        >>> solution = solve(catalog.load("disconnected"))
        >>> solution.complete, solution.components_proved, len(solution.components)
        (True, True, 3)
    """

    market: Market
    cheapest: bool
    complete: bool
    components: tuple[Component, ...]
    unsettled: str | None = None
    _every_piece: bool = field(default=False, repr=False, compare=False)

    @property
    def components_proved(self) -> bool:
        """Whether each component is proved connected. If not, a complete list's count is a lower bound."""
        return all(component.proved for component in self.components)

    def _parts(self) -> list[Part]:
        if not self.complete:
            raise NotSettled("the search is not complete, so an equilibrium outside any range may be missing")
        return [part for component in self.components for part in component._parts()]

    @takes_floats
    def locate(
        self,
        prices: VectorLike,
        allocation: MatrixLike | None = None,
        *,
        floats: FloatMode | None = None,
        time_limit: float | None = None,
    ) -> Component | None:
        """The component that holds this equilibrium, or one with these prices.

        Args:
            prices: One for each good. They are normalized first.
            allocation: Each group's total of each good. Without it, any allocation will do.
            floats: How floats that look rounded are read, as in `exact`.
            time_limit: Seconds, after which it raises NotSettled.

        Returns:
            A Component, or None if there is no such equilibrium.

        Raises:
            NotSettled: There is one, but an incomplete search has not reached it.

        Example:
            >>> from hzexact import catalog, solve
            >>> print(*solve(catalog.load("introduction")).locate(["3/2", 1, "1/2"]).prices)
            2 1 0
        """
        state = _state(merge(self.market, self.cheapest), prices, allocation, Run.of(time_limit))
        if state is None:
            return None
        for component in self.components:
            if _holds(component, state, any_allocation=allocation is None):
                return component
        if self.complete:
            raise InternalError("a verified equilibrium lies in no component of a complete solution")
        raise NotSettled("this is an equilibrium, but the search was stopped before it reached it")

    def to_smtlib(self) -> str:
        """SMT-LIB declarations of the prices and shares, and a definition of each component. It asserts nothing.

        Returns:
            Text, to which you add your own assertions.

        Example:
            >>> from hzexact import catalog, solve
            >>> "(define-fun" in solve(catalog.load("introduction")).to_smtlib()
            True
        """
        return str(reports().to_smtlib(self))


def falling_short(solution: Solution, shortfall: str) -> Solution:
    """The same, with one more thing that was asked for and is not there."""
    return replace(solution, unsettled=f"{solution.unsettled}; {shortfall}" if solution.unsettled else shortfall)


def prints_every_piece(solution: Solution) -> bool:
    return solution._every_piece


def parts_in(components: Sequence[Component]) -> list[Part]:
    return [part for component in components for part in component._parts()]

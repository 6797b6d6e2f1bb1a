"""The set of all normalized equilibria, and the questions that it answers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from numbers import Integral
from typing import TYPE_CHECKING, Any

from .._core.equilibrium import Equilibrium, certify
from .._core.market import Allocation, Market, Vector
from .._core.prices import normalize
from .._core.record import Record, reports
from .._core.verify import verify
from .._errors import InputError, InternalError, NotSettled
from .._lp.polytope import Form, affine, evaluate, negated
from .._numbers import Real
from .curved import PRICES, SHARES, Point, at_shares, greatest
from .merged import Merged, merge
from .piece import Piece, simplest_first

if TYPE_CHECKING:
    from .family import Family


@dataclass(frozen=True)
class Range:
    """The least and the greatest value of a quantity, and equilibria that attain them."""

    low: Real
    high: Real
    lowest: Equilibrium = field(repr=False)
    highest: Equilibrium = field(repr=False)

    def __iter__(self) -> Iterator[Real]:
        return iter((self.low, self.high))


@dataclass(frozen=True)
class _Ranges:
    prices: tuple[Range, ...]
    values: tuple[Range, ...]
    welfare: Range


def _certified(merged: Merged, point: Point) -> Equilibrium:
    return certify(merged.market, point[PRICES], merged.expand(point[SHARES]), cheapest=merged.cheapest)


def _index(names: Sequence[str], key: str | int, what: str) -> int:
    if isinstance(key, str) and key in names:
        return names.index(key)
    if isinstance(key, str) or not isinstance(key, Integral) or not 0 <= key < len(names):
        raise InputError(f"there is no {what} {key!r}; give its name, or an index from 0 to {len(names) - 1}")
    return key


def _value_terms(merged: Merged, row: int, weight: Fraction | int = 1) -> list[tuple[int, Fraction]]:
    i = merged.type_of[row]
    return [(i * merged.m + j, weight * u / merged.demands[i]) for j, u in enumerate(merged.market.utilities[row])]


def _point(merged: Merged, prices: Any, allocation: Any) -> Point | None:
    """The normalized equilibrium that was given, or one with these prices; None if there is none."""
    verdict = verify(merged.market, prices, allocation, cheapest=merged.cheapest)
    if not verdict or verdict.prices is None or verdict.allocation is None:
        return None
    return normalize(verdict.prices), merged.pool(verdict.allocation)


class _Extremes:
    """Exact ranges over a union of pieces."""

    def _all_pieces(self) -> Sequence[Piece]:
        raise NotImplementedError

    @property
    def _merged(self) -> Merged:
        return self._all_pieces()[0]._region.merged

    def _greatest(self, side: int, form: Form) -> Point:
        bounded = [((p._region.prices, p._region.shares)[side].greatest(form)[0], p) for p in self._all_pieces()]
        best = max((point for _, p in bounded for point in p._samples), key=lambda point: evaluate(form, point[side]))
        for _, piece in sorted(bounded, key=lambda pair: (bool(pair[1]._region.curved), -pair[0])):
            best = greatest(piece._region, side, form, evaluate(form, best[side])) or best
        return best

    def _range(self, side: int, form: Form) -> Range:
        low, high = self._greatest(side, negated(form)), self._greatest(side, form)
        ends = evaluate(form, low[side]), evaluate(form, high[side])
        return Range(*ends, _certified(self._merged, low), _certified(self._merged, high))

    def price_range(self, good: str | int) -> Range:
        """The least and greatest normalized price of a good, given by name or by index."""
        merged = self._merged
        return self._range(PRICES, affine(merged.m, [(_index(merged.market.goods, good, "good"), 1)]))

    def value_range(self, agent: str | int) -> Range:
        """The least and greatest value of one agent of a group, given by name or by index."""
        merged = self._merged
        terms = _value_terms(merged, _index(merged.market.agents, agent, "agent"))
        return self._range(SHARES, affine(merged.n * merged.m, terms))

    def welfare_range(self) -> Range:
        """The least and greatest total value. The greatest is the problem of the paper's Section 4."""
        merged = self._merged
        terms = (term for row, size in enumerate(merged.market.demands) for term in _value_terms(merged, row, size))
        return self._range(SHARES, affine(merged.n * merged.m, terms))


@dataclass(frozen=True)
class Component(Record, _Extremes):
    """A connected component of the normalized equilibria: the union of its `pieces`.

    `prices`, `allocation` and `values` are one verified member, a rational one where one is at hand. If `proved`
    is false, it still touches no other, but might itself be several components.
    """

    prices: Vector
    allocation: Allocation
    values: Vector
    price_dimension: int
    allocation_unique: bool
    values_unique: bool
    proved: bool
    pieces: tuple[Piece, ...] = field(repr=False)
    _ranges: _Ranges | None = field(default=None, repr=False)

    def _all_pieces(self) -> Sequence[Piece]:
        return self.pieces

    def _all_ranges(self) -> _Ranges:
        market = self._merged.market
        prices, values = map(self.price_range, market.goods), map(self.value_range, market.agents)
        return _Ranges(tuple(prices), tuple(values), self.welfare_range())

    def contains(self, prices: Any, allocation: Any = None) -> bool:
        """Whether it holds this equilibrium, or one with these prices. They are normalized first."""
        point = _point(self._merged, prices, allocation)
        return point is not None and any(piece._contains(point) for piece in self.pieces)

    def unnormalized(self) -> tuple[Family, ...]:
        """All the prices that normalize to this component's, as in the paper's Remark B.2."""
        from .family import rescaled

        return rescaled(self.pieces)


def _can_split_unevenly(piece: Piece, i: int) -> bool:
    """Whether the members of a type can share its one pooled bundle in more than one way."""
    region, m = piece._region, piece._region.merged.m
    shares = piece._samples[0][SHARES]
    bought = [j for j in range(m) if shares[i * m + j]]
    if len(region.merged.members[i]) == 1 or len(bought) != 2:
        return len(region.merged.members[i]) > 1 and len(bought) > 2
    # Two goods: they can trade if they have money to spare, or if the goods cost the same.
    exact = at_shares(region, shares)
    assert exact is not None
    low, high = exact.prices.signs(affine(m, [(bought[0], 1), (bought[1], -1)]))
    return low <= 0 <= high or exact.prices.signs(region.saving_at_shares(i, shares))[1] > 0


def component(pieces: Sequence[Piece], proved: bool) -> Component:
    merged = pieces[0]._region.merged
    point = min((piece._samples[0] for piece in pieces), key=simplest_first)
    member, size = _certified(merged, point), merged.n * merged.m

    def constant(forms: Sequence[Form]) -> bool:
        samples = [sample[SHARES] for piece in pieces for sample in piece._samples]
        if any(
            evaluate(f, shares) != evaluate(f, point[SHARES])
            for shares in samples
            if shares != point[SHARES]
            for f in forms
        ):
            return False
        return all(piece._fixes(f) for piece in pieces if piece._region.shares.dimension for f in forms)

    values = constant([affine(size, _value_terms(merged, rows[0])) for rows in merged.members])
    allocation = (
        values
        and constant([affine(size, [(v, 1)]) for v in range(size)])
        and not any(_can_split_unevenly(piece, i) for piece in pieces for i in range(merged.n))
    )
    dimension = max(piece._plain_dimension for piece in pieces)
    for piece in pieces:
        dimension = piece._dimension_above(dimension)
    return Component(
        member.prices, member.allocation, member.values, dimension, allocation, values, proved, tuple(pieces)
    )


@dataclass(frozen=True)
class Solution(Record, _Extremes):
    """The normalized equilibria of a market. If `complete`, every one of them lies in a listed component.

    If not, the search was stopped, and the `components` are the connected parts of what it had found.
    `unsettled` then says why; it does so too if ranges were asked for and not reached.
    """

    market: Market
    cheapest: bool
    complete: bool
    components: tuple[Component, ...]
    unsettled: str | None = None

    @property
    def components_proved(self) -> bool:
        return all(component.proved for component in self.components)

    def _all_pieces(self) -> Sequence[Piece]:
        if not self.complete:
            raise NotSettled("the search is not complete, so an equilibrium outside any range may be missing")
        return [piece for component in self.components for piece in component.pieces]

    def locate(self, prices: Any, allocation: Any = None) -> Component | None:
        """The component that holds this equilibrium, or one with these prices. None if there is no such
        equilibrium; NotSettled if there is, but an incomplete search has not reached it."""
        if (point := _point(merge(self.market, self.cheapest), prices, allocation)) is None:
            return None
        for component in self.components:
            if any(piece._contains(point) for piece in component.pieces):
                return component
        if self.complete:
            raise InternalError("a verified equilibrium lies in no component of a complete solution")
        raise NotSettled("this is an equilibrium, but the search was stopped before it reached it")

    def to_smtlib(self) -> str:
        """SMT-LIB declarations of the prices and shares, and a definition of each component. It asserts nothing."""
        text: str = reports().to_smtlib(self)
        return text

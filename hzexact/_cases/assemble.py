"""From groups of parts to the components of a solution, in stages that each improve on the last."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from .._errors import NotSettled
from .._work.progress import Progress
from . import facts
from .components import Found, components, fragments
from .join import Group
from .part import Part, single_point
from .piece import Piece
from .region import simplest_first
from .solution import Component, Ranges, certified, outline, prepare
from .sweeps import Effort

Components = tuple[Component, ...]

_SMALL = 25  # utilities; the samples of a larger market cost more, so it gets fewer
_FOR_SMALL, _FOR_LARGE = 30_000, 6_000  # samples for proving one component connected
_MORE = 100  # times as many, when the caller has set a time limit instead


def _component(parts: Sequence[Part], proved: bool, *, is_fragment: bool = False) -> Component:
    state = min((part.samples[0] for part in parts), key=simplest_first)
    member, effort = certified(parts[0].region.merged, state), Effort(0) if is_fragment else Effort()
    values_unique = facts.values_are_unique(parts, effort)
    allocation_unique = values_unique and facts.allocation_is_unique(parts, effort)
    dimension = facts.least_dimension(parts) if is_fragment else facts.dimension(parts)
    return Component(
        member.prices, member.allocation, member.values, dimension, allocation_unique, values_unique, proved,
        tuple(map(Piece, parts)), _is_fragment=is_fragment,
    )  # fmt: skip


def lone_member(part: Part) -> Component:
    """A fragment of one point."""
    return _component([single_point(part.region.merged, part.samples[0])], True, is_fragment=True)


def _fragment(group: Group) -> Component:
    try:
        return _component(group.parts, group.proved, is_fragment=True)
    except NotSettled:  # nothing can be said of it without a sweep
        return lone_member(group.parts[0])


def _with_ranges(own: Component) -> Component:
    market = outline(own).merged.market
    prices, values = map(own.price_range, market.goods), map(own.value_range, market.agents)
    return replace(own, _ranges=Ranges(tuple(prices), tuple(values), own.welfare_range()))


def _prepared(found: Sequence[Component], every_piece: bool) -> Components:
    for component in found:
        prepare(component, every_piece)
    return tuple(found)


def whole_components(found: Found, times_the_usual: int = 1) -> Components:
    merged = next(iter(found.values()))[0].region.merged
    samples = _FOR_SMALL if merged.n * merged.m <= _SMALL else _FOR_LARGE
    return tuple(_component(*group) for group in components(found, times_the_usual * samples))


def stages(found: Found, ranges: bool, every_piece: bool) -> Iterator[Components | Progress]:
    """For a complete search: the components, and then the same with their ranges. Each is ready to print."""
    yield Progress(None, "the search is done; joining its pieces")
    first = _prepared(whole_components(found), every_piece)
    yield first
    if ranges:
        yield Progress(None, "finding the ranges")
        yield _prepared(list(map(_with_ranges, first)), every_piece)


def with_more_effort(found: Found, ranges: bool, every_piece: bool) -> Iterator[Components | Progress]:
    yield Progress(None, "proving the components connected")
    better = whole_components(found, _MORE)
    yield _prepared(list(map(_with_ranges, better)) if ranges else better, every_piece)


def stopped_stages(found: Found, every_piece: bool) -> Iterator[Components]:
    own = list(map(_fragment, fragments(found)))
    yield _prepared(own, every_piece)

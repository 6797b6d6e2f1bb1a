"""Every equilibrium for every value of the parameter: stretch by stretch, from left to right."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from .._numbers import Real
from .._real import Conditions, fibre
from .._work.progress import Progress
from .components import components_at
from .interval import Interval, cover, roots_of
from .market import ParametricMarket, functions
from .model import Model, Stretch, stretches
from .regimes import Answer, Joiner
from .region import Region
from .results import Regime
from .tree import leaves


class _Live(NamedTuple):
    """A region, and the intervals of the parameter on which it is not empty."""

    region: Region
    oracle: Conditions
    intervals: list[Interval]


def _live(region: Region) -> _Live:
    oracle = region.oracle()

    def examine(gap: Interval) -> tuple[bool, list[Real]]:
        cells, walls = fibre(1 + region.m, oracle, (gap.sample,), whole=0, screen=oracle.screen)
        return any(cell.label for cell in cells), roots_of(walls)

    intervals, follows_one = list[Interval](), False
    for interval, has_equilibria in cover(region.stretch.interval, examine):
        if has_equilibria and follows_one:
            intervals[-1] = replace(intervals[-1], high=interval.high, high_closed=interval.high_closed)
        elif has_equilibria:
            intervals.append(interval)
        follows_one = has_equilibria
    return _Live(region, oracle, intervals)


def _answer(stretch: Stretch, lives: list[_Live], gap: Interval) -> tuple[Answer, list[Real]]:
    sample = gap.sample
    here = {live.region: live.oracle for live in lives if any(own.contains(sample) for own in live.intervals)}
    answer, cuts = components_at(stretch.model, here, gap)
    ends = [end for live in lives for own in live.intervals for end in (own.low, own.high) if end is not None]
    return answer, cuts + ends


def solved(market: ParametricMarket, cheapest: bool) -> Iterator[Regime | Progress]:
    """The regimes from left to right, each as soon as its end is known, and news of the work between them."""
    parts, joiner = stretches(Model(functions(market), cheapest)), Joiner(market.symbol)
    for done, stretch in enumerate(parts):
        where = stretch.interval.text(market.parameter)
        yield Progress(done / len(parts), f"{where}: searching")
        found, lives = leaves(stretch), []
        step = 1 / (len(found) + 1)
        for k, leaf in enumerate(found):
            yield Progress((done + k * step) / len(parts), f"{where}: case {k + 1} of {len(found)}")
            lives.append(_live(Region(stretch, leaf)))
        for interval, answer in cover(stretch.interval, partial(_answer, stretch, lives)):
            yield from joiner.add(interval, answer)
            yield Progress((done + 1 - step) / len(parts), f"{where}: components")
    yield joiner.last()

"""A claim about every equilibrium, for every value of a parameter."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial

from .._arguments import option
from .._claims.parametric import findings, translated
from .._claims.reading import UNMET
from .._claims.results import Ruling
from .._errors import InputError
from .._formula import tree
from .._parametric import ParametricMarket
from .._parametric.interval import Interval
from .._work.runner import Run, unless_interrupted
from .dispatch import needs_one_value


def _joined(intervals: Sequence[Interval]) -> tuple[Interval, ...]:
    found: list[Interval] = []
    for own in intervals:
        if found and found[-1].high == own.low and found[-1].high_closed != own.low_closed:
            found[-1] = replace(found[-1], high=own.high, high_closed=own.high_closed)
        else:
            found.append(own)
    return tuple(found)


def over_the_range(market: ParametricMarket, asked: Ruling, conditions: list[tree.Condition], run: Run) -> Ruling:
    if asked.eps:
        raise needs_one_value(option("eps", None), market)
    run.try_reading(partial(translated, market, conditions))
    found, unsettled = run.collect(findings, market, conditions, asked.cheapest)
    failures = [own for own in found if own.unmet == 0]
    vacuous = [own for own in found if own.unmet > 1]
    if unsettled is None and len(vacuous) == len(found):
        raise InputError(UNMET)
    ruling = replace(
        asked,
        holds=None if unsettled else True,
        unsettled=unsettled,
        holds_on=_joined([own.interval for own in found if own.unmet]),
        fails_on=_joined([own.interval for own in failures]),
        vacuous_on=_joined([own.interval for own in vacuous]),
    )
    if failures:
        shown = min(failures, key=lambda own: not isinstance(own.at, Fraction))
        witness = shown.witness
        if witness and isinstance(shown.at, Fraction):
            witness = replace(witness, market=market.at(shown.at))
        ruling = replace(ruling, holds=False, counterexample=witness, at=shown.at)
    return unless_interrupted(ruling, unsettled)

"""A claim about every equilibrium, for every value of a parameter."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from .._arguments import option
from .._claims.parametric import Finding, findings, translated
from .._claims.reading import UNMET
from .._claims.results import INTERRUPTED, Ruling
from .._errors import InputError, NotSettled
from .._formula import tree
from .._parametric import ParametricMarket
from .._parametric.interval import Interval
from .._work.progress import progress_bar
from .._work.worker import stream
from .dispatch import needs_one_value


def _joined(intervals: Sequence[Interval]) -> tuple[Interval, ...]:
    found: list[Interval] = []
    for own in intervals:
        if found and found[-1].high == own.low and found[-1].high_closed != own.low_closed:
            found[-1] = replace(found[-1], high=own.high, high_closed=own.high_closed)
        else:
            found.append(own)
    return tuple(found)


def over_the_range(
    market: ParametricMarket, asked: Ruling, conditions: list[tree.Condition], time_limit: float | None, progress: bool
) -> Ruling:
    if asked.eps:
        raise needs_one_value(option("eps", None), market)
    translated(market, conditions)  # a fault in them is the caller's, however short the time
    found: list[Finding] = []
    unsettled = None
    try:
        with progress_bar(progress, "done") as show:
            for news in stream(findings, (market, conditions, asked.cheapest), time_limit):
                if isinstance(news, Finding):
                    found.append(news)
                else:
                    show(news, "")
    except NotSettled as error:
        unsettled = str(error)
    except KeyboardInterrupt:
        unsettled = INTERRUPTED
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
    if not failures:
        return ruling
    shown = min(failures, key=lambda own: not isinstance(own.at, Fraction))
    witness = shown.witness
    if witness and isinstance(shown.at, Fraction):
        witness = replace(witness, market=market.at(shown.at))
    return replace(ruling, holds=False, counterexample=witness, at=shown.at)

"""Every equilibrium of a market with a parameter."""

from __future__ import annotations

from dataclasses import replace
from os import PathLike

from .._arguments import as_flag, as_seconds, as_whole, in_own_terms, option
from .._errors import InputError
from .._notes import note
from .._parametric import ParametricMarket, Regime, Regimes
from .._parametric.solve import Progress, solved
from .._work.progress import progress_bar
from .._work.worker import TimeUp, stream

_SLOW = 20  # agents times goods: a 4x4 takes seconds, and a 5x5 may take many minutes


class RegimesInterrupted(KeyboardInterrupt):
    """Ctrl-C still stops the caller, but does not lose the regimes that were finished."""

    def __init__(self, solution: Regimes) -> None:
        self.solution = solution


def solve(
    market: ParametricMarket,
    *,
    cheapest: bool = False,
    time_limit: float | None = None,
    progress: bool = False,
    ranges: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    checkpoint: str | PathLike[str] | None = None,
    certificate: str | PathLike[str] | None = None,
) -> Regimes:
    """`hzexact.solve` for a market with a parameter."""
    cheapest, progress = as_flag(cheapest, "cheapest"), as_flag(progress, "progress")
    time_limit = as_seconds(time_limit)
    fix_it = in_own_terms("market.at(value)", f"--at {market.parameter}=VALUE")
    refused = {"ranges": as_flag(ranges, "ranges") or None, "scheduler": scheduler, "checkpoint": checkpoint}
    for name, value in (refused | {"certificate": certificate}).items():
        if value is not None:
            raise InputError(f"{option(name, None)} needs a single market; set the parameter with {fix_it}")
    if as_whole(jobs, "jobs", least=1) > 1:
        note(f"{option('jobs', jobs)} is not used: a market with a parameter is solved in one process")
    if time_limit is None and len(market.agents) * len(market.goods) > _SLOW:
        note(f"with a parameter this may take minutes or more; see {fix_it} and {option('time_limit', None)}")

    finished: list[Regime] = []

    def result(unsettled: str | None) -> Regimes:
        found = Regimes(market, tuple(finished), cheapest)
        return found if found.complete else replace(found, unsettled=unsettled)

    try:
        with progress_bar(progress, "done") as show:
            for news in stream(solved, (market, cheapest), time_limit):
                if isinstance(news, Progress):
                    show(news.share, news.remark)
                else:
                    finished.append(news)
    except TimeUp as error:
        return result(str(error))
    except KeyboardInterrupt:
        raise RegimesInterrupted(result("the search was interrupted")) from None
    return result(None)

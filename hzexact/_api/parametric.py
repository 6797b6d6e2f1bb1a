"""Every equilibrium of a market with a parameter."""

from __future__ import annotations

from os import PathLike

from .._arguments import as_flag, as_seconds, as_whole, in_own_terms, option
from .._errors import InputError
from .._notes import note
from .._parametric import ParametricMarket, Regimes
from .._parametric.questions import solved
from .._work.worker import TimeUp, stream

_SLOW = 12  # agents times goods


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
) -> Regimes:
    """`hzexact.solve` for a market with a parameter."""
    cheapest, progress = as_flag(cheapest, "cheapest"), as_flag(progress, "progress")
    time_limit = as_seconds(time_limit)
    fix_it = in_own_terms("market.at(value)", f"--at {market.parameter}=VALUE")
    given = {
        "ranges": as_flag(ranges, "ranges"),
        "scheduler": scheduler is not None,
        "checkpoint": checkpoint is not None,
    }
    for name in filter(given.get, given):
        raise InputError(f"{option(name, None)} needs a single market; set the parameter with {fix_it}")
    if as_whole(jobs, "jobs", least=1) > 1:
        note(f"{option('jobs', jobs)} is not used: a market with a parameter is solved in one process")
    if time_limit is None and len(market.agents) * len(market.goods) > _SLOW:
        note(f"with a parameter this may take minutes or more; see {fix_it} and {option('time_limit', None)}")
    try:
        (result,) = stream(solved, (market, cheapest), time_limit)
    except TimeUp:
        return Regimes(market, (), cheapest)
    return result

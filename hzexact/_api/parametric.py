"""Every equilibrium of a market with a parameter."""

from __future__ import annotations

from dataclasses import replace
from os import PathLike

from .._arguments import as_flag, as_whole, in_own_terms, option
from .._errors import InputError
from .._notes import note
from .._parametric import ParametricMarket, Regimes
from .._parametric.solve import solved
from .._work.runner import Run, unless_interrupted

_SLOW = 20  # agents times goods: a 4x4 takes seconds, and a 5x5 may take many minutes


def solve(
    market: ParametricMarket,
    run: Run,
    *,
    cheapest: bool = False,
    ranges: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    checkpoint: str | PathLike[str] | None = None,
    certificate: str | PathLike[str] | None = None,
) -> Regimes:
    """`hzexact.solve` for a market with a parameter."""
    cheapest = as_flag(cheapest, "cheapest")
    fix_it = in_own_terms("market.at(value)", f"--at {market.parameter}=VALUE")
    refused = {"ranges": as_flag(ranges, "ranges") or None, "scheduler": scheduler, "checkpoint": checkpoint}
    for name, value in (refused | {"certificate": certificate}).items():
        if value is not None:
            raise InputError(f"{option(name, None)} needs a single market; set the parameter with {fix_it}")
    if as_whole(jobs, "jobs", least=1) > 1:
        note(f"{option('jobs', jobs)} is not used: a market with a parameter is solved in one process")
    if run.deadline is None and len(market.agents) * len(market.goods) > _SLOW:
        note(f"with a parameter this may take minutes or more; see {fix_it} and {option('time_limit', None)}")
    finished, unsettled = run.collect(solved, market, cheapest)
    regimes = Regimes(market, tuple(finished), cheapest)
    return unless_interrupted(regimes if regimes.complete else replace(regimes, unsettled=unsettled), unsettled)

"""Every equilibrium of a small market."""

from __future__ import annotations

import logging
import time
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from os import PathLike
from typing import TYPE_CHECKING, Any, overload

from .._cases.curved import PRICES
from .._cases.explore import Search
from .._cases.join import join, tidy
from .._cases.merged import merge
from .._cases.piece import Piece
from .._cases.search import bounder
from .._cases.solution import Component, Solution, component
from .._core.market import Market, as_market
from .._errors import InternalError, NotSettled
from .._store.checkpoint import resume, save
from .._work.pool import pool
from .._work.progress import progress_bar
from .._work.worker import deadline_after, seconds_left, stream
from .dispatch import has_parameter

if TYPE_CHECKING:
    from .._parametric import ParametricMarket, Regimes

# In agent types times goods. A 9x9 takes minutes or hours; what is larger finishes only if it is very special.
_SLOW, _TOO_LARGE = 64, 100
_TRIAL = 3.0  # seconds given to a market that is too large, in case it is special
_GRACE = 2.0  # seconds for putting together what a stopped search has found
_FEW = 10
_SAVE_EVERY = 2.0
_ADVICE = "`find` gives one equilibrium; with --time-limit the search runs for as long as you allow"
_INTERRUPTED = "interrupted"


class Interrupted(KeyboardInterrupt):
    """Ctrl-C still stops the caller, but does not lose what was found."""

    def __init__(self, solution: Solution) -> None:
        self.solution = solution


@overload
def solve(
    market: Market,
    *,
    cheapest: bool = ...,
    ranges: bool = ...,
    time_limit: float | None = ...,
    jobs: int = ...,
    scheduler: str | None = ...,
    checkpoint: str | PathLike[str] | None = ...,
    progress: bool = ...,
) -> Solution: ...
@overload
def solve(market: ParametricMarket, *, cheapest: bool = ..., time_limit: float | None = ...) -> Regimes: ...
def solve(
    market: Any,
    *,
    cheapest: bool = False,
    ranges: bool = False,
    time_limit: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    checkpoint: str | PathLike[str] | None = None,
    progress: bool = False,
) -> Any:
    """All the normalized equilibria, under Definition 2.1 or with the `cheapest` rule too.

    At the `time_limit` (in seconds) it returns what it has found, with `complete` false; on Ctrl-C that is the
    KeyboardInterrupt's `solution`. `jobs` processes, or the workers of a Dask `scheduler`, share the search, and
    give the same answer as one. A `checkpoint` file lets a later call go on from where this one stopped.
    `ranges` adds all the exact ranges.
    """
    if has_parameter(market):
        from . import parametric  # which loads sympy

        return parametric.solve(
            market,
            cheapest=cheapest,
            time_limit=time_limit,
            progress=progress,
            ranges=ranges,
            jobs=jobs,
            scheduler=scheduler,
            checkpoint=checkpoint,
        )
    merged, advice = merge(as_market(market), cheapest), ""
    if (size := merged.n * merged.m) > _SLOW and time_limit is None and checkpoint is None:
        verdict = "too large to solve completely" if size > _TOO_LARGE else "large, and may take hours"
        logging.getLogger("hzexact").warning(
            "%d kinds of agent by %d goods is %s: %s", merged.n, merged.m, verdict, _ADVICE
        )
        if size > _TOO_LARGE:
            time_limit, advice = _TRIAL, f"the market is too large ({_ADVICE})"
    deadline = deadline_after(time_limit)
    search = Search(merged)
    stopped = _search(search, deadline, jobs, scheduler, checkpoint, progress)
    complete, pieces = not search.open, search.pieces()
    if complete and not pieces:
        raise InternalError("the search found no equilibrium, which contradicts Theorem 2.2")

    components: tuple[Component, ...] = ()
    left = _GRACE if stopped else None if deadline is None else max(seconds_left(deadline) or 0, _GRACE)
    if len(pieces) <= _FEW and not ranges and not any(piece._region.curved for piece in pieces):
        left = None  # a few small LPs take less time than starting a process
    try:
        for components in stream(_assemble, (pieces, ranges and complete), left) if pieces else ():  # noqa: B007
            pass
    except (NotSettled, KeyboardInterrupt) as error:
        stopped = stopped or str(error) or _INTERRUPTED
        if not components:  # pieces that were not joined might touch, so only single members can be listed
            members = {piece._samples[0][PRICES]: piece for piece in pieces}
            complete = False
            components = tuple(component([members[prices]._first_point()], True) for prices in sorted(members))
    if stopped == _INTERRUPTED:
        raise Interrupted(Solution(market, cheapest, complete, components, stopped))
    return Solution(market, cheapest, complete, components, stopped and (advice or stopped))


def _assemble(pieces: list[Piece], ranges: bool) -> Iterator[tuple[Component, ...]]:
    components = tuple(component(*group) for group in join(tidy(pieces)))
    yield components
    if ranges:
        yield tuple(replace(own, _ranges=own._all_ranges()) for own in components)


def _search(
    search: Search,
    deadline: float | None,
    jobs: int,
    scheduler: str | None,
    checkpoint: str | PathLike[str] | None,
    progress: bool,
) -> str | None:
    """Why the search stopped early, if it did."""
    with ExitStack() as exits:
        if checkpoint is not None:
            resume(checkpoint, search)
            save(checkpoint, search)  # a path that cannot be written should fail now
            exits.callback(save, checkpoint, search)
        bounder(search.merged)  # whatever that loads, forked workers then need not load again
        workers = exits.enter_context(pool(jobs, scheduler, killable=deadline is not None))
        show = exits.enter_context(progress_bar(progress, "closed"))
        saved = time.monotonic()

        def after_slice() -> None:
            nonlocal saved
            show(search.closed, f"{search.nodes} nodes, equilibria in {len(search.found)} cases")
            if checkpoint is not None and time.monotonic() > saved + _SAVE_EVERY:
                save(checkpoint, search)
                saved = time.monotonic()

        try:
            search.run(workers, deadline, after_slice)
        except (NotSettled, KeyboardInterrupt) as error:
            return (str(error) or _INTERRUPTED) if search.open else None
    return None

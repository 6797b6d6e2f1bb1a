"""Every equilibrium of a small market."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from os import PathLike
from typing import TYPE_CHECKING, overload

from .._arguments import as_flag, as_path
from .._cases.assemble import Components, lone_member, stages, stopped_stages, whole_components, with_more_effort
from .._cases.explore import Search
from .._cases.merged import merge
from .._cases.region import simplest_first
from .._cases.solution import Solution, parts_in
from .._core.market import Market, as_market
from .._errors import InternalError, NotSettled
from .._work.pool import check_workers, pool
from .._work.worker import deadline_after, seconds_left, stream
from .certificate import certificate_path, unwritten, with_certificate
from .dispatch import has_parameter
from .search import GRACE, INTERRUPTED, Settings, run_search, time_to_print

if TYPE_CHECKING:
    from .._parametric import ParametricMarket, Regimes

_FEW = 10  # parts without a curved budget; a few small LPs take less time than starting a process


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
    pieces: bool = ...,
    time_limit: float | None = ...,
    jobs: int = ...,
    scheduler: str | None = ...,
    checkpoint: str | PathLike[str] | None = ...,
    certificate: str | PathLike[str] | None = ...,
    progress: bool = ...,
) -> Solution: ...
@overload
def solve(
    market: ParametricMarket, *, cheapest: bool = ..., time_limit: float | None = ..., progress: bool = ...
) -> Regimes: ...
def solve(
    market: Market | ParametricMarket,
    *,
    cheapest: bool = False,
    ranges: bool = False,
    pieces: bool = False,
    time_limit: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    checkpoint: str | PathLike[str] | None = None,
    certificate: str | PathLike[str] | None = None,
    progress: bool = False,
) -> Solution | Regimes:
    """All the equilibria of Definition 2.1 whose least price is 0.

    Args:
        market: A Market, or a ParametricMarket.
        cheapest: Add the rule that each agent takes a cheapest optimal bundle.
        ranges: Add the exact range of each price, each value and the welfare.
        pieces: Have the result print every piece. Otherwise a component with more than a few is summed up.
        time_limit: Seconds, after which it returns what it has, with `complete` false. Time that the search leaves
            goes to proving components connected, if the usual effort has not.
        jobs: The number of processes that share the search. The answer is that of one.
        scheduler: The address of a Dask scheduler, whose workers share it instead.
        checkpoint: A file that lets a later call go on from where this one stopped.
        certificate: A file for a proof that the list is complete, which `hzexact audit` checks. If the proof is not
            written, or not whole, the solution's `unsettled` says so.
        progress: Show a progress bar on standard error.

    Returns:
        A Solution; for a ParametricMarket, Regimes.

    Raises:
        KeyboardInterrupt: On Ctrl-C. Its attribute `solution` has what was found.

    Example:
        >>> from hzexact import Market, solve
        >>> (only,) = solve(Market([[1, 0], [1, 0]])).components
        >>> print(*only.prices)
        2 0
    """
    pieces = as_flag(pieces, "pieces")  # regimes always print theirs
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
            certificate=certificate,
        )
    merged, ranges = merge(as_market(market), as_flag(cheapest, "cheapest")), as_flag(ranges, "ranges")
    check_workers(jobs, scheduler)
    path = None if checkpoint is None else as_path(checkpoint, "checkpoint")
    proof = None if certificate is None else certificate_path(certificate, path)
    settings = Settings(deadline_after(time_limit), jobs, scheduler, path, as_flag(progress, "progress"))
    search = Search(merged)
    stopped, from_find = run_search(search, settings)
    solution = Solution(merged.market, merged.cheapest, False, (), stopped, pieces)
    if from_find is not None:
        solution = replace(solution, components=(lone_member(from_find),))
    if stopped is None:
        solution = _assembled(solution, search, settings.deadline, ranges, pieces, use_spare_time=proof is None)
    if not solution.complete and search.found:
        solution = replace(solution, components=_fragments(search, settings.deadline, pieces))
    interrupted = solution.unsettled == INTERRUPTED
    if proof is not None:
        try:
            solution = unwritten(solution) if interrupted else with_certificate(solution, proof, settings.deadline)
        except KeyboardInterrupt:
            solution, interrupted = unwritten(solution, INTERRUPTED), True
    if interrupted:
        raise Interrupted(solution)
    return solution


def _check_found(search: Search) -> None:
    if not search.found:
        raise InternalError("the search found no equilibrium, which contradicts Theorem 2.2")


def _is_quick(search: Search) -> bool:
    return len(search.parts) <= _FEW and not any(part.region.curved for part in search.parts)


def time_allowed(deadline: float | None) -> float | None:
    left = seconds_left(deadline)
    return None if left is None else max(left, GRACE)


def _assembled(
    blank: Solution, search: Search, deadline: float | None, ranges: bool, pieces: bool, use_spare_time: bool
) -> Solution:
    """The best stage that is reached in time."""
    _check_found(search)
    arguments = search.found, ranges, pieces
    solution = blank
    seconds = None if _is_quick(search) and not ranges else time_allowed(deadline)
    try:
        for components in stream(stages, arguments, seconds):
            solution = replace(blank, complete=True, components=components)
        spare = (seconds_left(deadline) or 0) - time_to_print(search)
        if use_spare_time and spare > 0 and not solution.components_proved:
            with suppress(NotSettled):
                for components in stream(with_more_effort, arguments, spare):
                    solution = replace(solution, components=components)
    except KeyboardInterrupt:
        return replace(solution, unsettled=INTERRUPTED)
    except NotSettled as error:
        return replace(solution, unsettled=str(error))
    return solution


def _fragments(search: Search, deadline: float | None, pieces: bool) -> Components:
    """What a stopped search has found; or, if even that takes too long, one member of it."""
    seconds = None if _is_quick(search) else time_allowed(deadline) or 2 * GRACE
    with suppress(NotSettled, KeyboardInterrupt):
        return list(stream(stopped_stages, (search.found, pieces), seconds))[-1]
    return (lone_member(min(search.parts, key=lambda part: simplest_first(part.samples[0]))),)


def members_only(solution: Solution, why: str) -> Solution:
    """One point of each component, for when there is no time to print more."""
    members = tuple(lone_member(parts_in([component])[0]) for component in solution.components)
    return Solution(solution.market, solution.cheapest, False, members, why)


def solve_plainly(market: Market, cheapest: bool) -> Solution:
    """In this process, without a limit, and without the work that only printing needs."""
    search = Search(merge(market, cheapest))
    with pool(1, None, killable=False) as here:
        search.run(here, None)
    _check_found(search)
    return Solution(market, cheapest, True, whole_components(search.found))

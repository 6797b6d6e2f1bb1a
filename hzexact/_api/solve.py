"""Every equilibrium of a small market."""

from __future__ import annotations

from dataclasses import replace
from os import PathLike
from typing import TYPE_CHECKING, overload

from .._arguments import as_flag, as_path, option
from .._cases.assemble import Components, lone_member, stages, stopped_stages, whole_components, with_more_effort
from .._cases.explore import Search
from .._cases.merged import merge
from .._cases.region import simplest_first
from .._cases.solution import Solution, parts_in
from .._core.market import Market, as_market
from .._errors import InternalError
from .._files.paths import CERTIFICATE, CHECKPOINT, Target, check_targets
from .._work.deadline import deadline_after, has_passed
from .._work.pool import check_workers, pool
from .._work.runner import GRACE, INTERRUPTED, Run, unless_interrupted
from .certificate import with_certificate, without_certificate
from .dispatch import has_parameter
from .search import Settings, run_search, time_to_print

if TYPE_CHECKING:
    from .._parametric import ParametricMarket, Regimes

_NOTHING: Components = ()
_FEW = 10  # parts without a curved budget; a few small LPs take less time than starting a process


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
    progress: bool | None = ...,
) -> Solution: ...
@overload
def solve(
    market: ParametricMarket, *, cheapest: bool = ..., time_limit: float | None = ..., progress: bool | None = ...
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
    progress: bool | None = False,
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
        checkpoint: A file that lets a later call go on from where this one stopped. One call at a time may have it.
        certificate: A file for a proof that the list is complete, which `hzexact audit` checks. If the proof is not
            written, or not whole, the solution's `unsettled` says so.
        progress: Show a progress bar on standard error. None shows it on a terminal only.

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
    run = Run.of(time_limit, progress)
    if has_parameter(market):
        from . import parametric  # which loads sympy

        return parametric.solve(
            market,
            run,
            cheapest=cheapest,
            ranges=ranges,
            jobs=jobs,
            scheduler=scheduler,
            checkpoint=checkpoint,
            certificate=certificate,
        )
    market, cheapest, ranges = as_market(market), as_flag(cheapest, "cheapest"), as_flag(ranges, "ranges")
    check_workers(jobs, scheduler)
    state = None if checkpoint is None else as_path(checkpoint, "checkpoint")
    proof = None if certificate is None else as_path(certificate, "certificate")
    outputs = ("certificate", proof, CERTIFICATE), ("checkpoint", state, CHECKPOINT)
    check_targets([Target(option(name, None), path, kind) for name, path, kind in outputs if path])
    with run.showing():
        search = Search(merge(market, cheapest))
        solution = _listed(search, Settings(run, jobs, scheduler, state), ranges, pieces, use_spare_time=not proof)
        unsettled = solution.unsettled
        if proof and solution.complete and unsettled != INTERRUPTED:
            solution, unsettled = with_certificate(solution, proof, run)
        elif proof:
            solution = without_certificate(solution)
    return unless_interrupted(solution, unsettled)


def _listed(search: Search, settings: Settings, ranges: bool, pieces: bool, use_spare_time: bool) -> Solution:
    stopped, from_find = run_search(search, settings)
    solution = Solution(search.merged.market, search.merged.cheapest, False, (), stopped, pieces)
    if from_find is not None:
        solution = replace(solution, components=(lone_member(from_find),))
    if stopped is None:
        solution = _assembled(solution, search, settings.run, ranges, pieces, use_spare_time)
    if not solution.complete and search.found:
        solution = replace(solution, components=_fragments(search, settings.run, pieces))
    return solution


def _check_found(search: Search) -> None:
    if not search.found:
        raise InternalError("the search found no equilibrium, which contradicts Theorem 2.2")


def _is_quick(search: Search) -> bool:
    return len(search.parts) <= _FEW and not any(part.region.curved for part in search.parts)


def _assembled(blank: Solution, search: Search, run: Run, ranges: bool, pieces: bool, use_spare_time: bool) -> Solution:
    """The best stage that is reached in time."""
    _check_found(search)
    arguments = search.found, ranges, pieces
    usual = run.until(None) if _is_quick(search) and not ranges else run.with_grace()
    components, unsettled = usual.latest(stages, *arguments, start=_NOTHING)
    solution = replace(blank, complete=bool(components), components=components, unsettled=unsettled)
    if unsettled or solution.components_proved or not use_spare_time or run.deadline is None:
        return solution
    spare = run.until(run.deadline - time_to_print(search))
    if has_passed(spare.deadline):
        return solution
    components, stop = spare.latest(with_more_effort, *arguments, start=components)
    return replace(solution, components=components, unsettled=INTERRUPTED if stop == INTERRUPTED else None)


def _fragments(search: Search, run: Run, pieces: bool) -> Components:
    """What a stopped search has found; or, if even that takes too long, one member of it."""
    if _is_quick(search):
        run = run.until(None)
    else:
        run = run.with_grace() if run.deadline else run.until(deadline_after(2 * GRACE))
    fragments, _ = run.latest(stopped_stages, search.found, pieces, start=_NOTHING)
    return fragments or (lone_member(min(search.parts, key=lambda part: simplest_first(part.samples[0]))),)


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

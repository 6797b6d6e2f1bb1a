"""A census: solve each market, and report on them in order, however the work is shared out."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from fractions import Fraction
from numbers import Integral
from os import PathLike
from typing import Any

from .._cases import Solution
from .._census.entry import CensusEntry, filled_in
from .._census.markets import Markets
from .._core.market import Market
from .._errors import InputError, NotSettled
from .._numbers import rational, vector
from .._store.census import Log
from .._work.pool import Pool, Task, pool
from .._work.progress import progress_bar
from .._work.worker import deadline_after
from .solve import solve

_AHEAD = 10_000  # results that may wait for one slow market


def _examine(blank: CensusEntry, predicate: Callable[[Solution], object] | None) -> CensusEntry:
    solution = solve(blank.market, cheapest=blank.cheapest)
    if not solution.complete:
        return blank
    return filled_in(blank, solution, None if predicate is None else bool(predicate(solution)))


def _in_order(workers: Pool, tasks: Iterator[Task]) -> Iterator[tuple[Task, Any]]:
    results: dict[Task, Any] = {}  # in the order given; a task stands for its own result until that comes
    while True:
        while len(results) < _AHEAD and (workers.room or not results) and (task := next(tasks, None)):
            results[task] = task
            workers.submit(task)
        if not results:
            return
        done, result = workers.finished(None)
        results[done] = result
        while results and results[first := next(iter(results))] is not first:
            yield first, results.pop(first)


def census(
    agents: int,
    goods: int,
    values: Iterable[Any],
    *,
    cheapest: bool = False,
    sample: int | None = None,
    seed: int = 0,
    predicate: Callable[[Solution], object] | None = None,
    time_limit: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    checkpoint: str | PathLike[str] | None = None,
    progress: bool = False,
) -> Iterator[CensusEntry]:
    """Every market of this size over these utilities, up to symmetry; or a seeded `sample` of so many.

    Each agent has demand 1, and the goods share that total evenly. `time_limit` is for each market. Entries are
    added to the `checkpoint` file as JSON lines; those that it has already are read, not computed again.
    """
    if not all(isinstance(k, Integral) and k >= 1 for k in (agents, goods, 1 if sample is None else sample)):
        raise InputError("the numbers of agents and goods, and the size of a sample, must be whole and positive")
    if not (utilities := vector(list(values) if isinstance(values, set) else values, "values", rational)):
        raise InputError("values: give at least one, as in 0,1/2,1")
    if agents * goods > 100:
        raise InputError("a census is for markets of at most 100 utilities; give a smaller size")
    deadline_after(time_limit)
    markets = Markets(agents, goods, utilities)
    total = markets.count() if sample is None else sample
    blanks = (
        CensusEntry(index, Market(rows, supplies=[Fraction(agents, goods)] * goods), cheapest)
        for index, rows in enumerate(markets if sample is None else markets.sample(sample, seed))
    )

    def entries() -> Iterator[CensusEntry]:
        with ExitStack() as exits:
            workers = exits.enter_context(pool(jobs, scheduler, killable=time_limit is not None))
            log = None if checkpoint is None else exits.enter_context(Log(checkpoint))
            show = exits.enter_context(progress_bar(progress, "done"))
            yield from log.replay(blanks, predicate is not None) if log else ()
            for task, result in _in_order(workers, (Task(_examine, (b, predicate), time_limit) for b in blanks)):
                entry = task.arguments[0] if isinstance(result, NotSettled) else result
                if log:
                    log.add(entry)
                show((entry.index + 1) / total, f"{entry.index + 1} of {total} markets")
                yield entry

    return entries()

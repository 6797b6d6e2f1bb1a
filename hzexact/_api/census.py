"""A census: solve each market, and report on them in order, however the work is shared out."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import ExitStack
from fractions import Fraction
from os import PathLike

from .._arguments import as_flag, as_path, as_seconds, as_whole, option
from .._cases.solution import Solution
from .._census.entry import CensusEntry, filled_in
from .._census.markets import Markets, Seed
from .._core.market import Market
from .._errors import InputError, NotSettled
from .._files.locks import appending_to
from .._files.paths import CENSUS, Target, check_targets
from .._notes import note
from .._numbers import rational, vector
from .._numbers.floats import FloatMode, takes_floats
from .._store.census import Log
from .._work.deadline import TimeUp
from .._work.messages import packed
from .._work.pool import Pool, Task, check_workers, pool
from .._work.progress import Progress, as_progress, progress_line
from .solve import solve_plainly

Predicate = Callable[[Solution], object]

_AHEAD = 10_000  # results that may wait for one slow market
_MOST_UTILITIES = 100  # of one market; a larger one is beyond `solve`
_LOADED_LATE = ("numpy",)  # by `solve`; a new worker must not spend a market's time on it


@takes_floats
def census(
    agents: int,
    goods: int,
    values: Iterable[object],
    *,
    cheapest: bool = False,
    sample: int | None = None,
    seed: Seed = 0,
    predicate: Predicate | None = None,
    time_limit: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    checkpoint: str | PathLike[str] | None = None,
    progress: bool | None = False,
    floats: FloatMode | None = None,
) -> Generator[CensusEntry, None, None]:
    """Solve every market of one size over a set of utilities, up to symmetry.

    Markets that differ by the order of rows or columns, or by shifting and scaling a row, count once.

    Args:
        agents: The number of agents. Each has demand 1.
        goods: The number of goods. They share the total demand evenly.
        values: The rational utilities that may occur, as in [0, "1/2", 1].
        cheapest: Whether each agent must take a cheapest optimal bundle.
        sample: Take so many different random markets, not all of them.
        seed: The seed of the sample, as for `random.Random`. None draws another sample each time.
        predicate: A function of a market's Solution. Its answer is the entry's `match`, and what it raises reaches
            the caller. It runs in the workers, within the time limit.
        time_limit: Seconds for each market. A market that takes longer is not `settled`.
        jobs: The number of processes that share the work.
        scheduler: The address of a Dask scheduler, whose workers then share it.
        checkpoint: A file to which each entry is added as a JSON line. Those that it has are not computed again.
            While the census runs, another one is refused the file.
        progress: Show a progress bar on standard error. None shows it on a terminal only.
        floats: How floats that look rounded are read, as in `exact`.

    Returns:
        A CensusEntry for each market, computed as they are read, in the same order however the work is shared.

    Raises:
        NotSettled: A market killed its worker each time, or the scheduler was lost. Nothing is recorded of it.

    Example:
        >>> from hzexact import census
        >>> entries = list(census(2, 2, [0, 1], predicate=lambda solution: solution.welfare_range().high == 2))
        >>> len(entries), [entry.index for entry in entries if entry.match]
        (4, [3])
    """
    markets = _markets(as_whole(agents, "agents", least=1), as_whole(goods, "goods", least=1), values)
    cheapest, progress = as_flag(cheapest, "cheapest"), as_progress(progress)
    seed = seed if isinstance(seed, Seed) else as_whole(seed, "seed")
    seconds = as_seconds(time_limit)
    path = None if checkpoint is None else as_path(checkpoint, "checkpoint")
    check_targets([] if path is None else [Target(option("checkpoint", None), path, CENSUS)])
    check_workers(jobs, scheduler)
    _check_predicate(predicate, travels=bool(seconds or jobs > 1 or scheduler))
    if sample is None:
        total, listed = markets.count(), iter(markets)
        if seed not in (0, None):
            note(f"{option('seed', None)} is not used without {option('sample', None)}: every market is listed")
    else:
        total = as_whole(sample, "sample", least=1)
        listed = markets.sample(total, seed)
    supplies = [Fraction(markets.agents, markets.goods)] * markets.goods
    blanks = (CensusEntry(index, Market(rows, supplies=supplies), cheapest) for index, rows in enumerate(listed))
    tasks = (Task(_examine, (blank, predicate), seconds, _LOADED_LATE if seconds else ()) for blank in blanks)

    def entries() -> Generator[CensusEntry, None, None]:
        with ExitStack() as exits:
            log = Log(path, exits.enter_context(appending_to(path))) if path else None
            workers = exits.enter_context(pool(jobs, scheduler, killable=seconds is not None))
            show = exits.enter_context(progress_line(progress))
            if log:
                yield from log.replay(blanks, with_predicate=predicate is not None)
            for entry in _in_order(workers, tasks):
                if log:
                    log.add(entry)
                show(Progress((entry.index + 1) / total, f"{entry.index + 1} of {total} markets"))
                yield entry

    return entries()


def _markets(agents: int, goods: int, values: Iterable[object]) -> Markets:
    utilities = vector(list(values) if isinstance(values, set | frozenset) else values, "values", rational)
    if not utilities:
        raise InputError(f"{option('values', None)}: give at least one utility")
    if agents * goods > _MOST_UTILITIES:
        raise InputError(f"a census is for markets of at most {_MOST_UTILITIES} utilities; give a smaller size")
    return Markets(agents, goods, utilities)


def _check_predicate(predicate: object, travels: bool) -> None:
    if predicate is None:
        return
    if not callable(predicate):
        raise InputError(f"predicate: give a function of a Solution, not this {type(predicate).__name__}")
    try:
        if travels:
            packed(predicate)
    except Exception as error:
        raise InputError(
            f"predicate: it cannot be sent to a worker process ({error}); make that object inside the function"
        ) from error


def _examine(blank: CensusEntry, predicate: Predicate | None) -> CensusEntry:
    solution = solve_plainly(blank.market, blank.cheapest)
    if not solution.complete:
        return blank
    return filled_in(blank, solution, None if predicate is None else bool(predicate(solution)))


def _in_order(workers: Pool, tasks: Iterator[Task]) -> Iterator[CensusEntry]:
    waiting: deque[Task] = deque()
    results: dict[Task, CensusEntry | NotSettled] = {}
    while True:
        while len(waiting) < _AHEAD and (workers.room or not waiting):
            task = next(tasks, None)
            if task is None:
                break
            waiting.append(task)
            workers.submit(task)
        if not waiting:
            return
        task, result = workers.finished(None)
        results[task] = result
        while waiting and waiting[0] in results:
            task = waiting.popleft()
            yield _entry(task.arguments[0], results.pop(task))


def _entry(blank: CensusEntry, result: CensusEntry | NotSettled) -> CensusEntry:
    """That a market passed its time limit is a fact to record. That its worker died is not."""
    if isinstance(result, TimeUp):
        return blank
    if isinstance(result, NotSettled):
        mend = f"if the market is too hard, a short {option('time_limit', None)} lets the census pass it"
        raise NotSettled(f"market {blank.index}: {result}; {mend}")
    return result

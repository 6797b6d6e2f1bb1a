"""Pools run functions and hand back their results as they finish: here, in worker processes, or on Dask.

A task whose process dies is run again, so tasks must not have side effects. Workers stay alive between tasks.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any, Protocol

from .._arguments import as_text, as_whole, option
from .._errors import InputError
from .._notes import note
from .local import Processes
from .messages import Call, Order, packed

if TYPE_CHECKING:
    from .cluster import Cluster

_MOST_JOBS = 1024


@dataclass(eq=False)
class Task:
    """A call. Past its `seconds` its result is a TimeUp, and if it keeps killing its process a plain NotSettled.

    `imports` names modules that a worker loads before it counts those seconds.
    """

    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    seconds: float | None = None
    imports: tuple[str, ...] = ()


class Pool(Protocol):
    @property
    def room(self) -> int:
        """How many more tasks it can take now."""

    def submit(self, task: Task, deadline: float | None = None) -> None:
        """Raises TimeUp if the deadline comes before the task is on its way."""

    def finished(self, deadline: float | None) -> tuple[Task, Any]:
        """The next task to finish, and its result. Raises what the task raised, or TimeUp at the deadline."""


class _Here:
    """No processes, and so no time limits."""

    def __init__(self) -> None:
        self._tasks: list[Task] = []

    @property
    def room(self) -> int:
        return 1 - len(self._tasks)

    def submit(self, task: Task, deadline: float | None = None) -> None:
        self._tasks.append(task)

    def finished(self, deadline: float | None) -> tuple[Task, Any]:
        task = self._tasks.pop()
        return task, task.function(*task.arguments)


class _Elsewhere:
    """Packs tasks for other processes, and opens their replies."""

    def __init__(self, workers: Processes | Cluster) -> None:
        self._workers = workers
        self._tasks: dict[Order, Task] = {}

    @property
    def room(self) -> int:
        return self._workers.room

    def submit(self, task: Task, deadline: float | None = None) -> None:
        order = Order(packed(Call(task.function, task.arguments, imports=task.imports), deadline), task.seconds)
        self._tasks[order] = task
        self._workers.submit(order)

    def finished(self, deadline: float | None) -> tuple[Task, Any]:
        order, reply = self._workers.finished(deadline)
        return self._tasks.pop(order), reply.opened()


def check_workers(jobs: int, scheduler: str | None) -> None:
    if as_whole(jobs, "jobs", least=1) > _MOST_JOBS:
        raise InputError(f"{option('jobs', None)}: give a whole number from 1 to {_MOST_JOBS}")
    if scheduler is not None and as_text(scheduler, "scheduler") and not find_spec("distributed"):
        raise InputError('a scheduler needs Dask; in a clone of hzexact, run: pip install ".[dask]"')


@contextmanager
def pool(jobs: int, scheduler: str | None, killable: bool) -> Iterator[Pool]:
    """`killable` asks for time limits to hold even with one job. No process on this machine outlives the block."""
    check_workers(jobs, scheduler)
    if scheduler:
        from .cluster import Cluster  # Dask is optional, and slow to load

        if jobs > 1:
            note(f"{option('jobs', None)} is not used with a scheduler: the cluster's workers share the work")
        with closing(Cluster(scheduler)) as cluster:
            yield _Elsewhere(cluster)
    elif killable or jobs > 1:
        with closing(Processes(jobs)) as processes:
            yield _Elsewhere(processes)
    else:
        yield _Here()

"""Pools run functions and hand back their results as they finish: here, in worker processes, or on Dask.

A task whose process dies is run again, so tasks must not have side effects.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from numbers import Integral
from queue import Empty, SimpleQueue
from typing import Any, Protocol

from .._errors import InputError, NotSettled
from .worker import Message, TimeUp, Worker, deadline_after, seconds_left

_ATTEMPTS = 3


@dataclass(eq=False)
class Task:
    """A call. If it runs for longer than `seconds`, or keeps killing its process, its result is a NotSettled."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    seconds: float | None = None
    attempts: int = 0


class Pool(Protocol):
    @property
    def room(self) -> int:
        """How many more tasks it can take now."""

    def submit(self, task: Task) -> None: ...

    def finished(self, deadline: float | None) -> tuple[Task, Any]:
        """The next task to finish, and its result. Raises what the task raised, or TimeUp at the deadline."""

    def close(self) -> None: ...


class _Here:
    """No processes, and so no time limits."""

    def __init__(self) -> None:
        self._tasks: list[Task] = []

    @property
    def room(self) -> int:
        return 1 - len(self._tasks)

    def submit(self, task: Task) -> None:
        self._tasks.append(task)

    def finished(self, deadline: float | None) -> tuple[Task, Any]:
        task = self._tasks.pop()
        return task, task.function(*task.arguments)

    def close(self) -> None:
        pass


def _once(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Iterator[Any]:
    yield function(*arguments)


class _Processes:
    def __init__(self, jobs: int) -> None:
        self._inbox: SimpleQueue[Message] = SimpleQueue()
        self._idle = [Worker() for _ in range(jobs)]  # all of them before any thread, so that they can fork
        self._busy: dict[Worker, tuple[Task, float | None]] = {}
        for worker in self._idle:
            worker.report_to(self._inbox)

    @property
    def room(self) -> int:
        return len(self._idle)

    def submit(self, task: Task) -> None:
        worker = self._idle[-1]  # the last to finish may still hold what this task needs
        self._busy[worker] = task, deadline_after(task.seconds)
        self._idle.pop()
        worker.start(_once, (task.function, task.arguments))

    def _replace(self, worker: Worker) -> None:
        worker.kill()
        self._idle.append(Worker())
        self._idle[-1].report_to(self._inbox)

    def finished(self, deadline: float | None) -> tuple[Task, Any]:
        while seconds_left(deadline) != 0:
            ends = [end for end in (deadline, *(end for _, end in self._busy.values())) if end is not None]
            try:
                worker, kind, content = self._inbox.get(timeout=seconds_left(min(ends, default=None)))
            except Empty:
                for worker, (_, end) in self._busy.items():
                    if seconds_left(end) == 0:
                        self._replace(worker)
                        return self._busy.pop(worker)[0], TimeUp("the time limit was reached")
                continue
            if kind == "lost" and worker in self._idle:
                self._idle.remove(worker)
                self._replace(worker)
            elif worker not in self._busy or kind == "done":
                continue
            elif kind == "error":
                self._idle.append(worker)
                del self._busy[worker]
                raise content
            elif kind == "item":
                self._idle.append(worker)
                return self._busy.pop(worker)[0], content
            else:
                self._replace(worker)
                task = self._busy.pop(worker)[0]
                task.attempts += 1
                if task.attempts == _ATTEMPTS:
                    return task, NotSettled("its process was killed each time, perhaps for lack of memory")
                self.submit(task)
        raise TimeUp("the time limit was reached")

    def close(self) -> None:
        for worker in {*self._idle, *self._busy}:
            worker.kill()


_beside_dask = threading.local()


def _on_dask(task: Task) -> Any:
    """A Dask thread cannot be killed, so each keeps one process to do its work in."""
    if not hasattr(_beside_dask, "pool"):
        _beside_dask.pool = _Processes(1)
    _beside_dask.pool.submit(task)
    return _beside_dask.pool.finished(None)[1]


class _Dask:
    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError('a scheduler needs Dask; in a clone of hzexact, run: pip install ".[dask]"') from None
        try:
            self._client = distributed.Client(address, timeout=10, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {address!r}; check the address ({error})") from None
        self._running: dict[Any, Task] = {}
        self._done: SimpleQueue[Any] = SimpleQueue()
        self._threads, self._counted = 0, -float("inf")

    @property
    def room(self) -> int:
        if time.monotonic() > self._counted + 1:  # workers come and go
            self._threads, self._counted = sum(self._client.nthreads().values()), time.monotonic()
        return max(max(self._threads, 1) - len(self._running), 0)

    def submit(self, task: Task) -> None:
        future = self._client.submit(_on_dask, task, pure=False)
        self._running[future] = task
        future.add_done_callback(self._done.put)

    def finished(self, deadline: float | None) -> tuple[Task, Any]:
        from concurrent.futures import CancelledError

        from distributed import KilledWorker

        with suppress(Empty, TimeoutError):
            future = self._done.get(timeout=seconds_left(deadline))
            task = self._running.pop(future)
            try:
                return task, future.result(seconds_left(deadline))
            except KilledWorker:
                return task, NotSettled("every worker that ran it died")
            except CancelledError:
                raise NotSettled("the Dask scheduler was lost") from None
        raise TimeUp("the time limit was reached")

    def close(self) -> None:
        self._client.close()


@contextmanager
def pool(jobs: int, scheduler: str | None, killable: bool) -> Iterator[Pool]:
    """`killable` asks for time limits to hold even with one job. No process outlives the block."""
    if not isinstance(jobs, Integral) or not 1 <= jobs <= 1024:
        raise InputError("jobs: give a whole number from 1 to 1024")
    chosen: Pool = _Dask(scheduler) if scheduler else _Processes(jobs) if killable or jobs > 1 else _Here()
    try:
        yield chosen
    finally:
        chosen.close()

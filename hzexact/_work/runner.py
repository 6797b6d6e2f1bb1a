"""The one way to do something that may take long: under a time limit, with progress, and keeping what was finished.

A task is a generator. It yields each result as soon as it has it, and a Progress whenever it has news. Under a time
limit it runs in a worker process, which is killed at the deadline. A run stops at that deadline, at Ctrl-C, when its
worker dies or the memory runs out, and when the task gives up by raising NotSettled.
"""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, closing, nullcontext, suppress
from dataclasses import dataclass, replace
from queue import SimpleQueue
from typing import Any, Generic, NamedTuple, TypeAlias, TypeVar

from .._arguments import command_line, on_command_line, option
from .._errors import NotSettled
from .deadline import TimeUp, deadline_after, next_before
from .progress import Progress, Show, as_progress, progress_line

T = TypeVar("T")
Task: TypeAlias = Callable[..., Iterable[T | Progress]]

GRACE = 1.0  # seconds past a deadline, for each step that makes something of a stopped search
INTERRUPTED = "the search was interrupted"
STOPS = (NotSettled, KeyboardInterrupt, MemoryError)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C still stops the caller, but does not lose the `answer` so far. `solve` calls that its `solution`."""

    def __init__(self, answer: Any) -> None:
        self.answer = self.solution = answer


class Unfinished(NotSettled):
    """For a function that returns only whole answers. The `answer` is the part that it had finished."""

    def __init__(self, message: str, answer: Any = None) -> None:
        super().__init__(message)
        self.answer = answer


def why_stopped(stop: BaseException) -> str:
    """One of the STOPS, in words."""
    if isinstance(stop, KeyboardInterrupt):
        return INTERRUPTED
    if isinstance(stop, MemoryError):
        return "the memory ran out"
    return str(stop) or "the work was given up"  # never empty, which would pass for no stop


def unless_interrupted(answer: T, unsettled: str | None) -> T:
    if unsettled == INTERRUPTED:
        raise Interrupted(answer)
    return answer


def whole_or_raised(answer: T, unsettled: str | None) -> T:
    if unsettled:
        raise Unfinished(unsettled, unless_interrupted(answer, unsettled))
    return answer


class Finished(NamedTuple, Generic[T]):
    """What a task had finished; and why it stopped there, or None if it came to its end."""

    result: T
    unsettled: str | None


@dataclass(frozen=True)
class Run:
    """The limits of one call, which all its steps share. If `progress` is None, it shows on a terminal only."""

    deadline: float | None = None
    progress: bool | None = None

    @staticmethod
    def of(time_limit: float | None, progress: bool | None = None) -> Run:
        """From the caller's own arguments. The clock starts now."""
        return Run(deadline_after(time_limit), as_progress(progress))

    def until(self, deadline: float | None) -> Run:
        return replace(self, deadline=deadline)

    def with_grace(self) -> Run:
        """For a step that should have a moment, even if all the time is used."""
        return self if self.deadline is None else self.until(max(self.deadline, time.monotonic() + GRACE))

    def try_reading(self, read: Callable[[float | None], object]) -> None:
        """So that bad input is refused however short the time. `read` must keep the deadline that it gets."""
        if self.deadline is not None:
            with suppress(TimeUp):
                read(self.with_grace().deadline)

    def showing(self) -> AbstractContextManager[Show]:
        """The progress line, for a caller with several steps or with news of its own."""
        advice = f"{option('time_limit', None)} sets a limit" if self.deadline is None else ""
        return progress_line(self.progress, advice)

    def collect(self, task: Task[T], *arguments: object) -> Finished[list[T]]:
        """All the results that the task gets to."""
        results: list[T] = []
        return Finished(results, self._until_stopped(task, arguments, results.append))

    def latest(self, task: Task[T], *arguments: object, start: T) -> Finished[T]:
        """For a task whose results each improve on the one before: the last that it gets to, or else `start`."""
        results = deque([start], maxlen=1)
        unsettled = self._until_stopped(task, arguments, results.append)
        return Finished(results[0], unsettled)

    def call(self, function: Callable[..., T], *arguments: object) -> T:
        """For a function of which no part is worth having. A stop is raised."""
        results: list[T] = []
        self._carry_out(_once, (function, *arguments), results.append)
        return results[0]

    def _until_stopped(self, task: Task[T], arguments: tuple[object, ...], keep: Callable[[T], None]) -> str | None:
        try:
            self._carry_out(task, arguments, keep)
        except STOPS as stop:
            return why_stopped(stop)
        return None

    def _carry_out(self, task: Task[T], arguments: tuple[object, ...], keep: Callable[[T], None]) -> None:
        with self.showing() as show:

            def take(item: T | Progress) -> None:
                show(item) if isinstance(item, Progress) else keep(item)

            if self.deadline is None:
                for item in task(*arguments):
                    take(item)
            else:
                _in_a_worker(task, arguments, self.deadline, take)


def _once(function: Callable[..., T], *arguments: object) -> Iterator[T]:
    yield function(*arguments)


def _in_the_callers_terms(is_command: bool, task: Task[T], *arguments: object) -> Iterator[T | Progress]:
    with command_line() if is_command else nullcontext():
        yield from task(*arguments)


def _in_a_worker(task: Task[T], arguments: tuple[object, ...], deadline: float, take: Callable[[Any], None]) -> None:
    from .messages import Call, Order, Reply, packed  # a run without a limit starts sooner without these
    from .process import Worker

    order = Order(packed(Call(_in_the_callers_terms, (on_command_line(), task, *arguments), streams=True), deadline))
    ending: SimpleQueue[Reply] = SimpleQueue()
    failures: list[Exception] = []  # to read a result; none after it counts, or there would be a gap

    def deliver(reply: Reply) -> None:
        """This runs in a thread, which Ctrl-C does not reach. So every result that was sent is taken, in order."""
        if reply.is_last:
            ending.put(reply)
        elif reply.kind == "item" and not failures:
            try:
                take(reply.opened())
            except Exception as error:
                failures.append(error)
                ending.put(Reply("done"))

    with closing(Worker()) as worker:
        worker.start(order, deliver)
        last = next_before(ending, deadline) or Reply("time up")
    if stop := failures[0] if failures else last.opened():
        raise stop

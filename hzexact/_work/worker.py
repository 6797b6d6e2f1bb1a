"""Deadlines, and one call under a hard time limit."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, suppress
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

from .._arguments import as_seconds
from .messages import Call, Order, Reply, TimeUp, packed
from .process import Worker

__all__ = ["TICK", "TimeUp", "deadline_after", "limit_for", "next_before", "seconds_left", "stream", "timed"]

T = TypeVar("T")

TICK = 0.1  # seconds of waiting at a time, since on Windows Ctrl-C does not end a wait


def deadline_after(seconds: float | None) -> float | None:
    seconds = as_seconds(seconds)
    return None if seconds is None else time.monotonic() + min(seconds, threading.TIMEOUT_MAX)


def seconds_left(deadline: float | None) -> float | None:
    return None if deadline is None else max(deadline - time.monotonic(), 0.0)


def limit_for(deadline: float | None) -> float | None:
    """As the time limit of a next step, which must be positive. It raises TimeUp if no time is left."""
    left = seconds_left(deadline)
    if left == 0:
        raise TimeUp
    return left


def next_before(inbox: SimpleQueue[T], deadline: float | None) -> T | None:
    """The next message, or None if the deadline comes first."""
    while True:
        left = seconds_left(deadline)
        with suppress(Empty):
            return inbox.get(timeout=TICK if left is None else min(left, TICK))
        if left == 0:
            return None


def stream(task: Callable[..., Iterable[T]], arguments: tuple[Any, ...], time_limit: float | None) -> Iterator[T]:
    """What `task(*arguments)` yields. With a time limit it runs in a worker, and TimeUp ends it."""
    deadline = deadline_after(time_limit)
    if deadline is None:
        yield from task(*arguments)
        return
    order = Order(packed(Call(task, arguments, streams=True)))
    inbox: SimpleQueue[Reply] = SimpleQueue()
    with closing(Worker()) as worker:
        worker.start(order, inbox.put)
        while not (reply := next_before(inbox, deadline) or Reply("time up")).is_last:
            if reply.kind == "item":
                yield reply.opened()
    if stop := reply.opened():
        raise stop


def _once(function: Callable[..., T], *arguments: object) -> Iterator[T]:
    yield function(*arguments)


def timed(time_limit: float | None, function: Callable[..., T], *arguments: object) -> T:
    """The call. With a limit it runs in a process that is ended then, with NotSettled."""
    results: list[T] = list(stream(_once, (function, *arguments), time_limit))
    return results[0]

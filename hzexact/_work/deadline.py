"""Deadlines, on the monotonic clock. None is no deadline."""

from __future__ import annotations

import threading
import time
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import TypeVar

from .._arguments import as_seconds
from .._errors import NotSettled

T = TypeVar("T")

TICK = 0.1  # seconds of waiting at a time, since on Windows Ctrl-C does not end a wait


class TimeUp(NotSettled):
    """The time limit was reached."""

    def __init__(self, message: str = "the time limit was reached") -> None:
        super().__init__(message)


def deadline_after(seconds: float | None) -> float | None:
    seconds = as_seconds(seconds)
    return None if seconds is None else time.monotonic() + min(seconds, threading.TIMEOUT_MAX)


def seconds_left(deadline: float | None) -> float | None:
    return None if deadline is None else max(deadline - time.monotonic(), 0.0)


def has_passed(deadline: float | None) -> bool:
    return deadline is not None and time.monotonic() >= deadline


def next_before(inbox: SimpleQueue[T], deadline: float | None) -> T | None:
    """The next message, or None if the deadline comes first."""
    while True:
        left = seconds_left(deadline)
        with suppress(Empty):
            return inbox.get(timeout=TICK if left is None else min(left, TICK))
        if left == 0:
            return None

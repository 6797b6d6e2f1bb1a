"""The line on standard error that shows a long run to be alive, and how far it is.

There is one such line, however many calls are nested. A thread draws it, so it moves even while a step has nothing
to tell. That thread rests while anything else is printed, and while a worker is forked.
"""

from __future__ import annotations

import atexit
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

from .._arguments import as_flag

_DELAY = 0.5  # seconds; a shorter run shows nothing
_REDRAW = 0.2  # seconds
_ADVICE_AFTER = 2.0  # seconds


class Progress(NamedTuple):
    """A rough share of the work that is done, or None if there is no telling; and what is being done."""

    share: float | None
    remark: str = ""
    word: str = "done"


Show = Callable[[Progress], None]


class _Line:
    def __init__(self, advice: str) -> None:
        self.progress = Progress(None)
        self._advice = advice
        self._since = time.monotonic()
        self._due = self._since + _DELAY  # the next drawing; a rest does not put it off
        self._thread: threading.Thread | None = None
        self._rest = threading.Event()
        self._bar: Any = None

    def start(self) -> None:
        self._rest = threading.Event()
        self._thread = threading.Thread(target=self._draw, args=(self._rest,), daemon=True)
        self._thread.start()

    def stop(self, wipe: bool = True) -> None:
        self._rest.set()
        if self._thread and self._thread.is_alive():
            self._thread.join()
        if wipe and self._bar is not None:
            bar, self._bar = self._bar, None
            with suppress(OSError, ValueError):
                bar.close()

    def _layout(self, elapsed: str, seconds: float) -> tuple[str, str]:
        """tqdm's format, and the remarks that follow it."""
        share, remark, word = self.progress
        remarks = ", ".join(filter(None, (remark, self._advice if seconds > _ADVICE_AFTER else "")))
        if share is None:
            return f"working {elapsed}{{postfix}}", remarks
        return f"{{percentage:5.1f}}% {word} |{{bar}}| {elapsed}{{postfix}}", remarks

    def _draw(self, rest: threading.Event) -> None:
        with suppress(OSError, ValueError):  # standard error may be closed
            while self._due <= time.monotonic() or not rest.wait(self._due - time.monotonic()):
                bar = self._bar = _bar() if self._bar is None else self._bar
                seconds = time.monotonic() - self._since
                bar.bar_format, bar.postfix = self._layout(bar.format_interval(seconds), seconds)
                bar.n = min(max(self.progress.share or 0.0, 0.0), 1.0)
                bar.refresh()
                self._due = time.monotonic() + _REDRAW


def _bar() -> Any:
    from tqdm import tqdm  # most runs end before they need it

    class Bar(tqdm):  # type: ignore[type-arg]
        monitor_interval = 0  # tqdm would leave a thread running

    Bar.set_lock(threading.RLock())  # its own lock would fix multiprocessing's start method for good
    return Bar(total=1.0, bar_format="working", leave=False, dynamic_ncols=True)


_lock = threading.RLock()
_line: _Line | None = None
_is_worker = False


def as_progress(progress: object) -> bool | None:
    return None if progress is None else as_flag(progress, "progress")


def _on_a_terminal() -> bool:
    with suppress(AttributeError, ValueError):  # absent or closed
        return sys.stderr.isatty()
    return False


@contextmanager
def progress_line(wanted: bool | None, advice: str = "") -> Iterator[Show]:
    """Gives the function that shows progress. If `wanted` is None, it shows on a terminal only."""
    global _line
    if _is_worker or not (_on_a_terminal() if wanted is None else wanted):
        yield lambda progress: None
        return
    with _lock:
        is_outermost = _line is None
        line = _line = _line or _Line(advice)
    before = line.progress
    try:
        if is_outermost:
            with _lock:
                line.start()
        yield lambda progress: setattr(line, "progress", progress)
    finally:
        line.progress = before
        if is_outermost:
            _end_line()


@atexit.register  # a census that is left half read still has its line
def _end_line() -> None:
    global _line
    with _lock:
        line, _line = _line, None
        if line:
            line.stop()


@contextmanager
def resting(wipe: bool = True) -> Iterator[None]:
    """Inside, the line has no thread. To print, it must be wiped too."""
    global _line
    with _lock:
        line, _line = _line, None
        try:
            if line:
                line.stop(wipe)
            yield
        finally:
            _line = line
            if line:
                line.start()


def leave_to_parent() -> None:
    """For a worker, which shares its parent's terminal."""
    global _is_worker
    _is_worker = True


def _forget() -> None:
    global _line, _lock
    _line, _lock = None, threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget)

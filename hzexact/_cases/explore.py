"""Walking the tree of cases in short slices, so that the walk can be shared out, stopped and taken up again.

A node is named by the moves that lead to it, and depends on nothing else. So the leaves are the same however
the work is divided.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import NamedTuple

from .._errors import NotSettled
from .._work.pool import Pool, Task
from .leaves import parts_of
from .merged import Merged
from .part import Part
from .tree import Case, Move, Node

Path = tuple[Move, ...]

_FIRST_SLICE, _LONGEST_SLICE = 0.005, 0.5  # seconds
_SLICES_SO_FAR = 15  # a slice lasts this part of the time gone, so that a short search is shared out too
_CASES_KEPT = 1000


class _Slice(NamedTuple):
    unvisited: list[Path]
    found: dict[Case, list[Part]]
    nodes: int


class _Walker:
    """It keeps the nodes above those that it has left open, since those are likely to come back to it."""

    def __init__(self, merged: Merged) -> None:
        self.merged = merged
        self._known: dict[Path, Node | None] = {}
        self._parts_of = lru_cache(maxsize=_CASES_KEPT)(partial(parts_of, merged))  # several leaves may be one case

    def _node(self, path: Path) -> Node | None:
        if path not in self._known:
            if path:
                parent = self._node(path[:-1])
                self._known[path] = None if parent is None else parent.child(path[-1])
            else:
                self._known[path] = Node.root(self.merged)
        return self._known[path]

    def walk(self, stack: list[Path], seconds: float) -> _Slice:
        stack, path = list(stack), stack[-1]
        self._node(path[:-1])  # retracing steps is not progress, so the clock starts after it
        found: dict[Case, list[Part]] = {}
        nodes, end = 0, time.monotonic() + seconds
        while stack and (not nodes or time.monotonic() < end):
            nodes += 1
            path = stack.pop()
            node = self._node(path)
            outcome = None if node is None else node.branch()
            if isinstance(outcome, tuple):
                stack += [(*path, move) for move in reversed(outcome)]
            elif outcome is not None:
                found[outcome] = self._parts_of(outcome)
        above = {own[:depth] for own in stack or [path] for depth in range(len(own))}
        self._known = {own: node for own, node in self._known.items() if own in above}
        return _Slice(stack, {case: parts for case, parts in found.items() if parts}, nodes)


_this_thread = threading.local()


def _walk(merged: Merged, stack: list[Path], seconds: float) -> _Slice:
    """A task. A worker keeps its walker from one task to the next."""
    walker = getattr(_this_thread, "walker", None)
    if walker is None or walker.merged != merged:
        walker = _this_thread.walker = _Walker(merged)
    return walker.walk(stack, seconds)


@dataclass
class Search:
    """What is done and what is left. Each stack of `waiting` and `running` is a list of unvisited nodes."""

    merged: Merged
    waiting: list[list[Path]] = field(default_factory=lambda: [[()]])
    running: dict[Task, list[Path]] = field(default_factory=dict)
    found: dict[Case, list[Part]] = field(default_factory=dict)
    nodes: int = 0
    started: float = field(default_factory=time.monotonic)

    @property
    def open(self) -> list[Path]:
        return [path for stack in (*self.waiting, *self.running.values()) for path in stack]

    @property
    def still_open(self) -> float:
        """The share of the tree that is not done, if each branch halves it."""
        return sum(0.5 ** len(path) for path in self.open)

    @property
    def parts(self) -> list[Part]:
        return [part for parts in self.found.values() for part in parts]

    def _share_out(self, pool: Pool, deadline: float | None) -> None:
        while self.waiting and pool.room:
            stack = self.waiting[-1]
            # The shallowest node is the most work and the quickest to reach. Keep one ready for an idle worker.
            if pool.room >= len(self.waiting) and len(stack) > 1:
                self.waiting[-1:] = stack[:1], stack[1:]
                continue
            seconds = min(_LONGEST_SLICE, _FIRST_SLICE + (time.monotonic() - self.started) / _SLICES_SO_FAR)
            task = Task(_walk, (self.merged, stack, seconds))
            pool.submit(task, deadline)
            self.running[task] = stack
            self.waiting.pop()

    def run(self, pool: Pool, deadline: float | None, after_slice: Callable[[], None] = lambda: None) -> None:
        """However this ends, every equilibrium is in `found` or under a node that is `open`. It may be called again."""
        try:
            while self.waiting or self.running:
                self._share_out(pool, deadline)
                task, result = pool.finished(deadline)
                if isinstance(result, NotSettled):
                    raise result
                self.found.update(result.found)
                if result.unvisited:
                    self.waiting.append(result.unvisited)
                del self.running[task]
                self.nodes += result.nodes
                after_slice()
        finally:
            vars(_this_thread).clear()

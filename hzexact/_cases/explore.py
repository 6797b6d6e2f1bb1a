"""Walking the tree of cases in short slices, so that the walk can be shared out, stopped and taken up again.

A node is named by the moves that lead to it, and depends on nothing else. So the leaves are the same however
the work is divided.
"""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache

from .._errors import NotSettled
from .._work.pool import Pool, Task
from .merged import Merged
from .piece import Piece
from .region import regions
from .search import Case, Move, Node
from .split import pieces

Path = tuple[Move, ...]

_SLICE = 0.2  # seconds, at most; early ones are shorter, so that a short search is shared out too


@dataclass
class Search:
    """What is done and what is left. Each stack of `waiting` and `running` is a list of unvisited nodes."""

    merged: Merged
    waiting: list[list[Path]] = field(default_factory=lambda: [[()]])
    running: dict[Task, list[Path]] = field(default_factory=dict)
    found: dict[Case, list[Piece]] = field(default_factory=dict)
    nodes: int = 0

    @property
    def open(self) -> list[Path]:
        return [path for stack in (*self.waiting, *self.running.values()) for path in stack]

    @property
    def closed(self) -> float:
        """The share of the tree that is done, if each branch halves it."""
        return 1 - sum(0.5 ** len(path) for path in self.open)

    def pieces(self) -> list[Piece]:
        order = sorted(self.found, key=lambda case: (sorted(case.spending), sorted(case.support)))
        return [piece for case in order for piece in self.found[case]]

    def run(self, pool: Pool, deadline: float | None, after_slice: Callable[[], None]) -> None:
        """However this ends, every equilibrium is in `found` or under a node that is `open`."""
        start = time.monotonic()
        while self.waiting or self.running:
            while self.waiting and (room := pool.room):
                stack = self.waiting[-1]
                # The shallowest node is the most work and the quickest to reach. Keep one ready for an idle worker.
                if room >= len(self.waiting) and len(stack) > 1:
                    self.waiting[-1:] = stack[:1], stack[1:]
                    continue
                seconds = min(_SLICE, 0.005 + (time.monotonic() - start) / 15)
                self.running[task := Task(_walk, (self.merged, stack, seconds))] = stack
                self.waiting.pop()
                pool.submit(task)
            task, result = pool.finished(deadline)
            if isinstance(result, NotSettled):
                raise result
            rest, found, nodes = result
            self.found.update(found)
            self.waiting += [rest] if rest else []
            del self.running[task]
            self.nodes += nodes
            after_slice()


@lru_cache(maxsize=1)
def _remembered(merged: Merged) -> dict[Path, Node | None]:
    """The nodes above those that this process left open, which are likely to come back to it."""
    return {}


def _walk(merged: Merged, stack: list[Path], seconds: float) -> tuple[list[Path], dict[Case, list[Piece]], int]:
    known, stack = _remembered(merged).copy(), list(stack)

    def visit(path: Path) -> tuple[Move, Move] | Case | None:
        if path and path[:-1] not in known:
            visit(path[:-1])
        node = Node.root(merged) if not path else (parent := known[path[:-1]]) and parent.child(path[-1])
        known[path] = node
        return node.branch() if node else None

    if stack[-1] and stack[-1][:-1] not in known:
        visit(stack[-1][:-1])  # retracing steps is not progress, so the clock starts after it
    found, nodes, end = {}, 0, time.monotonic() + seconds
    while stack and (not nodes or time.monotonic() < end):
        nodes += 1
        outcome = visit(path := stack.pop())
        if isinstance(outcome, tuple):
            stack += [(*path, move) for move in reversed(outcome)]
        elif outcome and outcome not in found:
            found[outcome] = [piece for region in regions(merged, outcome) for piece in pieces(region)]
    kept = _remembered(merged)
    kept.clear()
    above = {path[:depth] for path in stack or [path] for depth in range(len(path))}
    kept.update({path: known[path] for path in above if path in known})
    return stack, {case: own for case, own in found.items() if own}, nodes

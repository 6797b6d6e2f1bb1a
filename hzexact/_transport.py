"""Whole-number matrices with given row and column sums, and bounds on each entry.

Such a matrix is a flow from rows to columns. So if a fractional one exists then a whole one does, and augmenting
paths find it.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from itertools import pairwise


class Transport:
    """A matrix, at first 0, that `balance` moves towards the given sums. Only entries with room can change."""

    def __init__(self, rows: Sequence[int], columns: Sequence[int]) -> None:
        self.entries: list[dict[int, int]] = [{} for _ in rows]
        self._excess = [*rows, *(-amount for amount in columns)]  # rows, then columns: what is yet to be sent on
        self._room: list[dict[int, int]] = [{} for _ in self._excess]

    def set(self, i: int, j: int, amount: int, down: int = 0, up: int = 0) -> None:
        """Set an entry, and how far it may move from there."""
        column = len(self.entries) + j
        change, self.entries[i][j] = amount - self.entries[i].get(j, 0), amount
        self._excess[i] -= change
        self._excess[column] += change
        self._leave(i, column, up)
        self._leave(column, i, down)

    def _leave(self, start: int, end: int, room: int) -> None:
        if room:
            self._room[start][end] = room
        else:
            self._room[start].pop(end, None)

    def balance(self) -> bool:
        """Meet the sums as far as the bounds allow, and say whether they are all met. This is Dinitz's method."""
        moved = True
        while moved:
            sources = [node for node, excess in enumerate(self._excess) if excess > 0]
            onward, moved = self._layers(sources), False
            for source in sources:
                path = [source]
                while path and self._excess[source]:
                    node = path[-1]
                    if self._excess[node] < 0:
                        self._send(path)
                        path, moved = [source], True
                    elif not onward[node]:
                        path.pop()
                        if path:
                            onward[path[-1]].pop()
                    elif onward[node][-1] in self._room[node]:
                        path.append(onward[node][-1])
                    else:
                        onward[node].pop()
        return not any(self._excess)

    def _layers(self, sources: list[int]) -> dict[int, list[int]]:
        """For each node, its arcs that lead one step further from the sources. The first to be opened is last."""
        depth, onward, queue = dict.fromkeys(sources, 0), {}, deque(sources)
        while queue:
            node = queue.popleft()
            fresh = [end for end in self._room[node] if end not in depth]
            depth.update(dict.fromkeys(fresh, depth[node] + 1))
            queue += fresh
            onward[node] = [end for end in reversed(self._room[node]) if depth[end] > depth[node]]
        return onward

    def _send(self, path: list[int]) -> None:
        arcs = list(pairwise(path))
        amount = min(self._excess[path[0]], -self._excess[path[-1]], *(self._room[a][b] for a, b in arcs))
        self._excess[path[0]] -= amount
        self._excess[path[-1]] += amount
        for a, b in arcs:
            self._leave(a, b, self._room[a][b] - amount)
            self._leave(b, a, self._room[b].get(a, 0) + amount)
            if a < b:  # from a row to a column
                self.entries[a][b - len(self.entries)] += amount
            else:
                self.entries[b][a - len(self.entries)] -= amount

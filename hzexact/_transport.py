"""Whole-number matrices with given row and column sums, and bounds on each entry.

Such a matrix is a flow from rows to columns. So if a fractional one exists then a whole one does, and augmenting
paths find it.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence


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
        """Meet the sums as far as the bounds allow, and say whether they are all met."""
        for source in range(len(self._excess)):
            while self._excess[source] > 0 and (path := self._path(source)):
                sink = path[0][1]
                amount = min(self._excess[source], -self._excess[sink], *(self._room[a][b] for a, b in path))
                self._excess[source] -= amount
                self._excess[sink] += amount
                for a, b in path:
                    self._leave(a, b, self._room[a][b] - amount)
                    self._leave(b, a, self._room[b].get(a, 0) + amount)
                    self.entries[min(a, b)][max(a, b) - len(self.entries)] += amount if a < b else -amount
        return not any(self._excess)

    def _path(self, source: int) -> list[tuple[int, int]]:
        """A shortest path to a node that lacks something, last arc first."""
        parents, queue = {source: source}, deque([source])
        while queue:
            node = queue.popleft()
            for following in self._room[node]:
                if following in parents:
                    continue
                parents[following] = node
                queue.append(following)
                if self._excess[following] < 0:
                    path = []
                    while following != source:
                        path.append((parents[following], following))
                        following = parents[following]
                    return path
        return []

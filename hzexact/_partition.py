"""Union-find: which items are joined by a chain of links."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Generic, TypeVar

T = TypeVar("T", bound=Hashable)


class Partition(Generic[T]):
    """Each item starts in a group of its own."""

    def __init__(self, items: Iterable[T]) -> None:
        self._parent = {item: item for item in items}

    def _leader(self, item: T) -> T:
        parent = self._parent
        while parent[item] != item:
            parent[item] = parent[parent[item]]
            item = parent[item]
        return item

    def link(self, first: T, second: T) -> None:
        self._parent[self._leader(second)] = self._leader(first)

    def linked(self, first: T, second: T) -> bool:
        return self._leader(first) == self._leader(second)

    def groups(self) -> list[list[T]]:
        """The groups, and the items in each, are in the order in which the items were given."""
        by_leader: dict[T, list[T]] = {}
        for item in self._parent:
            by_leader.setdefault(self._leader(item), []).append(item)
        return list(by_leader.values())

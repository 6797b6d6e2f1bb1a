"""All the markets of one size over a set of utilities, up to symmetry.

Two markets are alike if they differ by the order of rows or columns, or by shifting and scaling a row. The one
that is listed is the least in dictionary order. Its first rows are then least too, so the listing can prune.
"""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache, cached_property
from itertools import permutations, product
from math import factorial
from typing import TypeVar

from .._arguments import option
from .._errors import InputError

T = TypeVar("T")
Row = tuple[Fraction, ...]
Seed = int | float | str | bytes | bytearray | None

_MOST_ENTRIES = 3_000_000  # in the table of what each order of the columns does to each row
_MOST_GOODS = 6  # for which a sample tries every order of the columns
_MISSES, _MISSES_PER_MARKET = 1000, 100  # draws in a row of known markets, after which a sample is taken to have all


class Markets:
    def __init__(self, agents: int, goods: int, values: Sequence[Fraction]) -> None:
        self.agents, self.goods, self.values = agents, goods, sorted(set(values))

    def _stands_for_its_kind(self, row: Row) -> bool:
        """Of the rows that differ by shift and scale, the widest, and of those the lowest."""
        low, high, known = min(row), max(row), set(self.values)
        if low == high:
            return low == self.values[0]
        shape = [(u - low) / (high - low) for u in row]
        for start, end in product(known, repeat=2):
            width = end - start
            is_better = width > high - low or (width == high - low and start < low)
            if is_better and all(start + t * width in known for t in shape):
                return False
        return True

    @cached_property
    def _rows(self) -> list[Row]:
        if len(self.values) ** self.goods * factorial(self.goods) > _MOST_ENTRIES:
            raise InputError(f"there are too many such markets to list them all; take a {option('sample', None)}")
        return list(filter(self._stands_for_its_kind, product(self.values, repeat=self.goods)))

    @cached_property
    def _images(self) -> list[list[int]]:
        """For each order of the columns, the number of the row that each row becomes."""
        number = {row: k for k, row in enumerate(self._rows)}
        orders = permutations(range(self.goods))
        return [[number[_reordered(row, order)] for row in self._rows] for order in orders]

    def __iter__(self) -> Iterator[list[Row]]:
        def extend(chosen: list[int]) -> Iterator[list[Row]]:
            if len(chosen) == self.agents:
                yield [self._rows[k] for k in chosen]
                return
            for k in range(chosen[-1] if chosen else 0, len(self._rows)):
                longer = [*chosen, k]
                if all(sorted([image[r] for r in longer]) >= longer for image in self._images):
                    yield from extend(longer)

        return extend([])

    def count(self) -> int:
        """By Burnside's lemma: the mean, over orders of the columns, of the multisets of rows that each fixes."""
        return sum(_fixed_multisets(image, self.agents) for image in self._images) // len(self._images)

    def sample(self, size: int, seed: Seed) -> Iterator[list[Row]]:
        """Different markets, whose rows are drawn evenly from the kinds of row. It ends early if they run out."""
        draw = random.Random(seed).random  # the one method that is the same in every Python
        orders = list(permutations(range(self.goods))) if self.goods <= _MOST_GOODS else [tuple(range(self.goods))]

        def utilities(ranks: tuple[int, ...]) -> Row:
            return tuple(self.values[k] for k in ranks)

        stands = cache(lambda ranks: self._stands_for_its_kind(utilities(ranks)))

        def random_row() -> tuple[int, ...]:
            while True:
                ranks = tuple(int(draw() * len(self.values)) for _ in range(self.goods))
                if stands(ranks):
                    return ranks

        seen: set[tuple[tuple[int, ...], ...]] = set()
        misses = 0
        while len(seen) < size and misses < _MISSES + _MISSES_PER_MARKET * len(seen):
            rows = [random_row() for _ in range(self.agents)]
            least = tuple(min(sorted(_reordered(row, order) for row in rows) for order in orders))
            if least in seen:
                misses += 1
            else:
                misses = 0
                seen.add(least)
                yield [utilities(row) for row in least]


def _reordered(row: Sequence[T], order: Sequence[int]) -> tuple[T, ...]:
    return tuple([row[j] for j in order])


def _fixed_multisets(image: list[int], size: int) -> int:
    """How many multisets of this size a permutation fixes. They are those made of whole cycles."""
    ways = [1] + [0] * size  # to make each size from the cycles so far
    unseen = set(image)
    while unseen:
        length, row = 1, image[unseen.pop()]
        while row in unseen:
            unseen.remove(row)
            length, row = length + 1, image[row]
        for total in range(length, size + 1):
            ways[total] += ways[total - length]
    return ways[size]

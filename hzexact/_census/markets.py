"""All the markets of one size over a set of utilities, up to symmetry.

Two markets are alike if they differ by the order of rows or columns, or by shifting and scaling a row. The one
that is listed is the least in dictionary order. Its first rows are then least too, so the listing can prune.
"""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache, cached_property
from itertools import permutations, product
from math import comb, factorial

from .._errors import InputError

Row = tuple[Fraction, ...]

_MOST_ENTRIES = 3_000_000  # in the table of what each order of the columns does to each row
_MOST_GOODS = 6  # for which a sample tries every order of the columns


class Markets:
    def __init__(self, agents: int, goods: int, values: Sequence[Fraction]) -> None:
        self.agents, self.goods, self.values = agents, goods, sorted(set(values))

    def _stands_for_its_kind(self, row: Row) -> bool:
        """Of the rows that differ by shift and scale, the widest, and of those the lowest."""
        low, high, known = min(row), max(row), set(self.values)
        if low == high:
            return low == self.values[0]
        shape = [(u - low) / (high - low) for u in row]
        better = ((a, b) for a in known for b in known if (b - a, -a) > (high - low, -low))
        return not any(all(a + t * (b - a) in known for t in shape) for a, b in better)

    @cached_property
    def _rows(self) -> list[Row]:
        if len(self.values) ** self.goods * factorial(self.goods) > _MOST_ENTRIES:
            raise InputError("there are too many such markets to list them all; take a --sample")
        return list(filter(self._stands_for_its_kind, product(self.values, repeat=self.goods)))

    @cached_property
    def _images(self) -> list[list[int]]:
        number = {row: k for k, row in enumerate(self._rows)}
        return [
            [number[tuple(row[j] for j in order)] for row in self._rows] for order in permutations(range(self.goods))
        ]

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
        total = 0
        for image in self._images:
            lengths: Counter[int] = Counter()
            for start in range(len(image)):
                length, row = 1, image[start]
                while row != start:
                    length, row = length + 1, image[row]
                lengths[length] += 1
            ways = [1] + [0] * self.agents
            for length, rows in lengths.items():
                cycles = rows // length
                ways = [
                    sum(ways[size - k * length] * comb(cycles + k - 1, k) for k in range(size // length + 1))
                    for size in range(self.agents + 1)
                ]
            total += ways[-1]
        return total // len(self._images)

    def sample(self, size: int, seed: int) -> Iterator[list[Row]]:
        """Different markets, whose rows are drawn evenly from the kinds of row. It ends early if they run out."""
        rng, misses = random.Random(seed), 0
        stands = cache(lambda row: self._stands_for_its_kind(tuple(self.values[k] for k in row)))
        seen: set[tuple[Row, ...]] = set()
        orders = list(permutations(range(self.goods))) if self.goods <= _MOST_GOODS else [tuple(range(self.goods))]
        while len(seen) < size and misses < 1000 + 100 * len(seen):
            rows: list[list[int]] = []
            while len(rows) < self.agents:
                row = [int(rng.random() * len(self.values)) for _ in range(self.goods)]  # the same in every Python
                rows += [row] * stands(tuple(row))
            least = min(sorted([row[j] for j in order] for row in rows) for order in orders)
            market = tuple(tuple(self.values[k] for k in row) for row in least)
            misses = misses + 1 if market in seen else 0
            if not misses:
                seen.add(market)
                yield list(market)

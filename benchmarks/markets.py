"""Seeded random markets, for benchmarks and tests."""

from __future__ import annotations

import random
from collections.abc import Callable
from itertools import pairwise

from hzexact import Market


def _sizes(rng: random.Random, count: int, total: int) -> list[int]:
    cuts = [0, *sorted(rng.sample(range(1, total), count - 1)), total]
    return [high - low for low, high in pairwise(cuts)]


def no_ties(size: int, seed: int) -> Market:
    """No agent values two goods alike. On even seeds the agents half agree on what is good, which is harder."""
    rng = random.Random(f"no ties {size} {seed}")
    quality = [rng.randrange(51) * (seed % 2 == 0) for _ in range(size)]
    rows: list[list[int]] = []
    while len(rows) < size:
        row = [q + rng.randrange(100 if seed % 2 else 50) for q in quality]
        rows += [row] * (len(set(row)) == size)
    return Market(rows)


def two_valued(size: int, seed: int) -> Market:
    rng = random.Random(f"two-valued {size} {seed}")
    return Market([[rng.randrange(2) for _ in range(size)] for _ in range(size)])


def three_valued(size: int, seed: int) -> Market:
    rng = random.Random(f"three-valued {size} {seed}")
    return Market([[rng.randrange(3) for _ in range(size)] for _ in range(size)])


def grouped(size: int, seed: int, goods: int | None = None, values: int = 6) -> Market:
    rng, m = random.Random(f"grouped {size} {seed}"), goods or size
    total = 2 * max(size, m)
    rows = [[rng.randrange(values) for _ in range(m)] for _ in range(size)]
    return Market(rows, _sizes(rng, size, total), _sizes(rng, m, total))


def with_ties(seed: int) -> Market:
    """Up to 4x4, over two to six values; half of them have groups."""
    rng = random.Random(f"ties {seed}")
    values = rng.choice([2, 3, 3, 4, 5, 6])
    if seed % 2:
        return grouped(rng.randint(2, 4), seed, rng.randint(3, 4), values)
    size = rng.choice([3, 4])
    return Market([[rng.randrange(values) for _ in range(size)] for _ in range(size)])


FAMILIES: dict[str, Callable[[int, int], Market]] = {
    "no-ties": no_ties,
    "two-valued": two_valued,
    "three-valued": three_valued,
    "grouped": grouped,
}

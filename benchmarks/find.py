"""How far `find` reaches, on seeded markets. Times are processor seconds, and every answer is verified again.

python -m benchmarks.find [--seed S] PART[:COUNT] ...

The parts are 100, 150, 300, 500, 1000, three-values, threshold, sizes, agents, exact, twenty and two-valued.
COUNT is the number of markets in each row of that part.
"""

from __future__ import annotations

import argparse
import random
import sys
import time
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from statistics import median
from typing import NamedTuple

from hzexact import Market, NotSettled, find, verify
from hzexact.reductions import threshold_market

from .reductions import random_game

KINDS = ("no ties", "ties", "common values", "common values, ties", "groups", "0 to 1,000")
EPS = Fraction(1, 10**9)


def market(kind: str, n: int, m: int, seed: int) -> Market:
    draw = random.Random(f"{kind} {n} {m} {seed}")
    quality = [draw.random() for _ in range(m)]
    row: Callable[[], list[int]] = {
        "no ties": lambda: draw.sample(range(max(100, 10 * m)), m),
        "ties": lambda: [draw.randrange(max(5, m // 2)) for _ in quality],
        "common values": lambda: [int(100 * q) + draw.randrange(50) for q in quality],
        "common values, ties": lambda: [int(5 * q) + draw.randrange(3) for q in quality],
        "groups": lambda: [draw.randrange(100) for _ in quality],
        "0 to 1,000": lambda: [draw.randint(0, 1000) for _ in quality],
        "two-valued": lambda: [int(draw.random() < q**4 / (1 + seed % 4)) for q in quality],
    }[kind]
    demands, supplies = ([draw.randint(1, 20) if kind == "groups" else 1 for _ in range(k)] for k in (n, m))
    return Market([row() for _ in demands], demands, [Fraction(s * sum(demands), sum(supplies)) for s in supplies])


def three_values(nodes: int, seed: int) -> Market:
    """Utilities 0, 1/2 and 1, and sizes from 32 to 10^16: five goods and groups for a node, and a group for an edge."""
    draw, half = random.Random(f"three values {nodes} {seed}"), Fraction(1, 2)
    groups: list[tuple[int, dict[int, Fraction | int]]] = []
    supplies = []
    for node in range(nodes):
        low, middle, high, first, second = range(5 * node, 5 * node + 5)
        supplies += [336448, 55968, 32, 3520070184960000, 250881914880000]
        groups += [
            (254, {low: half, middle: 1}),
            (111872, {middle: half, high: 1, second: half}),
            (1569665, {low: half, middle: 1, first: 1}),
            (7040093279940000, {first: 1}),
            (501762711030000, {second: 1}),
        ]
    # Even seeds give cycles. On odd seeds a node may be the head of several edges, or of none.
    heads = draw.choices(range(nodes), k=nodes) if seed % 2 else draw.sample(range(nodes), nodes)
    groups += [(336384, {5 * tail: half, 5 * head + 2: 1}) for tail, head in enumerate(heads)]
    demands = [size for size, _ in groups]
    supplies.append(sum(demands) - sum(supplies))
    return Market([[likes.get(j, 0) for j in range(len(supplies))] for _, likes in groups], demands, supplies)


def threshold(m: int, seed: int) -> Market:
    """M_H for a game of two, three or four nodes."""
    return threshold_market(random_game(4 - seed % 3, random.Random(f"threshold {m} {seed}")), m)


def many_scales(seed: int) -> Market:
    """15x15, with sizes from 1 to 10^30. On odd seeds the supplies are the demands in another order."""
    draw = random.Random(f"many scales {seed}")
    demands, supplies = ([1, 10**30, *(draw.randint(1, 10 ** draw.randint(1, 30)) for _ in range(13))] for _ in "ds")
    if seed % 2:
        supplies = draw.sample(demands, len(demands))
    lesser = min(demands, supplies, key=sum)
    lesser[1] += abs(sum(demands) - sum(supplies))
    top = draw.choice((3, 10, 100, 1000))
    return Market([[draw.randrange(top) for _ in supplies] for _ in demands], demands, supplies)


class Row(NamedTuple):
    name: str
    market: Callable[[int], Market]
    """From a seed."""
    eps: Callable[[Market], Fraction] = lambda _: EPS


def _kinds(n: int, m: int) -> list[Row]:
    return [Row(f"{n}x{m}, {kind}", partial(market, kind, n, m)) for kind in KINDS]


def _in_turn(n: int) -> list[Row]:
    """One row, in which the kinds take turns."""
    return [Row(f"{n}x{n}, kinds in turn", lambda seed: market(KINDS[seed % len(KINDS)], n, n, seed))]


def _exactly(rows: list[Row]) -> list[Row]:
    return [Row(f"{row.name}, exact", row.market, lambda _: Fraction(0)) for row in rows]


def _fifth_power(given: Market) -> Fraction:
    return Fraction(1) / sum(given.demands) ** 5


PARTS = {  # the rows, and how many markets each has by default
    "100": (_kinds(100, 100), 34),
    "150": (_kinds(150, 150), 9),
    "300": (_in_turn(300), 10),
    "500": (_in_turn(500), 2),
    "1000": (_in_turn(1000), 1),
    "three-values": ([Row(f"three values, {5 * k + 1} goods", partial(three_values, k)) for k in (3, 5, 7, 10)], 10),
    "threshold": ([Row(f"M_H, m = {m}, eps = 1/n^5", partial(threshold, m), _fifth_power) for m in range(4, 9)], 6),
    "sizes": ([Row("15x15, sizes 1 to 10^30", many_scales)], 50),
    "agents": (_kinds(1000, 10) + _kinds(10000, 10), 3),
    "exact": (_exactly(_kinds(10, 10)), 10),
    "twenty": (_exactly(_kinds(20, 20)), 10),
    "two-valued": (_exactly([Row(f"{n}x{n}, two values", partial(market, "two-valued", n, n)) for n in (20, 50)]), 10),
}


def _peak_megabytes() -> str:
    """Of this process so far. So run a part by itself to learn its own."""
    if sys.platform == "win32":
        return "unknown"
    import resource

    return f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == 'darwin' else 2**10):.0f}"


def measure(row: Row, seeds: range) -> None:
    times, certified = {}, 0
    for seed in seeds:
        given = row.market(seed)
        eps, start = row.eps(given), time.process_time()
        try:
            found = find(given, eps=eps)
        except NotSettled:
            found = None
        times[seed] = time.process_time() - start
        if found and verify(given, found.prices, found.allocation, eps=eps, cheapest=True):
            certified += 1
    middle, slowest = median(times.values()), max(times, key=times.__getitem__)
    cells = f"{middle:.2f} | {times[slowest]:.2f} | {times[slowest] / middle:.1f} | {slowest} | {_peak_megabytes()}"
    print(f"| {row.name} | {certified} of {len(seeds)} | {cells} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("--seed", type=int, default=0, help="the first seed")
    parser.add_argument("parts", nargs="+")
    options = parser.parse_args()
    wanted = [part.partition(":") for part in options.parts]
    if not all(name in PARTS and (count or "1").isdigit() for name, _, count in wanted):
        parser.error("no such part")
    find(market("no ties", 3, 3, 0))  # the imports are not timed
    print("| Markets | Certified | Median s | Slowest s | Ratio | Its seed | Peak MB |\n" + "|---" * 7 + "|")
    for name, _, count in wanted:
        rows, default = PARTS[name]
        for row in rows:
            measure(row, range(options.seed, options.seed + int(count or default)))


if __name__ == "__main__":
    main()

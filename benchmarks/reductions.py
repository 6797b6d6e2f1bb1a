"""CPU seconds to solve M_H on seeded games, and the part of that which is the verifier's.

Run it as `python -m benchmarks.reductions [GAMES]`.
"""

from __future__ import annotations

import random
import statistics
import sys
import time
from itertools import permutations

from tabulate import tabulate

from hzexact import verify
from hzexact.reductions import ThresholdGame, solve_threshold

CASES = ((5, 2), (5, 8), (5, 66), (5, 163), (10, 66))  # nodes, m


def random_game(nodes: int, chance: random.Random) -> ThresholdGame:
    """From a few edges to as many as degrees of 3 allow."""
    pairs, wanted = list(permutations(range(nodes), 2)), chance.randint(nodes - 1, 3 * nodes)
    chance.shuffle(pairs)
    edges: list[tuple[int, int]] = []
    for u, v in pairs:
        if len(edges) < wanted and sum(a == u for a, _ in edges) < 3 and sum(b == v for _, b in edges) < 3:
            edges.append((u, v))
    return ThresholdGame(range(nodes), edges)


def main(games: int) -> None:
    rows = []
    for nodes, m in CASES:
        chance, totals, checks, kappas = random.Random(nodes * m), [], [], []
        for _ in range(games):
            start = time.process_time()
            run = solve_threshold(random_game(nodes, chance), m)
            solved, found = time.process_time(), run.equilibrium
            assert verify(found.market, found.prices, found.allocation, eps=found.eps)
            totals.append(solved - start)
            checks.append(time.process_time() - solved)
            kappas.append(float(run.profile.least_kappa))
        rows.append([nodes, m, statistics.median(totals), max(totals), sum(checks) / sum(totals), max(kappas)])
    print(tabulate(rows, ["nodes", "m", "median s", "worst s", "verifier's part", "worst kappa"], floatfmt=".2f"))


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 5)

"""The size of certificates, and the CPU seconds to write and to check them.

python -m benchmarks.certificates sizes [FIRST LAST]    a table, for these numbers of agents (3 to 8)
python -m benchmarks.certificates fresh [START STOP]    an audit of the fresh markets with these numbers (0 to 10000)
"""

from __future__ import annotations

import random
import sys
import time
from collections import Counter, defaultdict
from itertools import product
from typing import NamedTuple

from tabulate import tabulate

from benchmarks.markets import grouped, no_ties, three_valued
from hzexact import HZError, Market, Solution, solve
from hzexact._api.solve import solve_plainly
from hzexact._certificate.prove import prove
from hzexact._store.certificate import certificate_text
from hzexact.audit import PROVED, RESTS_ON_ENGINE, audit

SEEDS = (1, 0)  # without ties, an even seed is the harder
LARGEST_WITH_TIES = 6
FIRST_FRESH_SEED = 10**6  # no test or other benchmark goes this high
# The kinds of fresh market, each with its parts in 1,000.
MIX = {
    ("no ties", 3): 450,
    ("three-valued", 3): 200,
    ("groups", 2): 230,
    ("groups", 3): 80,
    ("no ties", 4): 25,
    ("three-valued", 4): 12,
    ("no ties", 5): 3,
}


class Run(NamedTuple):
    code: int
    count_is_exact: bool
    size: int
    writing: float
    checking: float


def market(kind: str, size: int, seed: int) -> Market:
    if kind == "groups":
        return grouped(size, seed, goods=3)
    return no_ties(size, seed) if kind == "no ties" else three_valued(size, seed)


def run(solution: Solution) -> Run:
    start = time.process_time()
    claims, steps = prove(solution)
    text = certificate_text(solution, claims, steps)
    written = time.process_time()
    code, _ = audit(text)
    exact = all(claim.shape != "not-shown-connected" for claim in claims)
    return Run(code, exact, len(text), written - start, time.process_time() - written)


def sizes(first: int = 3, last: int = 8) -> None:
    print("| Market | Seed | Exit code | Count | Size, kB | Write, s | Check, s |\n|---|---|---|---|---|---|---|")
    for size, kind, seed in product(range(first, last + 1), ("no ties", "three-valued"), SEEDS):
        if kind == "no ties" or size <= LARGEST_WITH_TIES:
            solution = solve_plainly(market(kind, size, seed), cheapest=False)
            own = run(solution)
            count = f"{'exactly' if own.count_is_exact else 'at least'} {len(solution.components)}"
            figures = f"{own.size / 1000:.0f} | {own.writing:.2f} | {own.checking:.2f}"
            print(f"| {kind}, {size}x{size} | {seed} | {own.code} | {count} | {figures} |", flush=True)


def fresh(start: int = 0, stop: int = 10_000) -> int:
    """A market depends only on its number, so a range can be split or taken up again. Returns how many failed."""
    counts: dict[tuple[str, int], Counter[str]] = defaultdict(Counter)
    for number in range(start, stop):
        draw = random.Random(f"certificates {number}")
        (kind,), cheapest = draw.choices(list(MIX), list(MIX.values())), draw.random() < 1 / 2
        try:
            result = run(solve(market(*kind, FIRST_FRESH_SEED + number), cheapest=cheapest))
            outcome = {PROVED: "proved", RESTS_ON_ENGINE: "on the engine"}.get(result.code, "failed")
            counts[kind]["count exact"] += outcome == "proved" and result.count_is_exact
        except HZError as error:
            outcome = "failed"
            print(error)
        counts[kind].update(["markets", outcome])
        if outcome != "proved":
            print(f"market {number}: {outcome}", flush=True)
    headers = ["markets", "proved", "count exact", "on the engine", "failed"]
    rows = [[f"{kind}, {size}", *(counts[kind, size][header] for header in headers)] for kind, size in MIX]
    print(tabulate(rows, ["kind", *headers], tablefmt="github"), f"{time.process_time():.0f} s", sep="\n")
    return sum(own["failed"] for own in counts.values())


if __name__ == "__main__":
    if sys.argv[1:2] not in (["sizes"], ["fresh"]):
        sys.exit(__doc__)
    sys.exit(bool((sizes if sys.argv[1] == "sizes" else fresh)(*map(int, sys.argv[2:]))))

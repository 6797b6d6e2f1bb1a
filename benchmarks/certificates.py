"""The size of certificates, and the CPU seconds to write and to check them.

python -m benchmarks.certificates sizes [FIRST LAST]    a table, for these numbers of agents (3 to 8)
python -m benchmarks.certificates fresh [START STOP]    an audit of the fresh markets with these numbers (0 to 10000)
"""

from __future__ import annotations

import random
import sys
import time
from collections import Counter, defaultdict
from statistics import median
from typing import NamedTuple

from tabulate import tabulate

from benchmarks.markets import grouped, no_ties, three_valued
from hzexact import HZError, Market, solve
from hzexact._certificate.prove import prove
from hzexact._store.certificate import certificate_text
from hzexact.audit import PROVED, RESTS_ON_ENGINE, audit

SEEDS = range(4)
LARGEST_WITH_TIES = 6
FIRST_FRESH_SEED = 10**6  # no test or other benchmark goes this high
# The kinds of fresh market, each with its parts in 1,000.
MIX = {
    ("no ties", 3): 300,
    ("three-valued", 3): 200,
    ("groups", 2): 150,
    ("groups", 3): 200,
    ("no ties", 4): 90,
    ("three-valued", 4): 50,
    ("no ties", 5): 10,
}


class Run(NamedTuple):
    code: int
    count_is_exact: bool
    size: int
    solving: float
    writing: float
    checking: float


def market(kind: str, size: int, seed: int) -> Market:
    if kind == "groups":
        return grouped(size, seed, goods=3)
    return no_ties(size, seed) if kind == "no ties" else three_valued(size, seed)


def run(own: Market, cheapest: bool) -> Run:
    start = time.process_time()
    solution = solve(own, cheapest=cheapest)
    solved = time.process_time()
    claims, steps = prove(solution)
    text = certificate_text(solution, claims, steps)
    written = time.process_time()
    code, _ = audit(text)
    exact = all(claim.shape != "closed" for claim in claims)
    return Run(code, exact, len(text), solved - start, written - solved, time.process_time() - written)


def sizes(first: int = 3, last: int = 8) -> None:
    print("| Markets | Proved | Size, kB | Solve, s | Write, s | Check, s |\n|---|---|---|---|---|---|")
    for kind in ("no ties", "three-valued"):
        for size in range(first, (last if kind == "no ties" else min(last, LARGEST_WITH_TIES)) + 1):
            runs = [run(market(kind, size, seed), False) for seed in SEEDS]
            columns = zip(*((r.size / 1000, r.solving, r.writing, r.checking) for r in runs), strict=True)
            cells = " | ".join(f"{median(own):.2f} ({max(own):.2f})" for own in columns)
            print(
                f"| {kind}, {size}x{size} | {sum(r.code == PROVED for r in runs)} of {len(runs)} | {cells} |",
                flush=True,
            )
    print("Each cell is the median, and in brackets the greatest.")


def fresh(start: int = 0, stop: int = 10_000) -> int:
    """A market depends only on its number, so a range can be split or taken up again. Returns how many failed."""
    counts: dict[tuple[str, int], Counter[str]] = defaultdict(Counter)
    for number in range(start, stop):
        draw = random.Random(f"certificates {number}")
        (kind,), cheapest = draw.choices(list(MIX), list(MIX.values())), draw.random() < 1 / 2
        try:
            result = run(market(*kind, FIRST_FRESH_SEED + number), cheapest)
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

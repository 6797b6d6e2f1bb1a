"""How far `find` reaches, on seeded markets with and without ties and groups. Times are CPU seconds.

python -m benchmarks.find [exact] [twenty] [two-valued] [approximate] [agents]
"""

from __future__ import annotations

import random
import resource
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from statistics import median
from typing import Any
from unittest.mock import patch

from tabulate import tabulate

from hzexact import Algebraic, Market, NotSettled, find
from hzexact._path.homotopy import Curve, Visit
from hzexact._path.search import Search

KINDS = ("no ties", "ties", "common values", "common values, ties", "groups")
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
        "two-valued": lambda: [int(draw.random() < q**4 / (1 + seed % 4)) for q in quality],
    }[kind]
    demands, supplies = ([draw.randint(1, 20) if kind == "groups" else 1 for _ in range(k)] for k in (n, m))
    return Market([row() for _ in demands], demands, [Fraction(s * sum(demands), sum(supplies)) for s in supplies])


@dataclass
class Run:
    degree: int | None = None  # of the prices' field, or None if the search failed
    total: float = 0
    path: float = 0  # reading the utilities as floats, and following the curve


def run(given: Market, eps: Fraction | None) -> Run:
    result, follow = Run(), Curve.follow

    def timed(function: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any) -> Any:
            start = time.process_time()
            value = function(*arguments)
            result.path += time.process_time() - start
            return value

        return call

    def timed_follow(*arguments: Any) -> Iterator[Visit]:
        visits = follow(*arguments)
        while visit := timed(next)(visits, None):
            yield visit

    with (
        patch.object(Curve, "follow", timed_follow),
        patch.object(Curve, "__init__", timed(Curve.__init__)),
        patch.object(Search, "__init__", timed(Search.__init__)),
    ):
        start = time.process_time()
        try:
            prices = find(given, eps=eps).prices
            result.degree = max((p._field.degree for p in prices if isinstance(p, Algebraic)), default=1)
        except NotSettled:
            pass
        result.total = time.process_time() - start
    return result


def table(title: str, groups: dict[str, list[Run]]) -> None:
    rows = []
    for name, runs in groups.items():
        degrees, times = [r.degree for r in runs if r.degree], [r.total for r in runs]
        solved = f"{len(degrees)} of {len(runs)}"
        rows.append([name, solved, degrees.count(1), max(degrees, default=0), median(times), max(times)])
    header = [title, "certified", "rational", "highest degree", "median s", "longest s"]
    print(tabulate(rows, header, "github", floatfmt=".2f"), end="\n\n", flush=True)


def exact(n: int = 10) -> None:
    table(f"exact, {n}x{n}", {kind: [run(market(kind, n, n, k), None) for k in range(10)] for kind in KINDS})


def two_valued() -> None:
    sizes = (10, 20, 30, 40, 50)
    table(
        "exact, two-valued", {f"{n}x{n}": [run(market("two-valued", n, n, k), None) for k in range(10)] for n in sizes}
    )


def approximate() -> None:
    sizes = (10, 20, 30, 50, 70, 100)
    runs = {(n, kind): [run(market(kind, n, n, k), EPS) for k in range(10)] for n in sizes for kind in KINDS}
    table("eps = 1e-9", {f"{n}x{n}": [r for kind in KINDS for r in runs[n, kind]] for n in sizes})
    largest = {kind: runs[100, kind] for kind in KINDS} | {"all": [r for kind in KINDS for r in runs[100, kind]]}
    rows = []
    for kind, some in largest.items():
        path, rest = sum(r.path for r in some), sum(r.total - r.path for r in some)
        rows.append([kind, path / len(some), rest / len(some), rest / path, max(r.total / r.path - 1 for r in some)])
    header = ["100x100", "path s", "all the rest s", "ratio", "highest ratio"]
    print(tabulate(rows, header, "github", floatfmt=".2f"))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"\npeak memory: {peak:.0f} MB\n", flush=True)


def agents() -> None:
    rows = []
    for kind in KINDS:
        runs = [[run(market(kind, n, 10, k), EPS) for k in range(3)] for n in (100, 1000, 10000)]
        a, b, c = (sum(r.total for r in some) / 3 for some in runs)
        rows.append([kind, f"{sum(bool(r.degree) for some in runs for r in some)} of 9", a, b, c, b / a, c / b])
    header = ["10 goods, eps = 1e-9", "certified", "100 types s", "1,000 s", "10,000 s", "growth", "growth"]
    print(tabulate(rows, header, "github", floatfmt=".2f"), end="\n\n", flush=True)


PARTS: dict[str, Callable[[], None]] = {
    "exact": exact,
    "twenty": lambda: exact(20),
    "two-valued": two_valued,
    "approximate": approximate,
    "agents": agents,
}

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(PARTS):
        sys.exit(__doc__)
    run(market("no ties", 3, 3, 0), None)  # the imports are not timed
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()

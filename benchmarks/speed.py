"""hzexact and z3 side by side on the same seeded markets, one process and one core each.

    python -m benchmarks.speed [--families no-ties] [--sizes 3 4 5] [--count 10] [--cap 60] [--plot speed.png]
    python -m benchmarks.speed --file MARKETS.jsonl     # lines with a "market"
    python -m benchmarks.speed --extras                 # start-up, large groups, two jobs

Times are processor seconds. A run that reaches the cap counts as the cap. Needs a POSIX system.
"""

from __future__ import annotations

import argparse
import json
import multiprocessing
import resource
import signal
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

from hzexact import Market, solve
from hzexact._api import solve as driver
from hzexact._cases.explore import Search
from hzexact._cases.merged import merge
from hzexact._cases.tree import load_guides

from . import markets, peer
from .markets import FAMILIES


@dataclass(frozen=True)
class Run:
    seconds: float
    finished: bool
    nodes: int = 0
    megabytes: float = 0


def _ours(market: Market, cap: float) -> int:
    searches: list[Search] = []

    def remembered(*arguments: Any) -> Search:
        searches.append(Search(*arguments))
        return searches[-1]

    vars(driver).update(Search=remembered)
    assert solve(market).complete
    return searches[0].nodes


def _theirs(market: Market, cap: float) -> int:
    if not peer.equilibria(market, 1000 * cap)[1]:
        signal.raise_signal(signal.SIGKILL)  # it gave up
    return 0


def measure(solver: Callable[[Market, float], int], market: Market, cap: float) -> Run:
    """In a new process, so that no cache is warm and the cap holds."""
    ours, theirs = multiprocessing.Pipe(duplex=False)

    def child() -> None:
        signal.setitimer(signal.ITIMER_PROF, cap)
        start = time.process_time()
        nodes = solver(market, cap)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        theirs.send(Run(time.process_time() - start, True, nodes, peak))

    process = multiprocessing.get_context("fork").Process(target=child)
    process.start()
    process.join()
    result: Run = ours.recv() if ours.poll() else Run(cap, False)
    return result


def compare(groups: dict[tuple[str, int], list[Market]], cap: float, with_peer: bool) -> dict[tuple[str, int], Any]:
    print("| markets | count | hzexact s: median, worst | finished | z3 s: median | finished ", end="")
    print("| ratio: median, worst | nodes | MB |\n" + "|---" * 9 + "|")
    medians = {}
    for (family, size), group in groups.items():
        ours = [measure(_ours, market, cap) for market in group]
        times = [run.seconds for run in ours]
        cells = [f"{family} {size}x{size}", len(group), f"{median(times):.3g}, {max(times):.3g}"]
        cells.append(sum(run.finished for run in ours))
        medians[family, size] = [median(times)]
        if with_peer:
            theirs = [measure(_theirs, market, cap) for market in group]
            ratios = [b.seconds / a.seconds for a, b in zip(ours, theirs, strict=True)]
            medians[family, size].append(median(run.seconds for run in theirs))
            cells += [f"{medians[family, size][1]:.3g}", sum(run.finished for run in theirs)]
            cells.append(f"{median(ratios):.3g}, {min(ratios):.3g}")
        else:
            cells += ["-"] * 3
        cells += [
            f"{median([r.nodes for r in ours if r.finished] or [0]):.0f}",
            f"{max(r.megabytes for r in ours):.0f}",
        ]
        print("|", " | ".join(map(str, cells)), "|", flush=True)
    return medians


def plot(medians: dict[tuple[str, int], Any], cap: float, path: str) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6, 3.8), layout="constrained")
    axes = figure.subplots()
    for colour, family in enumerate(dict.fromkeys(family for family, _ in medians)):
        sizes = sorted(size for own, size in medians if own == family)
        for times, name, style in zip(
            zip(*(medians[family, size] for size in sizes), strict=True), ("hzexact", "z3"), ("o-", "x--"), strict=False
        ):
            axes.plot(sizes, times, style, color=f"C{colour}", label=f"{name}, {family}")
    axes.axhline(cap, color="grey", linewidth=0.6)
    axes.set(yscale="log", xlabel="agents and goods", ylabel=f"median seconds (cap {cap:g})")
    axes.set_xticks(sorted({size for _, size in medians}))
    axes.legend(fontsize="small")
    figure.savefig(path, dpi=110)


def extras() -> None:
    """These are wall-clock times, so the machine should be idle."""

    def clock(call: Callable[[], object]) -> float:
        start = time.perf_counter()
        call()
        return time.perf_counter() - start

    def process(*arguments: str) -> float:
        command = [sys.executable, *arguments]
        return median(clock(lambda: subprocess.run(command, check=True, capture_output=True)) for _ in range(9))

    with tempfile.TemporaryDirectory() as folder:
        (candidate := Path(folder, "candidate.json")).write_text(
            solve(Market([[2, 1], [3, 0]])).components[0].to_json()
        )
        (market := Path(folder, "market.json")).write_text('{"utilities": [[2, 1], [3, 0]]}')
        ratio = process("-m", "hzexact", "verify", str(market), str(candidate)) / process("-c", "import sympy")
    print(f"hzexact verify / import sympy: {ratio:.2f}")

    small = [markets.grouped(4, seed) for seed in range(10)]
    large = [Market(m.utilities, [d * 10**30 for d in m.demands], [s * 10**30 for s in m.supplies]) for m in small]
    before, after = (sum(measure(_ours, market, 60).seconds for market in group) for group in (small, large))
    print(f"sizes times 10^30 / as they were: {after / before:.2f}")

    one, two = (clock(partial(solve, markets.no_ties(9, 1002), jobs=jobs)) for jobs in (1, 2))
    print(f"one job / two jobs, on a 9x9 of {one:.0f} s: {one / two:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--families", nargs="+", choices=FAMILIES, default=list(FAMILIES))
    parser.add_argument("--sizes", nargs="+", type=int, default=[3, 4, 5, 6])
    parser.add_argument("--count", type=int, default=10)
    parser.add_argument("--cap", type=float, default=60)
    parser.add_argument("--file", type=Path)
    parser.add_argument("--plot")
    parser.add_argument("--no-peer", action="store_true")
    parser.add_argument("--extras", action="store_true")
    parser.add_argument("--seed", type=int, default=1000)
    options = parser.parse_args()
    load_guides(merge(markets.no_ties(4, 0), False))  # before any clock starts, as z3 is
    if options.extras:
        extras()
        return
    groups: dict[tuple[str, int], list[Market]] = defaultdict(list)
    if options.file:
        for line in options.file.read_text().splitlines():
            if len((market := Market(**json.loads(line)["market"])).agents) in options.sizes:
                groups[options.file.stem, len(market.agents)].append(market)
    seeds = range(options.seed, options.seed + options.count)
    for family in () if options.file else options.families:
        for size in options.sizes:
            groups[family, size] = [FAMILIES[family](size, seed) for seed in seeds]
    medians = compare(groups, options.cap, not options.no_peer)
    if options.plot:
        plot(medians, options.cap, options.plot)


if __name__ == "__main__":
    main()

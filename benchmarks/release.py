"""`hzexact solve` beside an earlier release, as whole commands on the same seeded markets.

    python -m benchmarks.release OLD/bin/hzexact three-valued-5 no-ties-8 [--count 10] [--seed 1000] [--cap 60]
    python -m benchmarks.release OLD/bin/hzexact FILE.json --old-cap 0       # its rows and columns are shuffled

Times are processor seconds, with those of any workers. A run that reaches its cap counts as the cap.
It needs a POSIX system.
"""

from __future__ import annotations

import argparse
import os
import random
import re
import resource
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from statistics import median
from typing import NamedTuple

from hzexact import Market, read_market

from .markets import FAMILIES


class Run(NamedTuple):
    seconds: float
    megabytes: float
    text: str

    @property
    def components(self) -> str | None:
        found = re.search(r"The list is complete: (.*) component", self.text)
        return found[1] if found else None


def run(command: list[str], market: Market, cap: int, arguments: Sequence[str] = ("solve", "market.json")) -> Run:
    with tempfile.TemporaryDirectory() as folder, open(Path(folder, "out"), "w+") as out:
        Path(folder, "market.json").write_text(market.to_json())
        process = subprocess.Popen(
            [*command, *arguments],
            cwd=folder,
            env=os.environ | {"COLUMNS": "120"},
            stdout=out,
            stderr=subprocess.DEVNULL,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (cap, cap)),
        )
        usage = os.wait4(process.pid, 0)[2]
        out.seek(0)
        peak = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        return Run(usage.ru_utime + usage.ru_stime, peak, out.read())


def shuffled(market: Market, seed: int) -> Market:
    rng = random.Random(seed)
    rows, columns = (rng.sample(range(len(names)), len(names)) for names in (market.agents, market.goods))
    utilities = [[market.utilities[i][j] for j in columns] for i in rows]
    return Market(utilities, [market.demands[i] for i in rows], [market.supplies[j] for j in columns])


def chosen(name: str, seeds: range) -> list[Market]:
    family, _, size = name.rpartition("-")
    if family in FAMILIES:
        return [FAMILIES[family](int(size), seed) for seed in seeds]
    market = read_market(name)
    assert isinstance(market, Market)
    return [shuffled(market, seed) for seed in seeds]


def spread(values: list[float]) -> str:
    return f"{median(values):.1f}, {max(values):.1f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("old")
    parser.add_argument("names", nargs="+")
    parser.add_argument("--count", type=int, default=10)
    parser.add_argument("--seed", type=int, default=1000)
    parser.add_argument("--cap", type=int, default=300)
    parser.add_argument("--old-cap", type=int, default=60, help="0 leaves the release out")
    options = parser.parse_args()
    print("| Markets | Count | Complete | Proved | Seconds: median, worst | MB | Longest lone component ", end="")
    print("| Release: complete | Its seconds | Ratio: of medians, least |\n" + "|---" * 10 + "|")
    for name in options.names:
        group = chosen(name, range(options.seed, options.seed + options.count))
        new = [run([sys.executable, "-m", "hzexact"], market, options.cap) for market in group]
        counts, seconds = [own.components for own in new if own.components], [own.seconds for own in new]
        lines = max((len(own.text.splitlines()) for own in new if own.components == "1"), default=0)
        cells = [Path(name).stem, len(group), len(counts), sum(count.isdigit() for count in counts), spread(seconds)]
        cells += [round(max(own.megabytes for own in new)), f"{lines} lines"]
        if options.old_cap:
            old = [run([options.old], market, options.old_cap) for market in group]
            assert all(
                a.components == b.components for a, b in zip(new, old, strict=True) if a.components and b.components
            )
            before = [own.seconds for own in old]
            least = min(b / a for a, b in zip(seconds, before, strict=True))
            cells += [sum(bool(own.components) for own in old), spread(before)]
            cells.append(f"{median(before) / median(seconds):.1f}, {least:.1f}")
        print("|", " | ".join(map(str, cells)), "|", flush=True)


if __name__ == "__main__":
    main()

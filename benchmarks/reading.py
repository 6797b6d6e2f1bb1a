"""How reading and verifying grow: CPU seconds at 100x100 and at ten times as many entries.

Run it as `python -m benchmarks.reading`.
"""

from __future__ import annotations

import logging
import random
import tempfile
import time
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from pathlib import Path

import openpyxl
from tabulate import tabulate

from hzexact import Market, read_market, verify
from hzexact._report.dispatch import dumps

SIZES = (100, 316)


def instance(n: int) -> tuple[Market, list[Fraction], list[list[Fraction]]]:
    """Each pair of agents shares a pair of goods whose prices add up to 2, and likes the rest less than they cost."""
    rng = random.Random(n)
    cheap = [0, *(rng.randrange(1000) for _ in range(n // 2 - 1))]
    costs = [cost for low in cheap for cost in (low, 2000 - low)]
    rows = [[c - rng.randrange(1, 1000) * (i // 2 != j // 2) for j, c in enumerate(costs)] for i in range(n)]
    allocation = [[Fraction(i // 2 == j // 2, 2) for j in range(n)] for i in range(n)]
    return Market([[Fraction(u, 100) for u in row] for row in rows]), [Fraction(c, 1000) for c in costs], allocation


def jobs(n: int, folder: Path) -> dict[str, Callable[[], object]]:
    market, prices, allocation = instance(n)
    assert verify(market, prices, allocation)
    rows = market.utilities
    fractions = (" & ".join(rf"\frac{{{u.numerator}}}{{{u.denominator}}}" for u in row) for row in rows)
    rankings = (",".join(str(j + 1) for j in sorted(range(n), key=row.__getitem__)) for row in rows)
    texts = {
        "json": dumps(market),
        "csv": "\n".join(",".join(str(float(u)) for u in row) for row in rows),
        "tex": "\\\\\n".join(fractions),
        "soc": f"# NUMBER ALTERNATIVES: {n}\n" + "".join(f"1: {ranking}\n" for ranking in rankings),
    }
    for suffix, text in texts.items():
        (folder / f"{n}.{suffix}").write_text(text)
    sheet = (book := openpyxl.Workbook(write_only=True)).create_sheet()
    for row in rows:
        sheet.append([float(u) for u in row])
    book.save(folder / f"{n}.xlsx")
    return {
        **{f"read .{suffix}": partial(read_market, folder / f"{n}.{suffix}") for suffix in (*texts, "xlsx")},
        "verify": partial(verify, market, prices, allocation),
        "verify, with its report": lambda: str(verify(market, prices, allocation)),
    }


def seconds(job: Callable[[], object]) -> float:
    times = []
    for _ in range(3):
        start = time.process_time()
        job()
        times.append(time.process_time() - start)
    return min(times)


def main() -> None:
    logging.getLogger("hzexact").setLevel(logging.ERROR)
    with tempfile.TemporaryDirectory() as folder:
        small, large = ({name: seconds(job) for name, job in jobs(n, Path(folder)).items()} for n in SIZES)
    rows = [[name, small[name], large[name], large[name] / small[name]] for name in small]
    print(tabulate(rows, ["", *(f"{n}x{n}" for n in SIZES), "ratio"], "github", floatfmt=("", ".3f", ".2f", ".1f")))


if __name__ == "__main__":
    main()

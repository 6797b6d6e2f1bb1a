"""Has z3 prove that the set `solve` exports equals the definition, on markets with ties.

python -m benchmarks.agreement [--count 1000] [--file MARKETS.jsonl] [--seconds 2]
"""

from __future__ import annotations

import argparse
import json
import time
from collections import Counter
from pathlib import Path

from hzexact import Market, solve

from . import markets, peer


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--file", type=Path, help='lines with a "market", in place of fresh markets')
    parser.add_argument("--seconds", type=float, default=2, help="z3's time for each direction")
    options = parser.parse_args()
    if options.file:
        chosen = [Market(**json.loads(line)["market"]) for line in options.file.read_text().splitlines()]
    else:
        chosen = [markets.with_ties(seed) for seed in range(options.count)]
    print("| definition | markets | complete | count proved | z3 agrees | z3 times out | z3 refutes | slowest solve |")
    print("|---" * 8 + "|")
    for cheapest in (True, False):
        counts: Counter[str] = Counter()
        slowest = 0.0, 0
        for index, market in enumerate(chosen):
            start = time.process_time()
            solution = solve(market, cheapest=cheapest)
            slowest = max(slowest, (time.process_time() - start, index))
            verdicts = peer.compare(solution, options.seconds)
            verdict = next((v for v in ("refuted", "time-out") if v in verdicts), "proved")
            counts.update({verdict: 1, "complete": solution.complete, "count": solution.components_proved})
            if verdict == "refuted":
                print("z3 refutes", index, market.to_json(), flush=True)
        cells = [counts[key] for key in ("complete", "count", "proved", "time-out", "refuted")]
        name = "cheapest" if cheapest else "Definition 2.1"
        print(
            f"| {name} | {len(chosen)} |",
            *(f"{c} |" for c in cells),
            f"{slowest[0]:.2f} s (number {slowest[1]}) |",
            flush=True,
        )


if __name__ == "__main__":
    main()

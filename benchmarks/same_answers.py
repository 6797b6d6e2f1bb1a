"""Does `solve` give the answers of an earlier release, and do they hold the equilibrium of `find`?

    python -m benchmarks.same_answers OLD/bin/python [--count 2000] [--seed 10000] [--file MARKETS.jsonl]

Fresh markets have ties, are up to 4x4, and take the two definitions in turn; those of a file take both. The count, each
component's dimension, uniqueness and proof are compared, and every sample point of the release must be located.
"""

from __future__ import annotations

import argparse
import json
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

from hzexact import Market, Solution, find, read_solution, solve
from hzexact._cases.solution import parts_in

from . import markets

_FACTS = ("price_dimension", "allocation_unique", "values_unique")
_IN_THE_RELEASE = """
import json, sys, hzexact
from hzexact._formats.solution_json import piece_to_json
from hzexact._formats.json_out import to_json
for line in sys.stdin:
    market, cheapest = json.loads(line)
    found = hzexact.solve(hzexact.Market(**market), cheapest=cheapest).components
    keys = "prices", "allocation", "price_dimension", "allocation_unique", "values_unique", "proved"
    pieces = [[piece_to_json(piece) for piece in own.pieces] for own in found]
    facts = [to_json({key: getattr(own, key) for key in keys}) for own in found]
    print(json.dumps([own | {"pieces": its} for own, its in zip(facts, pieces)]), flush=True)
"""


def differences(new: Solution, old: Solution) -> list[str]:
    if len(new.components) != len(old.components):
        return ["count"]
    found = []
    for before in old.components:
        after = new.locate(before.prices, before.allocation)
        if after is None:
            return ["a member"]
        found += [fact for fact in _FACTS if getattr(before, fact) != getattr(after, fact)]
        found += ["proof"] if before.proved and not after.proved else []
        for one, other in ((before, after), (after, before)):
            states = {state for part in parts_in([one]) for state in part.samples}
            if not all(any(part.contains(state) for part in parts_in([other])) for state in states):
                found.append("a sample")
    one_more = find(new.market)
    return found if new.locate(one_more.prices, one_more.allocation) else [*found, "find"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("old")
    parser.add_argument("--count", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=10_000)
    parser.add_argument("--file", type=Path, help='lines with a "market", in place of fresh markets')
    options = parser.parse_args()
    if options.file:
        given = [Market(**json.loads(line)["market"]) for line in options.file.read_text().splitlines()]
        questions = [(market, cheapest) for market in given[: options.count] for cheapest in (False, True)]
    else:
        seeds = range(options.seed, options.seed + options.count)
        questions = [(markets.with_ties(seed), seed % 4 > 1) for seed in seeds]
    counts: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        command, path = [options.old, "-c", _IN_THE_RELEASE], Path(folder, "old.json")
        with subprocess.Popen(command, cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as old:
            assert old.stdin and old.stdout
            for market, cheapest in questions:
                data = json.loads(market.to_json())
                print(json.dumps([data, cheapest]), file=old.stdin, flush=True)
                new = solve(market, cheapest=cheapest)
                stored = {"format": "hzexact-solution/1", "market": data, "cheapest": cheapest, "complete": True}
                path.write_text(
                    json.dumps(stored | {"unsettled": None, "components": json.loads(old.stdout.readline())})
                )
                found = differences(new, read_solution(path))
                counts.update(found or ["the same"])
                counts["count proved"] += new.components_proved
                if found:
                    print(found, "cheapest" if cheapest else "", json.dumps(data), flush=True)
    print(f"{len(questions)} questions:", dict(counts))


if __name__ == "__main__":
    main()

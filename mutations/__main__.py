"""python -m mutations [NAME-OR-AREA ...]: tries each edit, and fails unless it is caught or is known to be harmless."""

import argparse
import compileall
import os
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from .listing import ROOT, Edit, all_edits
from .trial import Outcome, copy_of, run_tests, try_edit


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m mutations", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME-OR-AREA", help="default: every edit")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="edits to try at once")
    parser.add_argument("--time-limit", type=float, default=300, help="seconds for one run of pytest")
    parser.add_argument("--harmless", action="store_true", help="run the tests on the harmless edits too")
    options = parser.parse_args()

    edits = all_edits()
    if unknown := set(options.names) - {edit.name for edit in edits} - {edit.area for edit in edits}:
        parser.error(f"no edit or area is called {', '.join(sorted(unknown))}")
    if options.names:
        edits = [edit for edit in edits if edit.name in options.names or edit.area in options.names]
    tried = [edit for edit in edits if options.harmless or not edit.harmless]

    with copy_of(ROOT) as original:
        compileall.compile_dir(original / "hzexact", quiet=1)  # once, and not for each edit
        if named := sorted({edit.caught_by for edit in tried if edit.caught_by}):
            unedited = run_tests(original, named, None)
            if unedited.verdict != "survived":
                print(f"The tests fail without any edit: {unedited.test} {unedited.detail}", file=sys.stderr)
                return 2

        def outcome_of(edit: Edit) -> Outcome:
            return try_edit(edit, original, options.time_limit) if edit in tried else untried(edit, original)

        counts: Counter[str] = Counter()
        with ThreadPoolExecutor(options.jobs) as pool:
            for edit, outcome in zip(edits, pool.map(outcome_of, edits), strict=True):
                print(f"{outcome.verdict:9}  {edit.name}  {outcome.test}  {outcome.detail}".rstrip(), flush=True)
                counts[outcome.verdict] += 1
    print(f"{len(edits)} edits:", ", ".join(f"{count} {verdict}" for verdict, count in counts.most_common()))
    return 0 if set(counts) <= {"caught", "harmless"} else 1


def untried(edit: Edit, original: Path) -> Outcome:
    try:
        edit.applied(original)
    except ValueError as error:
        return Outcome("stale", str(error))
    return Outcome("harmless")


if __name__ == "__main__":
    sys.exit(main())

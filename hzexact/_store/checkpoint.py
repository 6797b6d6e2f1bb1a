"""The format hzexact-checkpoint/1: the nodes that are still open, and the pieces found so far.

A node is stored as the decisions that define it, so a checkpoint does not depend on the order of the search.
"""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from .._cases.explore import Search
from .._cases.merged import merge
from .._cases.tree import Case
from .._errors import InputError
from .._files.locks import replacing
from .._files.paths import resuming
from .._files.writing import Unwritten, encoded, replace_file, write_result
from .._notes import note
from .._report.dispatch import to_json
from .._report.solution_json import part_to_json
from .solution import part_from_json, stored

FORMAT = "hzexact-checkpoint/1"


def _content(search: Search) -> bytes:
    data = {
        "format": FORMAT,
        "market": to_json(search.merged.market),
        "cheapest": search.merged.cheapest,
        "nodes": search.nodes,
        "open": search.open,
        "found": [
            {
                "spending": sorted(case.spending),
                "support": sorted(case.support),
                "pieces": list(map(part_to_json, own)),
            }
            for case, own in search.found.items()
        ],
    }
    return encoded(json.dumps(data) + "\n")


def _resume(path: str, search: Search) -> None:
    """Take up the search from the file, if there is one."""
    if not os.path.exists(path) or not os.path.getsize(path):
        return
    merged = search.merged
    with resuming(), stored(path, FORMAT) as (market, data):
        if merge(market, data["cheapest"]) != merged:
            raise InputError("it is the checkpoint of another market or definition; give another file name")
        limits = {
            "satiated": merged.n,
            "spending": merged.n,
            "tight": merged.n * merged.m,
            "slack": merged.n * merged.m,
        }
        stack = [tuple((kind, range(limits[kind]).index(index)) for kind, index in moves) for moves in data["open"]]
        search.waiting, search.nodes = [stack] if stack else [], int(data["nodes"])
        for case in data["found"]:
            pieces = [part_from_json(merged, piece) for piece in case["pieces"]]
            search.found[Case(frozenset(case["spending"]), frozenset(case["support"]))] = pieces


@contextmanager
def checkpointed(path: str, search: Search) -> Iterator[Callable[[], None]]:
    """Locks the file, resumes from it, and gives the function that saves. It saves once more at the end.

    A save that fails does not stop the search, whose work is worth more than the file.
    """
    has_failed = False

    def save() -> None:
        nonlocal has_failed
        try:
            replace_file(path, _content(search))
        except OSError as error:
            if not has_failed:
                note(f"{path}: it cannot be written ({error.strerror}); the search goes on, and will try again")
            has_failed = True

    with replacing(path):
        _resume(path, search)
        try:
            save()
            yield save
        finally:
            try:
                write_result(path, _content(search))
            except Unwritten as failure:
                note(str(failure))

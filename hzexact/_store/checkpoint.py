"""The format hzexact-checkpoint/1: the nodes that are still open, and the pieces found so far.

A node is stored as the decisions that define it, so a checkpoint does not depend on the order of the search.
"""

from __future__ import annotations

import json
import os

from .._cases.explore import Search
from .._cases.merged import merge
from .._cases.tree import Case
from .._errors import InputError
from .._notes import Source
from .._report.dispatch import to_json
from .._report.solution_json import part_to_json
from .files import write_text
from .solution import part_from_json, stored

FORMAT = "hzexact-checkpoint/1"


def save(path: Source, search: Search) -> None:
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
    write_text(path, json.dumps(data) + "\n")


def resume(path: Source, search: Search) -> None:
    """Take up the search from the file, if there is one."""
    if not os.path.exists(path) or not os.path.getsize(path):
        return
    merged = search.merged
    with stored(path, FORMAT) as (market, data):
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

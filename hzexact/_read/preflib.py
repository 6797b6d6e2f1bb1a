"""PrefLib's rankings (.soc, .soi, .toc, .toi) and categories (.cat). A line is a group, and its count the demand.

The counts in the header are checked, since a file that was cut short is otherwise still well formed.
"""

from __future__ import annotations

import re
from collections import Counter
from typing import Any

from .._errors import InputError
from .._limits import allow_cells, allow_entries, allow_rows
from .._notes import note, within
from .._numbers import rational, show
from .._numbers.parse import quoted
from .rankings import describe, score

KINDS = ("soc", "soi", "toc", "toi", "cat")
_PLACE = r"(?:[0-9]{1,9}|\{ *+(?:[0-9]{1,9} *+(?:, *+[0-9]{1,9} *+)*+)?\})"
_LINE = re.compile(rf"([0-9]{{1,999}}) *: *+((?:{_PLACE} *+(?:, *+{_PLACE} *+)*+)?)")


def _places(text: str, kind: str, goods: int, categories: int | None) -> list[list[int]]:
    places = [list(map(int, re.findall("[0-9]+", place))) for place in re.findall(r"\{[^}]*\}|[0-9]+", text)]
    listed = Counter(good for place in places for good in place)
    for good, times in listed.items():
        if not 1 <= good <= goods:
            raise InputError(f"there is no alternative {good}; number them from 1 to {goods}")
        if times > 1:
            raise InputError(f"alternative {good} is listed {times} times; keep one")
    if kind in ("soc", "toc") and len(listed) < goods:
        raise InputError(f"it ranks {len(listed)} of {goods} alternatives; rank all, or make the type {kind[:2]}i")
    if categories is not None and len(places) != categories:
        raise InputError(f"it has {len(places)} categories, not {categories}; write {{}} for an empty one")
    return places if kind == "cat" else [place for place in places if place]


def _count(header: dict[str, str], key: str) -> int | None:
    if key in header and not re.fullmatch("[0-9]{1,999}", header[key]):
        raise InputError(f"{key} is {quoted(header[key])}; give a whole number")
    return int(header[key]) if key in header else None


def _names(header: dict[str, str], goods: int) -> list[str]:
    names = [header.get(f"ALTERNATIVE NAME {j}") or f"G{j}" for j in range(1, goods + 1)]
    times = Counter(names)
    return [name if times[name] == 1 else f"{name} ({j})" for j, name in enumerate(names, 1)]


def preflib_data(text: str, suffix: str, scoring: Any, omitted: Any) -> dict[str, Any]:
    allow_cells(text.count(",") + text.count("\n"))
    header: dict[str, str] = {}
    lines = []
    for k, line in enumerate(text.split("\n"), 1):
        if (line := " ".join(line.split())).startswith("#"):
            key, _, value = line[1:].partition(":")
            header[key.strip().upper()] = value.strip()
        elif found := _LINE.fullmatch(line):
            lines.append((k, int(found[1]), found[2]))
            allow_rows(len(lines))
        elif line:
            raise InputError(f"line {k}: cannot read {quoted(line)}; write a count and a ranking, as in 3: 1,{{2,4}},3")
    kind = header.get("DATA TYPE", suffix).lower()
    if kind not in KINDS:
        raise InputError(f"its DATA TYPE is {quoted(kind)}; give one of {', '.join(KINDS)}")
    if not (goods := _count(header, "NUMBER ALTERNATIVES")):
        raise InputError("the number of goods is missing; add a line such as # NUMBER ALTERNATIVES: 4")
    voters, total = _count(header, "NUMBER VOTERS"), sum(count for _, count, _ in lines)
    if voters not in (None, total):
        raise InputError(f"NUMBER VOTERS is {voters}, but the lines add up to {total}; is the file whole?")
    if not (lines := [line for line in lines if line[1]]):
        raise InputError("it has no rankings; add lines such as 3: 1,{2,4},3")
    allow_entries(len(lines), goods)
    categories = _count(header, "NUMBER CATEGORIES") if kind == "cat" else None
    rankings = []
    for k, _, places in lines:
        with within(f"line {k}"):
            rankings.append(_places(places, kind, goods, categories))
        if kind == "cat":
            categories = len(rankings[0])
    if scoring is None:
        scoring = "borda" if categories is None else range(max(categories, 1))[::-1]
    omitted = 0 if omitted is None else omitted
    utilities = score(rankings, range(1, goods + 1), scoring, omitted=omitted)
    shown = ", ".join(header.get(f"CATEGORY NAME {c}", str(c)) for c in range(1, (categories or 0) + 1))
    note(f"scoring {describe(scoring)}" + f" ({shown})" * bool(shown) + "; --scoring sets another rule")
    if missing := sum(goods - sum(map(len, ranking)) for ranking in rankings):
        note(
            f"a good that an agent omits has utility {show(rational(omitted))} for her, and she may still get it "
            f"({missing:,} cases); --omitted sets another"
        )
    return {"utilities": utilities, "demands": [count for _, count, _ in lines], "goods": _names(header, goods)}

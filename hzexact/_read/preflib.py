"""PrefLib's rankings (.soc, .soi, .toc, .toi) and categories (.cat). A line is a group, and its count the demand.

The counts in the header are checked, since a file that was cut short is otherwise still well formed.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Hashable
from typing import NamedTuple

from .._errors import InputError
from .._limits import allow_cells, allow_entries, allow_rows
from .._notes import note, within
from .._numbers import rational, show
from .._numbers.parse import quoted
from .keys import Found, Options, keyword
from .rankings import Rule, as_rule, describe, scored, worth
from .source import PREFLIB_TYPES

_PLACE = r"(?:[0-9]{1,9}|\{ *+(?:[0-9]{1,9} *+(?:, *+[0-9]{1,9} *+)*+)?\})"
_LINE = re.compile(rf"([0-9]{{1,999}}) *: *+((?:{_PLACE} *+(?:, *+{_PLACE} *+)*+)?)")
_OLD_FORMAT = re.compile(r"\s*+[0-9]++ *+\n[01],")  # the number of alternatives, and then the first one's name


class _Line(NamedTuple):
    number: int
    voters: int
    places: list[list[int]]


def _parse(text: str) -> tuple[dict[str, str], list[_Line]]:
    allow_cells(text.count(",") + text.count("\n"))
    if _OLD_FORMAT.match(text):
        raise InputError("it is in PrefLib's old format, whose header has no # lines; get it again from preflib.org")
    header: dict[str, str] = {}
    lines = []
    for k, written in enumerate(text.split("\n"), 1):
        line = " ".join(written.split())
        found = _LINE.fullmatch(line)
        if line.startswith("#"):
            key, _, value = (part.strip() for part in line[1:].partition(":"))
            if header.setdefault(key.upper(), value) != value and re.match("(?i)NUMBER|DATA TYPE|.* NAME [0-9]", key):
                raise InputError(f"line {k}: {quoted(key)} is given twice; keep one")
        elif found:
            places = re.findall(r"\{[^}]*\}|[0-9]+", found[2])
            lines.append(_Line(k, int(found[1]), [list(map(int, re.findall("[0-9]+", place))) for place in places]))
            allow_rows(len(lines))
        elif line:
            raise InputError(f"line {k}: cannot read {quoted(line)}; write a count and a ranking, as in 3: 1,{{2,4}},3")
    return header, lines


def _check_line(places: list[list[int]], kind: str, goods: range, categories: int | None) -> None:
    listed = Counter(good for place in places for good in place)
    for good, times in listed.items():
        if good not in goods:
            raise InputError(f"there is no alternative {good}; number them from {goods[0]} to {goods[-1]}")
        if times > 1:
            raise InputError(f"alternative {good} is listed {times} times; keep one")
    if kind in ("soc", "toc") and len(listed) < len(goods):
        raise InputError(f"it ranks {len(listed)} of {len(goods)} alternatives; rank all, or make the type {kind[:2]}i")
    if categories is not None and len(places) != categories:
        raise InputError(f"it has {len(places)} categories, not {categories}; write {{}} for an empty one")


def _count(header: dict[str, str], key: str) -> int | None:
    if key in header and not re.fullmatch("[0-9]{1,999}", header[key]):
        raise InputError(f"{key} is {quoted(header[key])}; give a whole number")
    return int(header[key]) if key in header else None


def _first_number(header: dict[str, str], what: str, count: int) -> int:
    """Whether the header names its alternatives, or its categories, from 0 or from 1."""
    return 0 if f"{what} NAME 0" in header and f"{what} NAME {count}" not in header else 1


def _goods(header: dict[str, str], lines: list[_Line], count: int) -> dict[int, str]:
    """The name of each alternative, by its number in the rankings."""
    first = first_named = _first_number(header, "ALTERNATIVE", count)
    if first == 0 and any(count in place for line in lines for place in line.places):
        first = 1
        note("the header counts the alternatives from 0 and the rankings from 1; they were matched in order")
    elif first == 0:
        note("the alternatives were counted from 0, as in the header")
    names = [header.get(f"ALTERNATIVE NAME {first_named + j}") or f"G{j + 1}" for j in range(count)]
    times = Counter(names)
    return {j: name if times[name] == 1 else f"{name} ({j})" for j, name in enumerate(names, first)}


def _stated(rule: Rule, header: dict[str, str], categories: int | None) -> str:
    if categories is None:
        return describe(rule)
    first = _first_number(header, "CATEGORY", categories)
    names = [header.get(f"CATEGORY NAME {first + c}") or f"category {c + 1}" for c in range(categories)]
    if rule == "borda":
        return f"{describe(rule)}, with the categories {', '.join(names)} from the best down"
    scores = [show(worth(rule, c, 0)) for c in range(categories)]
    each = ", ".join(f"{name} scores {score}" for name, score in zip(names, scores, strict=True))
    return f"{','.join(scores)} for {', '.join(names)}: {each}"


def preflib_market(text: str, suffix: str, options: Options) -> Found:
    header, lines = _parse(text)
    kind = header.get("DATA TYPE", suffix).lower()
    if kind not in PREFLIB_TYPES:
        raise InputError(f"its DATA TYPE is {quoted(kind)}; give one of {', '.join(PREFLIB_TYPES)}")
    count = _count(header, "NUMBER ALTERNATIVES")
    if not count:
        raise InputError("the number of goods is missing; add a line such as # NUMBER ALTERNATIVES: 4")
    voters, total = _count(header, "NUMBER VOTERS"), sum(line.voters for line in lines)
    if voters not in (None, total):
        raise InputError(f"NUMBER VOTERS is {voters}, but the lines add up to {total}; is the file whole?")
    lines = [line for line in lines if line.voters]
    if not lines:
        raise InputError("it has no rankings; add lines such as 3: 1,{2,4},3")
    allow_entries(len(lines), count)
    goods = _goods(header, lines, count)
    categories = None
    if kind == "cat":
        categories = _count(header, "NUMBER CATEGORIES") or len(lines[0].places)
    numbers = range(min(goods), max(goods) + 1)
    for line in lines:
        with within(f"line {line.number}"):
            _check_line(line.places, kind, numbers, categories)
    usual = "borda" if categories is None else range(max(categories, 2))[::-1]  # a sole category beats omission
    rule = as_rule(usual if options.scoring is None else options.scoring, may_rise=kind == "cat")
    omitted = 0 if options.omitted is None else options.omitted
    rankings = [[place for place in line.places if place or kind == "cat"] for line in lines]
    columns: dict[Hashable, int] = {number: j for j, number in enumerate(goods)}
    utilities = scored(rankings, columns, rule, omitted)
    note(f"scoring {_stated(rule, header, categories)}; {keyword('scoring')} sets another rule")
    missing = sum(count - sum(map(len, ranking)) for ranking in rankings)
    if missing:
        note(
            f"a good that an agent omits has utility {show(rational(omitted))} for her, and she may still get it "
            f"({missing:,} cases); {keyword('omitted')} sets another"
        )
    keys = {"utilities": utilities, "demands": [line.voters for line in lines], "goods": list(goods.values())}
    doubt = f"each good has a supply of 1; {keyword('supplies')} sets others"
    return Found(keys, (doubt,) if options.supplies is None else ())

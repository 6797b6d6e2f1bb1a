"""Rankings as utilities. A ranking does not determine them, so the rule is the user's to set, and is always stated."""

from __future__ import annotations

from collections.abc import Container, Hashable, Iterable, Mapping, Sequence, Set
from fractions import Fraction
from itertools import chain, pairwise
from typing import Any, Literal, TypeAlias

from .._core.record import finished
from .._errors import InputError
from .._notes import within
from .._numbers import NumberLike, VectorLike, rational, show, vector
from .._numbers.convert import items
from .._numbers.floats import FloatMode, takes_floats
from .._numbers.parse import composed, quoted

Rule: TypeAlias = Literal["borda", "harmonic"] | tuple[Fraction, ...]
Utilities: TypeAlias = tuple[tuple[Fraction, ...], ...]

_RULES = {
    "borda": "borda: a good scores the number of goods that the agent ranks below it or omits",
    "harmonic": "harmonic: the goods in an agent's place k score 1/k",
}


def as_rule(scoring: object, may_rise: bool = False) -> Rule:
    """A ranking starts with the best, so its scores must fall. Categories may come in any order."""
    if isinstance(scoring, str):
        if scoring.lower() in _RULES:
            return "borda" if scoring.lower() == "borda" else "harmonic"
        if scoring.isalpha():
            raise InputError(f"scoring: there is no rule {quoted(scoring)}; give borda, harmonic or scores as in 5,3,1")
        scoring = scoring.split(",")
    scores = vector(scoring, "scoring", rational)
    if not scores or (not may_rise and any(a < b for a, b in pairwise(scores))):
        raise InputError("scoring: give the scores of the places from the best down, as in 5,3,1")
    return scores


def describe(rule: Rule) -> str:
    if isinstance(rule, str):
        return _RULES[rule]
    return f"{','.join(map(show, rule))}: the scores of an agent's places, from the best down"


def worth(rule: Rule, place: int, goods_below: int) -> Fraction:
    """The score of a good in this place, counted from 0."""
    if isinstance(rule, str):
        return Fraction(goods_below) if rule == "borda" else Fraction(1, place + 1)
    return rule[place] if place < len(rule) else min(rule[-1], Fraction(0))


def _is_among(good: object, goods: Container[Hashable]) -> bool:
    try:
        return not isinstance(good, set) and good in goods
    except TypeError:  # a list, say
        return False


def _places(ranking: object, columns: Mapping[Hashable, int]) -> list[list[object]]:
    """The goods in each place. Text is a ranking of goods whose names are single letters."""
    if isinstance(ranking, Mapping) or hasattr(ranking, "iloc"):
        raise InputError("give a list of goods from the best down, without labels or ranks")
    is_letters = isinstance(ranking, str) and (len(ranking) == 1 or ranking not in columns)
    places: list[Any] = list(str(ranking)) if is_letters else items(ranking, "its goods")

    is_good = [_is_among(place, columns) or not isinstance(place, list | tuple | Set) for place in places]
    return [[place] if alone else list(place) for place, alone in zip(places, is_good, strict=True)]


def scored(
    rankings: Iterable[Sequence[Sequence[object]]], goods: Mapping[Hashable, int], rule: Rule, omitted: object
) -> Utilities:
    """`goods` gives each good's column."""
    with within("omitted"):
        default = rational(omitted)
    rows = []
    for i, ranking in enumerate(rankings, 1):
        row, left = [default] * len(goods), set(goods)
        for k, tied in enumerate(ranking):
            for good in tied:
                if not _is_among(good, left):
                    problem = "is listed twice" if _is_among(good, goods) else "is not one of the goods"
                    raise InputError(f"ranking {i}: {quoted(str(good))} {problem}; list each good at most once")
                left.remove(good)
            for good in tied:
                row[goods[good]] = worth(rule, k, len(left))
        rows.append(tuple(row))
    return tuple(rows)


@takes_floats
def score(
    rankings: Iterable[Iterable[object]] | Mapping[str, Iterable[object]],
    goods: Iterable[Hashable],
    scoring: str | VectorLike = "borda",
    *,
    omitted: NumberLike = 0,
    floats: FloatMode | None = None,
) -> Utilities:
    """Utilities from rankings.

    Args:
        rankings: For each agent, a list of goods from the best down. Tied goods share a list or a set within it. A
            dict gives each agent's ranking under her name.
        goods: The goods, in the order of the columns.
        scoring: "borda" (the number of goods ranked below or omitted), "harmonic" (1/k in place k), or the scores of
            the places, such as [5, 3, 1]. Later places get 0, or the last score if that is less.
        omitted: The utility of a good that an agent does not list.
        floats: How floats that look rounded are read, as in `exact`.

    Returns:
        A row of Fractions for each agent, in the order given, ready for Market.

    Example:
        >>> from hzexact import score
        >>> for row in score({"Ann": ["b", {"a", "c"}], "Bob": ["c"]}, ["a", "b", "c"], [5, 3]):
        ...     print(*row)
        3 5 3
        0 0 5
    """
    rule = as_rule(scoring)
    names = list(goods) if isinstance(goods, str | Mapping) else items(goods, "goods")
    try:
        columns: dict[Hashable, int] = {good: j for j, good in enumerate(names)}
    except TypeError:
        raise InputError("goods: give each good a name, such as text or a number") from None
    if len(columns) != len(names):
        raise InputError("goods: give each good its own name")
    places = []
    for i, ranking in enumerate(rankings.values() if isinstance(rankings, Mapping) else items(rankings, "rankings"), 1):
        with within(f"ranking {i}"):
            places.append(_places(ranking, columns))
    spelled = {composed(good): good for good in names if isinstance(good, str)}
    for tied in chain.from_iterable(places):
        tied[:] = [spelled.get(composed(g), g) if isinstance(g, str) and g not in columns else g for g in tied]
    return finished(scored(places, columns, rule, omitted))

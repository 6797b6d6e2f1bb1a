"""Rankings as utilities. A ranking does not determine them, so the rule is the user's to set, and is always stated."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

from .._errors import InputError
from .._notes import within
from .._numbers import rational, show, vector
from .._numbers.parse import quoted

_RULES = {
    "borda": "borda: a good scores the number of goods that the agent ranks below it or omits",
    "harmonic": "harmonic: the goods in an agent's place k score 1/k",
}


def _rule(scoring: Any) -> str | tuple[Fraction, ...]:
    if isinstance(scoring, str):
        if scoring.lower() in _RULES:
            return scoring.lower()
        if scoring.isalpha():
            raise InputError(f"scoring: there is no rule {quoted(scoring)}; give borda, harmonic or scores as in 5,3,1")
        scoring = scoring.split(",")
    scores = vector(scoring, "scoring", rational)
    if not scores or any(a < b for a, b in pairwise(scores)):
        raise InputError("scoring: give the scores of the places from the best down, as in 5,3,1")
    return scores


def describe(scoring: Any) -> str:
    if isinstance(rule := _rule(scoring), str):
        return _RULES[rule]
    return f"{','.join(map(show, rule))}: the scores of an agent's places, from the best down"


def score(
    rankings: Iterable[Iterable[Any]], goods: Sequence[Hashable], scoring: Any = "borda", *, omitted: Any = 0
) -> tuple[tuple[Fraction, ...], ...]:
    """Utilities from rankings, each a list of `goods` from the best down. Tied goods share a list within it.

    `scoring` is "borda" (the number of goods ranked below or omitted), "harmonic" (1/k in place k), or the
    scores of the places, such as [5, 3, 1], with 0 for later ones (or the last score, if that is less).
    A good that is not listed gets `omitted`.
    """
    rule, column = _rule(scoring), {good: j for j, good in enumerate(goods)}
    if len(column) != len(goods):
        raise InputError("goods: give each good its own name")
    with within("omitted"):
        default = rational(omitted)
    rows = []
    for i, ranking in enumerate(rankings, 1):
        row, left = [default] * len(goods), set(column)
        for k, place in enumerate(ranking):
            tied = list(place) if isinstance(place, list | tuple | set | frozenset) else [place]
            for good in tied:
                if not isinstance(good, Hashable) or good not in left:
                    problem = "is listed twice" if good in goods else "is not one of the goods"
                    raise InputError(f"ranking {i}: {quoted(str(good))} {problem}; list each good at most once")
                left.remove(good)
            if isinstance(rule, str):
                worth = Fraction(len(left)) if rule == "borda" else Fraction(1, k + 1)
            else:
                worth = rule[k] if k < len(rule) else min(rule[-1], Fraction(0))
            for good in tied:
                row[column[good]] = worth
        rows.append(tuple(row))
    return tuple(rows)

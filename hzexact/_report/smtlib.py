"""A solution as SMT-LIB definitions, for a solver to compare with the definition of an equilibrium."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from .._cases.merged import Merged, merge
from .._cases.part import Part
from .._cases.solution import Solution, parts_in
from .._lp.forms import Relation
from .._numbers import Algebraic, show
from .core import definition
from .dispatch import smtlib_of


def _number(value: Fraction | int) -> str:
    if value < 0:
        return f"(- {_number(-value)})"
    above = f"{show(value.numerator)}.0"
    return above if value.denominator == 1 else f"(/ {above} {show(value.denominator)}.0)"


def _apply(operator: str, operands: Iterable[str], neutral: str, gap: str = " ") -> str:
    terms = list(operands)
    return neutral if not terms else terms[0] if len(terms) == 1 else f"({operator}{gap}{gap.join(terms)})"


def _sum(terms: Iterable[str]) -> str:
    return _apply("+", terms, "0.0")


def _relation(relation: Relation, names: Sequence[str], unit: Fraction) -> str:
    constant, *coefficients = relation.form
    terms = zip(coefficients, names, strict=True)
    left, bound = _sum(v if a == 1 else f"(* {_number(a)} {v})" for a, v in terms if a), -constant * unit
    if not isinstance(bound, Algebraic):
        return f"({'=' if relation.equal else '>='} {left} {_number(bound)})"
    *lower, value = map(_number, bound.polynomial)
    for coefficient in reversed(lower):
        value = f"(+ {coefficient} (* {left} {value}))"
    low, high = map(_number, bound.interval)
    return f"(and (= {value} 0.0) (< {low} {left}) (< {left} {high}))"


def _share(row: int, j: int) -> str:
    return f"x_{row + 1}_{j + 1}"


def _conditions(part: Part, merged: Merged) -> Iterator[str]:
    market, region, goods = merged.market, part.region, range(merged.m)
    pooled = [_sum(_share(row, j) for row in rows) for rows in merged.members for j in goods]
    yield from (_relation(r, [f"p_{j + 1}" for j in goods], Fraction(1)) for r in part.relations.prices)
    yield from (_relation(r, pooled, merged.unit) for r in part.relations.shares)
    for i, rows in enumerate(merged.members):
        for row in rows:
            size = _number(market.demands[row])
            if len(rows) > 1:
                yield from (f"(>= {_share(row, j)} 0.0)" for j in goods)
                yield f"(= {_sum(_share(row, j) for j in goods)} {size})"
            if len(rows) > 1 or region.curved or part.pinned:
                cost = _sum(f"(* p_{j + 1} {_share(row, j)})" for j in goods)
                yield f"({'=' if i in region.spending else '<='} {cost} {size})"


@smtlib_of.register
def _(solution: Solution) -> str:
    market, merged = solution.market, merge(solution.market, solution.cheapest)
    lines = [f"; The normalized equilibria under {definition(solution.cheapest)}. x_i_j is a group's total."]
    if not solution.complete:
        lines.append("; INCOMPLETE: the search was stopped, and there may be other equilibria.")
    lines += [f"; goods: {json.dumps(market.goods)}", f"; agents: {json.dumps(market.agents)}"]
    lines += [f"(declare-const p_{j + 1} Real)" for j in range(merged.m)]
    lines += [f"(declare-const {_share(row, j)} Real)" for row in range(len(market.agents)) for j in range(merged.m)]
    for k, component in enumerate(solution.components, 1):
        pieces = (_apply("and", _conditions(part, merged), "true", "\n      ") for part in parts_in([component]))
        body = _apply("or", pieces, "false", "\n    ")
        lines.append(f"(define-fun component_{k} () Bool\n  {body})")
    return "\n".join(lines) + "\n"

"""Rulings on claims, and the extremes of formulas."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from .._claims.results import Extremes, Ruling
from .._claims.translate import ParetoOptimal
from .._core.equilibrium import Equilibrium
from .._core.market import Market
from .._errors import InputError
from .._formula.text import read_condition, read_term
from .._formula.tree import Node
from .._numbers import Algebraic, Real, decimal, show
from .core import add_candidate, claim
from .dispatch import json_of, report_of, to_json
from .layout import Cell, Formula, Report, joined, plain
from .stated import stated


def _read_claim(text: str) -> Node:
    return read_condition(text, pareto_optimal=ParetoOptimal())


def _written(text: str, read: Callable[[str], Node] = _read_claim) -> Cell:
    try:
        return stated(read(text), text)
    except InputError:  # it was read with the value of a parameter, which is no longer at hand
        return " ".join(text.split())


def _add_scope(out: Report, result: Ruling | Extremes) -> None:
    if result.assuming is not None:
        out.line("assuming: ", _written(result.assuming), indent=1)
    out.line("over all normalized equilibria of ", *claim(result.eps, False, result.cheapest), indent=1)


def _add_equilibrium(out: Report, found: Equilibrium, *heading: Cell) -> None:
    out.heading(*heading, " (verified)")
    add_candidate(out, found.market, found.prices, found.allocation)
    out.line("welfare ", found.welfare, indent=1)


def _candidate(found: Equilibrium | None) -> Any:
    return None if found is None else to_json({"prices": found.prices, "allocation": found.allocation})


@report_of.register
def _(ruling: Ruling) -> Report:
    out = Report()
    out.line({True: "Proved: ", False: "Refuted: ", None: "Not settled: "}[ruling.holds], _written(ruling.claim))
    _add_scope(out, ruling)
    where: list[Cell] = []
    if not isinstance(ruling.market, Market):
        name = ruling.market.parameter
        parts = {
            "holds": ruling.holds_on,
            "fails": ruling.fails_on,
            "no equilibrium meets the assumption": ruling.vacuous_on,
        }
        for what, intervals in parts.items():
            if intervals:
                texts = (["every " + name if own.text(name) == name else Formula(own.text(name))] for own in intervals)
                out.line(f"{what} for ", *joined(texts, ", and for "), indent=1)
        ends = (end for own in (*ruling.holds_on, *ruling.fails_on, *ruling.vacuous_on) for end in (own.low, own.high))
        for end in sorted({end for end in ends if isinstance(end, Algebraic)}):
            out.line(end, indent=2)
        where = [] if ruling.at is None else [" at ", Formula(f"{name} = "), ruling.at]
    if ruling.unsettled:
        out.line(
            "the rest of the range is not settled: " if ruling.holds_on or ruling.fails_on else "",
            ruling.unsettled,
            indent=1,
        )
    if ruling.counterexample:
        _add_equilibrium(out, ruling.counterexample, "Counterexample", *where)
    return out


@json_of.register
def _(ruling: Ruling) -> Any:
    data = {"holds": ruling.holds, "counterexample": _candidate(ruling.counterexample), "unsettled": ruling.unsettled}
    if isinstance(ruling.market, Market):
        return data
    return data | {key: to_json(getattr(ruling, key)) for key in ("at", "holds_on", "fails_on", "vacuous_on")}


def _with_decimal(value: Real) -> Cell:
    """Bounds and what comes near them are compared by eye, so even a short fraction gets its decimal."""
    is_shown_bare = isinstance(value, Fraction) and value.denominator > 1 and plain(value) == show(value)
    return Formula(f"{show(value)} ~ {decimal(value, 6)}") if is_shown_bare else value


def _end(bound: Real | None, sign: str, witness: Equilibrium | None, result: Extremes) -> list[Cell]:
    if bound is None:
        return ["no bound is known"]
    if result.unsettled or result.eps:
        return [f"at {sign} ", _with_decimal(bound)]
    return [bound] if witness else [bound, ", which is approached but not attained"]


@report_of.register
def _(result: Extremes) -> Report:
    out = Report()
    opening = "Not settled: the extremes of " if result.unsettled else "Extremes of "
    out.line(opening, _written(result.formula, read_term))
    _add_scope(out, result)
    out.line("low: ", *_end(result.low, "least", result.lowest, result), indent=1)
    out.line("high: ", *_end(result.high, "most", result.highest, result), indent=1)
    if result.unsettled:
        out.line(result.unsettled, indent=1)
    elif result.within:
        out.line("the equilibria below come within ", result.within, " of these bounds", indent=1)
    found = " found" if result.unsettled or result.eps else ""
    ends = ("Lowest", result.lowest, result.lowest_value), ("Highest", result.highest, result.highest_value)
    for word, witness, value in ends:
        if witness and value is not None:
            _add_equilibrium(out, witness, f"{word}{found}: ", _with_decimal(value) if found else value)
    return out


@json_of.register
def _(result: Extremes) -> Any:
    witnesses = {"lowest": _candidate(result.lowest), "highest": _candidate(result.highest)}
    return {"low": to_json(result.low), "high": to_json(result.high), **witnesses, "unsettled": result.unsettled}

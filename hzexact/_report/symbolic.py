"""How the symbolic results read."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import fields, is_dataclass
from typing import Any

import sympy

from ..symbolic import DemandCases, Expansion, GadgetCases, Proof
from .dispatch import json_of, report_of
from .formulas import formula
from .layout import Cell, Formula, Report, joined

_UNSETTLED = "It was not settled whether this case can occur."


def _all(conditions: Iterable[sympy.Basic]) -> list[Cell]:
    return joined(([formula(condition)] for condition in conditions), ", ")


def _equation(name: object, value: sympy.Expr) -> Formula:
    return Formula(f"{name} = {formula(value)}")


def _point(point: Mapping[sympy.Symbol, sympy.Expr]) -> list[Cell]:
    return joined(([_equation(symbol, value)] for symbol, value in point.items()), ", ")


def _bundle(shares: Mapping[str, sympy.Expr]) -> list[Cell]:
    return joined(([formula(share), f" of {good}"] for good, share in shares.items() if share != 0), ", ")


def _start(count: int, assuming: tuple[sympy.Basic, ...]) -> Report:
    out = Report()
    heading = "1 case" if count == 1 else f"{count} cases"
    out.line(heading, *([", assuming ", *_all(assuming)] if assuming else []))
    return out


def _when(out: Report, condition: sympy.Basic, example: object) -> None:
    if condition is sympy.true:
        out.line("always", indent=1)
    else:
        for part in condition.args if isinstance(condition, sympy.And) else [condition]:
            out.line("if ", formula(part), indent=1)
    if example is None:
        out.line(_UNSETTLED, indent=1)


@report_of.register
def _(proof: Proof) -> Report:
    out = Report()
    if proof.point is None:
        out.line("Proved: ", *_all(proof.claims))
    else:
        out.line("Refuted", *([" at ", *_point(proof.point)] if proof.point else []))
    return out


@report_of.register
def _(expansion: Expansion) -> Report:
    out = Report()
    out.line("series: ", formula(expansion.series))
    out.line("error:  ", formula(expansion.error))
    return out


@report_of.register
def _(cases: DemandCases) -> Report:
    out = _start(len(cases), cases.assuming)
    for number, case in enumerate(cases, 1):
        out.heading(f"Case {number}")
        _when(out, case.condition, case.example)
        for bundle in case.bundles:
            out.line("bundle: ", *_bundle(bundle), indent=1)
        if case.bundles:
            out.line("value = ", formula(case.value), indent=1)
            out.line(_equation("alpha", case.alpha), ", ", _equation("mu", case.mu), indent=1)
        else:
            out.line("She cannot afford a unit.", indent=1)
    return out


@report_of.register
def _(cases: GadgetCases) -> Report:
    out = _start(len(cases), cases.assuming)
    for number, case in enumerate(cases, 1):
        best = "; ".join(f"{group} may buy {', '.join(goods)}" for group, goods in case.supports.items())
        out.heading(f"Case {number}: {best}")
        _when(out, case.condition, case.example)
        for good, price in case.prices.items():
            out.line(f"price of {good}: ", formula(price), indent=1)
        for group, shares in case.allocation.items():
            out.line(f"{group} gets ", *_bundle(shares), indent=1)
    return out


def _plain(value: Any) -> Any:
    """Formulas and conditions as the text that a report shows."""
    if isinstance(value, sympy.Basic):
        return str(formula(value))
    if is_dataclass(value):
        return {f.name: _plain(getattr(value, f.name)) for f in fields(value) if not f.name.startswith("_")}
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    return list(map(_plain, value)) if isinstance(value, tuple) else value


json_of.register(Proof, lambda proof: {"holds": proof.holds} | _plain(proof))
for _result in Expansion, DemandCases, GadgetCases:
    json_of.register(_result, _plain)

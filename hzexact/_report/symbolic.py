"""How the symbolic results read."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import fields, is_dataclass
from typing import Any

import sympy

from ..symbolic._demand import DemandCases
from ..symbolic._expand import Expansion
from ..symbolic._gadget import GadgetCases
from ..symbolic._prove import Proof
from .dispatch import json_of, report_of
from .formulas import formula
from .layout import Cell, Report, joined

_UNSETTLED = "It was not settled whether this case can occur."


def _condition(item: Any, nested: bool = False) -> list[Cell]:
    if item.is_Relational:
        if item.lhs.is_number and not item.rhs.is_number:
            item = item.reversed
        return [formula(item.lhs), f" {item.rel_op.replace('==', '=')} ", formula(item.rhs)]
    if isinstance(item, sympy.And) and len(item.args) == 2 and all(hasattr(part, "lts") for part in item.args):
        for first, second in item.args, item.args[::-1]:
            if first.gts == second.lts and not first.gts.is_number:
                low, high = (f" {part.rel_op.replace('>', '<')} " for part in (first, second))
                return [formula(first.lts), low, formula(first.gts), high, formula(second.gts)]
    if isinstance(item, sympy.And | sympy.Or):
        word = " and " if isinstance(item, sympy.And) else " or "
        parts = joined((_condition(part, True) for part in item.args), word)
        return ["(", *parts, ")"] if nested else parts
    return [str(formula(item))]


def _all(items: Iterable[Any]) -> list[Cell]:
    return joined(map(_condition, items), ", ")


def _point(point: Mapping[Any, Any]) -> list[Cell]:
    return joined(([f"{symbol} = ", formula(value)] for symbol, value in point.items()), ", ")


def _bundle(shares: Mapping[str, Any]) -> list[Cell]:
    return joined(([formula(share), f" of {good}"] for good, share in shares.items() if share != 0), ", ")


def _start(count: int, assuming: tuple[Any, ...]) -> Report:
    out = Report()
    out.line(f"{count} case{'s' * (count != 1)}", *([", assuming ", *_all(assuming)] if assuming else []))
    return out


def _when(out: Report, condition: Any, example: object) -> None:
    for part in condition.args if isinstance(condition, sympy.And) else [condition]:
        out.line(*(["always"] if part is sympy.true else ["if ", *_condition(part)]), indent=1)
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
            out.line("alpha = ", formula(case.alpha), ", mu = ", formula(case.mu), indent=1)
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
        return str(formula(value)) if isinstance(value, sympy.Expr) else "".join(map(str, _condition(value)))
    if is_dataclass(value):
        return {f.name: _plain(getattr(value, f.name)) for f in fields(value) if not f.name.startswith("_")}
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    return list(map(_plain, value)) if isinstance(value, tuple) else value


json_of.register(Proof, lambda proof: {"holds": proof.holds} | _plain(proof))
for _result in Expansion, DemandCases, GadgetCases:
    json_of.register(_result, _plain)

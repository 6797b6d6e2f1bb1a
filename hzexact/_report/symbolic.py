"""How the symbolic results read."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import sympy

from .._formula.show import show
from ..symbolic import DemandCase, DemandCases, Expansion, Fact, GadgetCase, GadgetCases, Lemma, Proof
from ..symbolic._lemma import assumptions
from .dispatch import json_of, report_of, to_json
from .formulas import formula
from .layout import Cell, Formula, Line, Report, joined
from .stated import stated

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


def _add_demand_case(out: Report, case: DemandCase, title: str) -> None:
    out.heading(title)
    _when(out, case.condition, case.example)
    for bundle in case.bundles:
        out.line("bundle: ", *_bundle(bundle), indent=1)
    if case.bundles:
        out.line("value = ", formula(case.value), indent=1)
        out.line(_equation("alpha", case.alpha), ", ", _equation("mu", case.mu), indent=1)
    else:
        out.line("She cannot afford a unit.", indent=1)


def _add_gadget_case(out: Report, case: GadgetCase, title: str) -> None:
    best = "; ".join(f"{group} may buy {', '.join(goods)}" for group, goods in case.supports.items())
    out.heading(f"{title}: {best}")
    _when(out, case.condition, case.example)
    for good, price in case.prices.items():
        out.line(f"price of {good}: ", formula(price), indent=1)
    for group, shares in case.allocation.items():
        out.line(f"{group} gets ", *_bundle(shares), indent=1)


def _add_case(out: Report, case: DemandCase | GadgetCase, title: str) -> None:
    if isinstance(case, DemandCase):
        _add_demand_case(out, case, title)
    else:
        _add_gadget_case(out, case, title)


@report_of.register
def _(case: DemandCase | GadgetCase) -> Report:
    out = Report()
    _add_case(out, case, "Case")
    return out


@report_of.register
def _(cases: DemandCases | GadgetCases) -> Report:
    out = _start(len(cases), cases.assuming)
    listed: Iterable[DemandCase | GadgetCase] = cases.cases
    for number, case in enumerate(listed, 1):
        _add_case(out, case, f"Case {number}")
    return out


@json_of.register
def _(proof: Proof) -> Any:
    return to_json({"holds": proof.holds, "claims": proof.claims, "assuming": proof.assuming, "point": proof.point})


def _fact(fact: Fact) -> list[Cell]:
    return [f"{'| ' * len(fact._case)}({fact.number}) ", stated(fact._condition), f"  [{fact.reason}]"]


@report_of.register
def _(fact: Fact) -> Report:
    return Report([Line(_fact(fact))])


@report_of.register
def _(lemma: Lemma) -> Report:
    out, gadget = Report(), lemma._about.name
    out.line(lemma.name, f", for each copy of the gadget {gadget}" if gadget else "")
    assumed = ([stated(condition), where] for condition, where in assumptions(lemma))
    out.line("Throughout: ", *joined(assumed), indent=1)
    for opening, conditions in ("If: ", lemma._hypotheses), ("Then: ", lemma._conclusion):
        for condition in conditions:
            out.line(opening, stated(condition), indent=1)
    for fact in lemma.chain:
        out.line(*_fact(fact), indent=1)
    return out


@json_of.register
def _(fact: Fact) -> Any:
    return {"number": fact.number, "text": fact.text, "case": list(map(show, fact._case)), "reason": fact.reason}


@json_of.register
def _(lemma: Lemma) -> Any:
    keys = ("assuming", "hypotheses", "conclusion", "uses", "chain")
    about = {"name": lemma.name, "gadget": lemma._about.name or None}
    return to_json(about | {key: getattr(lemma, key) for key in keys})

"""What is said about a market with a parameter, and about its regimes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import fields
from typing import Any

from .._numbers import Real, show
from .._numbers.germ import Germ
from .._parametric.branch import Branch
from .._parametric.market import ParametricMarket
from .._parametric.regimes import Regime, Regimes, mapped
from .core import add_demand, add_market, add_violations, claim, definition, explain
from .dispatch import json_of, report, report_of, to_json
from .formulas import formula
from .layout import Cell, Formula, Report, listed


def _text(tree: Any) -> Any:
    return mapped(tree, formula)


def _written(market: ParametricMarket) -> Any:
    """A Market whose entries are text."""

    def entry(function: Germ) -> Any:
        return _text(Branch.of(function).expression(market.symbol, market._range.sample))

    return market._over(entry)


def _ends(low: Real | None, high: Real | None) -> list[Any]:
    return ["-oo" if low is None else low, "oo" if high is None else high]


@json_of.register
def _(market: ParametricMarket) -> Any:
    own = market._range
    low, high = (end if isinstance(end, str) else show(end) for end in _ends(own.low, own.high))
    interval = f"{'[' if own.low_closed else '('}{low}, {high}{']' if own.high_closed else ')'}"
    return to_json(_written(market)) | {"parameter": {"name": market.parameter, "range": interval}}


@report_of.register
def _(market: ParametricMarket) -> Report:
    add_market(out := Report(), _written(market))
    out.line(
        "for " + "all " * (market._range.low is market._range.high is None),
        Formula(market._range.text(market.parameter)),
        indent=1,
    )
    return out


def _regime_to_json(regime: Regime, market: Any) -> Any:
    data = {f.name: _text(value) for f in fields(regime)[4:] if (value := getattr(regime, f.name)) is not None}
    if "violations" in data:
        data["holds"] = regime.holds
        data["violations"] = [to_json(v) | {"message": explain(v, market)} for v in data["violations"]]
    if "components" in data:
        data["components_proved"] = all(component.proved for component in data["components"])
    ends = dict(zip(("low", "high"), _ends(regime.low, regime.high), strict=True))
    return to_json(ends | {"low_closed": regime.low_closed, "high_closed": regime.high_closed} | data)


@json_of.register
def _(result: Regimes) -> Any:
    regimes = [_regime_to_json(regime, result.market) for regime in result]
    data: dict[str, Any] = {}
    if not regimes:
        data = {"complete": False}
    elif "violations" in regimes[0]:
        ends = ("low", "high", "low_closed", "high_closed")
        violations = [v | {key: regime[key] for key in ends} for regime in regimes for v in regime["violations"]]
        data = {"holds": result.holds, "violations": violations}
    elif "components" in regimes[0]:
        data = {"complete": True, "components_proved": all(regime["components_proved"] for regime in regimes)}
    return data | {"cheapest": result.cheapest, "market": to_json(result.market), "regimes": regimes}


def _add_table(out: Report, market: Any, prices: Any, allocation: Any, values: Any = None) -> None:
    rows: list[Sequence[Cell]] = [["price", *prices, ""]] if prices else []
    rows += [[market.agents[i], *row, values[i] if values else ""] for i, row in enumerate(allocation or ())]
    out.table(["", *market.goods, "value" if values else ""], rows)


def _add_components(out: Report, market: Any, components: Sequence[Any]) -> None:
    for k, own in enumerate(components, 1):
        kind = f"a set of prices of dimension {own.price_dimension}, among them " if own.price_dimension else "prices "
        out.line(
            f"Component {k}{'' if own.proved else ' (not proved connected)'}: {kind}", *listed(own.prices), indent=1
        )
        for piece in own.pieces:
            buys = "; ".join(
                f"{a} from {', '.join(goods)}" for a, goods in zip(market.agents, piece.bundles, strict=True)
            )
            ends = [*listed(piece.first), " to ", *listed(piece.last)]
            out.line(f"dimension {piece.dimension}, from ", *ends, f", where {piece.free} is free; {buys}", indent=2)
        _add_table(out, market, own.prices, own.allocation, own.values)


@report_of.register
def _(result: Regimes) -> Report:
    out: Report = report(result.market)
    if not result.complete:
        out.heading("INCOMPLETE: the time limit was reached before any regime was known.")
        return out
    market, first = _written(result.market), result.regimes[0]
    if first.components is not None:
        out.heading(f"Normalized equilibria under {definition(result.cheapest)}; each list is complete")
    if first.violations is not None:
        out.heading("Holds throughout" if result else "Refuted")
        out.line(
            "The claim: an equilibrium under ",
            *claim(_text(result.eps), result.relaxed, result.cheapest),
            ".",
            indent=1,
        )
    for regime in result:
        where = "For " + "all " * (regime.high is None), Formula(regime.text(result.market.parameter))
        if regime.components is not None:
            least = "" if all(own.proved for own in regime.components) else "at least "
            out.heading(*where, f": {least}{len(regime.components)} component{'s' * (len(regime.components) > 1)}")
            _add_components(out, market, _text(regime.components))
        elif regime.agents is not None:
            out.heading(*where)
            add_demand(out, market, _text(regime.prices), _text(regime.agents))
        else:
            out.heading(*where, f": {'holds' if regime.holds else 'refuted'}")
            add_violations(out, market, _text(regime.violations))
            if regime.prices or regime.allocation:
                _add_table(out, market, _text(regime.prices), _text(regime.allocation))
    return out

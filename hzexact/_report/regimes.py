"""What is said about a market with a parameter, and about its regimes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

from .._core.market import Market
from .._core.record import Detail, market_of
from .._numbers import show
from .._numbers.germ import Germ
from .._parametric.branch import Branch
from .._parametric.interval import Interval
from .._parametric.market import ParametricMarket, functions
from .._parametric.regimes import mapped
from .._parametric.results import ParametricComponent, ParametricPiece, Regime, Regimes
from .core import add_demand, add_market, add_violations, claim, definition, explain, names_for
from .dispatch import json_of, report, report_of, to_json
from .formulas import formula
from .layout import Cell, Formula, Line, Report, listed

_ALLOCATION = {
    True: "The allocation is unique.",
    False: "The allocation varies. One member:",
    None: "It is not settled whether the allocation is unique.",
}


@dataclass(frozen=True)
class _WrittenMarket(Market):
    """A market with a parameter, with the text of each function in its place. It is only for showing."""


def _written(market: ParametricMarket) -> Market:
    def text(function: Germ) -> Formula:
        return formula(Branch.of(function).expression(market.symbol, _range(market).sample))

    return functions(market).image(text, _WrittenMarket)


def _range(market: ParametricMarket) -> Interval:
    return functions(market).parameter.range


def _text(tree: Any) -> Any:
    return mapped(tree, formula)


def _ends(interval: Interval) -> dict[str, Any]:
    return {
        "low": "-oo" if interval.low is None else interval.low,
        "high": "oo" if interval.high is None else interval.high,
        "low_closed": interval.low_closed,
        "high_closed": interval.high_closed,
    }


@json_of.register
def _(market: ParametricMarket) -> Any:
    whole = _range(market)
    low = ("[" if whole.low_closed else "(") + ("-oo" if whole.low is None else show(whole.low))
    high = ("oo" if whole.high is None else show(whole.high)) + ("]" if whole.high_closed else ")")
    return to_json(_written(market)) | {"parameter": {"name": market.parameter, "range": f"{low}, {high}"}}


@report_of.register
def _(market: ParametricMarket) -> Report:
    out, whole = Report(), _range(market)
    add_market(out, _written(market))
    is_everything = whole.low is None and whole.high is None
    out.line("for all " if is_everything else "for ", Formula(whole.text(market.parameter)), indent=1)
    return out


def _regime_to_json(regime: Regime, market: Market) -> Any:
    data = _ends(regime)
    values = {field.name: getattr(regime, field.name) for field in fields(regime)}
    data |= {key: _text(value) for key, value in values.items() if key not in data and value is not None}
    if regime.violations is not None:
        data["holds"] = regime.holds
        data["violations"] = [to_json(v) | {"message": explain(v, market)} for v in data["violations"]]
    if regime.components is not None:
        data["components_proved"] = all(component.proved for component in regime.components)
    return to_json(data)


@json_of.register
def _(result: Regimes) -> Any:
    market = _written(result.market)
    regimes = [_regime_to_json(regime, market) for regime in result]
    data: dict[str, Any] = {}
    if not result.complete:
        data = {"complete": False, "unsettled": result.unsettled}
        if result._is_verdict:
            data["holds"] = result.holds
    elif "violations" in regimes[0]:
        pairs = zip(result, regimes, strict=True)
        violations = [v | to_json(_ends(regime)) for regime, own in pairs for v in own["violations"]]
        data = {"holds": result.holds, "violations": violations}
    elif "components" in regimes[0]:
        data = {"complete": True, "components_proved": all(regime["components_proved"] for regime in regimes)}
    return data | {"cheapest": result.cheapest, "market": to_json(result.market), "regimes": regimes}


def _add_table(out: Report, market: Market, prices: Any, allocation: Any, values: Any = None) -> None:
    rows: list[Sequence[Cell]] = [["price", *prices, ""]] if prices else []
    rows += [[market.agents[i], *row, values[i] if values else ""] for i, row in enumerate(allocation or ())]
    out.table(["", *market.goods, "value" if values else ""], rows)


def _piece(agents: Sequence[str], piece: ParametricPiece) -> list[Cell]:
    buys = "; ".join(f"{agent} from {', '.join(goods)}" for agent, goods in zip(agents, piece.bundles, strict=True))
    ends = [*listed(piece.first), " to ", *listed(piece.last)]
    return [f"dimension {piece.dimension}, from ", *ends, f", where {piece.free} is free; {buys}"]


def _add_component(out: Report, market: Market, own: ParametricComponent, title: str) -> None:
    doubt = "" if own.proved else " (not proved connected)"
    kind = f"a set of prices of dimension {own.price_dimension}, among them " if own.price_dimension else "prices "
    out.line(f"{title}{doubt}: {kind}", *listed(own.prices), indent=1)
    for piece in own.pieces:
        out.line(*_piece(market.agents, piece), indent=2)
    out.line(_ALLOCATION[own.allocation_unique], indent=2)
    _add_table(out, market, own.prices, own.allocation, own.values)


def _add_regime(out: Report, market: Market, regime: Regime, parameter: str) -> None:
    where = "For all " if regime.high is None else "For ", Formula(regime.text(parameter))
    if regime.components is not None:
        count = len(regime.components)
        least = "" if all(own.proved for own in regime.components) else "at least "
        out.heading(*where, f": {least}{count} {'component' if count == 1 else 'components'}")
        for k, component in enumerate(regime.components, 1):
            _add_component(out, market, _text(component), f"Component {k}")
    elif regime.agents is not None:
        out.heading(*where)
        add_demand(out, market, _text(regime.prices), _text(regime.agents))
    else:
        out.heading(*where, f": {'holds' if regime.holds else 'refuted'}")
        add_violations(out, market, _text(regime.violations))
        if regime.prices or regime.allocation:
            _add_table(out, market, _text(regime.prices), _text(regime.allocation))


@report_of.register
def _(result: Regimes) -> Report:
    out, parameter = report(result.market), result.market.parameter
    if not result.regimes:
        out.heading(f"INCOMPLETE: {result.unsettled} before any regime was known.")
        return out
    first, last = result.regimes[0], result.regimes[-1]
    unknown = Formula(replace(_range(result.market), low=last.high, low_closed=not last.high_closed).text(parameter))
    if not result.complete:
        out.heading(f"INCOMPLETE: {result.unsettled} before the regimes with ", unknown, " were known.")
    if first.components is not None:
        out.heading(f"Normalized equilibria under {definition(result.cheapest)}; each list is complete")
    if first.violations is not None:
        out.heading({True: "Holds throughout", False: "Refuted", None: "Not settled"}[result.holds])
        rules = claim(_text(result.eps), result.relaxed, result.cheapest)
        out.line("The claim: an equilibrium under ", *rules, ".", indent=1)
    market = _written(result.market)
    for regime in result:
        _add_regime(out, market, regime, parameter)
    if not result.complete:
        out.heading("For ", unknown, ": not settled")
    return out


def _without_market(detail: Detail) -> Report:
    """A copy that no result holds does not know the names, not even the parameter's."""
    return Report([Line([repr(detail)])])


@report_of.register
def _(interval: Interval) -> Report:
    if (market := market_of(interval)) is None:
        return _without_market(interval)
    out, text = Report(), interval.text(market.parameter)
    if isinstance(interval, Regime):
        _add_regime(out, _written(market), interval, market.parameter)
    else:
        out.line("for all " if text == market.parameter else "for ", Formula(text))
    return out


@json_of.register
def _(regime: Regime) -> Any:
    market = market_of(regime)
    return json_of.dispatch(object)(regime) if market is None else _regime_to_json(regime, _written(market))


@report_of.register
def _(component: ParametricComponent) -> Report:
    if (market := market_of(component)) is None:
        return _without_market(component)
    out = Report()
    _add_component(out, _written(market), _text(component), "Component")
    return out


@report_of.register
def _(piece: ParametricPiece) -> Report:
    return Report([Line(_piece(names_for(piece, "agent", len(piece.bundles)), _text(piece)))])

"""What is said about markets, demand and verdicts."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeVar, cast

from .._arguments import in_own_terms
from .._core.conditions import Violation, reason_for
from .._core.demand import AgentDemand, Demand
from .._core.equilibrium import Equilibrium
from .._core.fairness import Envy
from .._core.labels import Kind, default_names
from .._core.market import Allocation, Market, Vector
from .._core.record import Detail, market_of
from .._core.verify import Verdict, envy_is_at_hand, is_stopped, pareto_is_at_hand
from .dispatch import cell, json_of, report_of, to_json
from .layout import Cell, Formula, Line, Report, amounts, plain

D = TypeVar("D", bound=Detail)

_ENVY_LINES = 10
_NO_PRICES = "no prices: none support this allocation"
_CANDIDATE_HEADINGS = {
    "prices": "The allocation, and prices found for it",
    "allocation": "The prices, and an allocation found for them",
    "equilibrium": "An equilibrium that rounds to the candidate",
    None: "Candidate",
}


def definition(cheapest: bool) -> str:
    return "Definition 2.1" + (" with the cheapest-bundle rule" if cheapest else "")


def add_market(out: Report, market: Market) -> None:
    out.heading("Market (utilities)")
    rows = zip(market.agents, market.utilities, market.demands, strict=True)
    body: list[Sequence[Cell]] = [[agent, *row, size] for agent, row, size in rows]
    out.table(["", *market.goods, "demand"], [*body, ["supply", *market.supplies, ""]])


def add_candidate(out: Report, market: Market, prices: Vector | None, allocation: Allocation | None) -> None:
    """One table: the prices, and under them each group's total of each good and its agents' value."""
    rows: list[Sequence[Cell]] = [] if prices is None else [["price", *prices, ""]]
    if allocation is not None:
        groups = zip(market.agents, allocation, market.values(allocation), strict=True)
        rows += [[agent, *row, value] for agent, row, value in groups]
    out.table(["", *market.goods, "" if allocation is None else "value"], rows)


def _in_words(violation: Violation) -> list[Cell]:
    from .reasons import in_words  # most verdicts need none, and start sooner without

    reason = reason_for(violation)
    return [] if reason is None else in_words(reason, violation.good or "")


def _sentence(v: Violation, goods: Sequence[str]) -> list[Cell]:
    agent, good = v.agent or "", v.good or ""
    if v.condition == "undefined":
        return ["a formula of the candidate divides by zero here"]
    if v.condition == "no equilibrium":
        return ["there is none that rounds to the candidate"]
    if v.actual is None or v.required is None or v.amount is None:
        opening = "no allocation meets these prices"
        if v.condition == "no prices":
            opening = f"no prices at which {good} is free support this allocation"
        return [opening] if reason_for(v) is None else [f"{opening}: ", *_in_words(v)]
    shares = zip(goods, v.bundle or (), strict=False)
    bundle = amounts((name, share) for name, share in shares if share not in (0, "0"))
    sentences: dict[str, list[Cell]] = {
        "negative price": [f"{good} has the negative price ", v.actual],
        "negative share": [f"{agent} holds ", v.actual, f" of {good}"],
        "not normalized": ["the least price is ", v.actual, ", but Definition 2.3 needs it to be 0"],
        "supply": [v.actual, f" of {good} is sold, but its supply is ", v.required],
        "demand": [f"{agent} gets ", v.actual, " in all, but its demand is ", v.required],
        "budget": [f"{agent} spends ", v.actual, ", which is over budget by ", v.amount],
        "optimality": [f"{agent} gets ", v.actual, ", but can afford ", *bundle, ", better by ", v.amount],
        "cheapest": [f"{agent} spends ", v.actual, ", but ", *bundle, " is optimal and cheaper by ", v.amount],
    }
    return sentences[v.condition]


def explain(violation: Violation, market: Market) -> str:
    return "".join(map(plain, _sentence(violation, market.goods)))


def names_for(detail: Detail, kind: Kind, count: int) -> Sequence[str]:
    """Those of its market, or else the default ones."""
    market = market_of(detail)
    return default_names(kind, count) if market is None else getattr(market, f"{kind}s")


def as_cells(detail: D) -> D:
    """With a parameter its numbers are sympy's formulas, which become text."""
    if isinstance(market_of(detail), Market):
        return detail
    from .._parametric.regimes import mapped  # which loads sympy

    return cast(D, mapped(detail, cell))


@report_of.register
def _(market: Market) -> Report:
    out = Report()
    add_market(out, market)
    return out


@report_of.register
def _(result: Equilibrium) -> Report:
    out = Report()
    add_market(out, result.market)
    out.heading("Equilibrium")
    if result.eps:
        out.line("Verified under Definition 2.3 at eps = ", result.eps, ".", indent=1)
    else:
        out.line(f"Exact, and verified under {definition(result.cheapest)}.", indent=1)
    add_candidate(out, result.market, result.prices, result.allocation)
    out.line("welfare ", result.welfare, indent=1)
    return out


def add_demand(out: Report, market: Market, prices: Sequence[Cell], agents: Sequence[AgentDemand]) -> None:
    for u, agent in zip(market.utilities, agents, strict=True):
        _add_agent_demand(out, agent, market.goods, ["price", *prices], ["utility", *u])


def _add_agent_demand(out: Report, agent: AgentDemand, goods: Sequence[str], *given: Sequence[Cell]) -> None:
    out.heading(f"Demand of one agent of {agent.agent}")
    dual = Formula("alpha = "), agent.alpha, ", ", Formula("mu = "), agent.mu
    out.line("value ", agent.value, ", dual ", *dual, indent=1)
    rows: list[Sequence[Cell]] = [*given, ["suboptimality", *agent.suboptimality]]
    rows += [[f"optimal bundle {k}", *bundle] for k, bundle in enumerate(agent.bundles, 1)]
    out.table(["", *goods], rows)


@report_of.register
def _(agent: AgentDemand) -> Report:
    out = Report()
    _add_agent_demand(out, as_cells(agent), names_for(agent, "good", len(agent.suboptimality)))
    return out


@report_of.register
def _(result: Demand) -> Report:
    out = Report()
    add_demand(out, result.market, result.prices, result.agents)
    return out


def claim(eps: Cell | None, relaxed: bool, cheapest: bool) -> list[Cell]:
    if eps is None:
        return [definition(cheapest)]
    parts: list[Cell] = ["Definition 2.3 at eps = ", eps]
    if relaxed:
        parts.append(", relaxed clearing")
    if cheapest:
        parts.append(", cheapest-bundle rule")
    return parts


def add_violations(out: Report, market: Market, violations: Sequence[Violation]) -> None:
    """An allocation without prices has a violation for each good that might be the free one, and they print as one."""
    unsupported = [violation for violation in violations if violation.condition == "no prices"]
    for violation in violations:
        if violation.condition != "no prices":
            out.line(f"{violation.condition}: ", *_sentence(violation, market.goods), indent=1)
    if unsupported:
        out.line(f"{_NO_PRICES}. Normalized prices make some good free, but:", indent=1)
    for violation in unsupported:
        out.line(f"if {violation.good} is free, ", *_in_words(violation), indent=2)


@report_of.register
def _(violation: Violation) -> Report:
    out, goods = Report(), names_for(violation, "good", len(violation.bundle or ()))
    out.line(f"{violation.condition}: ", *_sentence(as_cells(violation), goods))
    return out


def _envy_forbids_prices(verdict: Verdict) -> bool:
    """All agents have the same budget, so at ε = 0 each can afford any other's bundle."""
    has_no_prices = any(violation.condition == "no prices" for violation in verdict.violations)
    return has_no_prices and not verdict.eps and envy_is_at_hand(verdict) and bool(verdict.envy)


def _add_conflict(out: Report, market: Market, allocation: Allocation, envy: Envy) -> None:
    row = market.agents.index(envy.envied)
    shares = zip(market.goods, allocation[row], strict=True)
    bundle = amounts((good, total / market.demands[row]) for good, total in shares if total)
    prefers = f"{_NO_PRICES}: {envy.agent} would rather have what {envy.envied} gets ("
    out.line(prefers, *bundle, f"), and can afford it if {envy.envied} can", indent=1)


def _envy(envy: Envy) -> list[Cell]:
    return [f"{envy.agent} prefers the bundle of {envy.envied}, by ", envy.amount]


@report_of.register
def _(envy: Envy) -> Report:
    return Report([Line(_envy(envy))])


def _add_least_eps(out: Report, verdict: Verdict) -> None:
    # Without an ε, the first line has not mentioned the relaxation.
    relaxed = ", relaxed clearing" if verdict.relaxed and verdict.eps is None else ""
    label = f"Least eps (Definition 2.3{relaxed}): "
    if verdict.least_eps is not None:
        out.line(label, verdict.least_eps)
    elif is_stopped(verdict) and verdict.violations == (Violation("no equilibrium"),):
        out.line(label, "not decided, as the work was stopped")
    elif verdict.prices is not None and min(verdict.prices) > 0:
        out.line(label, "none, as the prices are not normalized")
    else:
        out.line(label, "none")


def _why_not(verdict: Verdict, remedy: str) -> str:
    return "the work was stopped" if is_stopped(verdict) else f"the market is large ({remedy})"


def _add_fairness(out: Report, verdict: Verdict) -> None:
    """In a large market, only what is known already."""
    if not envy_is_at_hand(verdict):
        how = in_own_terms(".envy_free and .pareto_optimal decide", "--fairness decides")
        out.line("Envy-free and Pareto optimal: not decided, as ", _why_not(verdict, f"{how} them"))
        return
    if verdict.envy_free is None:
        return
    out.line(f"Envy-free: {'yes' if verdict.envy_free else 'no'}")
    for envy in sorted(verdict.envy, key=lambda envy: envy.amount, reverse=True)[:_ENVY_LINES]:
        out.line(*_envy(envy), indent=1)
    if len(verdict.envy) > _ENVY_LINES:
        out.line(f"and {len(verdict.envy) - _ENVY_LINES} smaller cases", indent=1)
    if not pareto_is_at_hand(verdict):
        how = in_own_terms(".pareto_optimal", "--fairness")
        out.line("Pareto optimal: not decided, as ", _why_not(verdict, f"{how} decides it"))
    elif verdict.improvement is None:
        out.line("Pareto optimal: yes")
    else:
        out.line("Pareto optimal: no; this is worse for nobody and better for somebody")
        add_candidate(out, verdict.market, None, verdict.improvement)


@report_of.register
def _(verdict: Verdict) -> Report:
    out = Report()
    opening = "Holds: an equilibrium under " if verdict else "Refuted: not an equilibrium under "
    out.line(opening, *claim(verdict.eps, verdict.relaxed, verdict.cheapest), ".")
    if verdict.allocation is not None and _envy_forbids_prices(verdict):
        _add_conflict(out, verdict.market, verdict.allocation, max(verdict.envy, key=lambda envy: envy.amount))
    else:
        add_violations(out, verdict.market, verdict.violations)
    out.heading(_CANDIDATE_HEADINGS[verdict.found])
    add_candidate(out, verdict.market, verdict.prices, verdict.allocation)
    _add_least_eps(out, verdict)
    _add_fairness(out, verdict)
    return out


@json_of.register
def _(market: Market) -> Any:
    return to_json({key: value for key, value in vars(market).items() if value is not False})


@json_of.register
def _(result: Demand) -> Any:
    return to_json({"prices": result.prices, "agents": result.agents})


@json_of.register
def _(violation: Violation) -> Any:
    keys = ("condition", "agent", "good", "actual", "required", "amount", "bundle")
    found = {key: getattr(violation, key) for key in keys if getattr(violation, key) is not None}
    if violation.certificate:
        found["certificate"] = dict(violation.certificate)
    return to_json(found)


@json_of.register
def _(verdict: Verdict) -> Any:
    keys = ("eps", "relaxed", "cheapest", "least_eps", "prices", "allocation", "found")
    has_envy, has_pareto = envy_is_at_hand(verdict), pareto_is_at_hand(verdict)
    return to_json(
        {
            "holds": verdict.holds,
            "violations": [to_json(v) | {"message": explain(v, verdict.market)} for v in verdict.violations],
            **{key: getattr(verdict, key) for key in keys},
            "envy_free": verdict.envy_free if has_envy else None,
            "envy": verdict.envy if has_envy else None,
            "pareto_optimal": verdict.pareto_optimal if has_pareto else None,
            "improvement": verdict.improvement if has_pareto else None,
        }
    )

"""What is said about markets, demand and verdicts. Other results register their reports beside their code."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from .._core.conditions import Violation
from .._core.demand import AgentDemand, Demand
from .._core.equilibrium import Equilibrium
from .._core.market import Allocation, Market, Vector
from .._core.verify import Verdict
from .dispatch import json_of, report_of, to_json
from .layout import Cell, Formula, Report, plain

_ENVY_GROUPS = 200  # envy takes time with the square of their number
_PARETO_ENTRIES = 400  # above this, the exact LP for Pareto optimality takes far longer than the verdict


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


def _bundle(market: Market, bundle: Vector) -> list[Cell]:
    parts = [
        p
        for share, good in zip(bundle, market.goods, strict=True)
        if share not in (0, "0")
        for p in (" + ", share, " of ", good)
    ]
    return parts[1:]


def _sentence(v: Violation, market: Market) -> list[Cell]:
    agent, good = v.agent or "", v.good or ""
    if v.condition == "undefined":
        return ["a formula of the candidate divides by zero here"]
    if v.actual is None or v.required is None or v.amount is None:
        claim = "no allocation meets these prices"
        if v.condition == "no prices":
            claim = f"no prices at which {good} is free support this allocation"
        terms = [part for name, weight in v.certificate for part in (", ", weight, f" x [{name}]")]
        return [f"{claim}; these conditions add up to a contradiction: ", *terms[1:]]
    bundle = _bundle(market, v.bundle) if v.bundle else []
    sentences: dict[str, list[Cell]] = {
        "negative price": [f"{good} has the negative price ", v.actual],
        "negative share": [f"{agent} holds ", v.actual, f" of {good}"],
        "not normalized": ["the least price is ", v.actual, ", but Definition 2.3 needs it to be 0"],
        "supply": [v.actual, f" of {good} is sold, but its supply is ", v.required],
        "demand": [f"{agent} gets ", v.actual, " in all, but its demand is ", v.required],
        "budget": [f"{agent} spends ", v.actual, ", which is over budget by ", v.amount],
        "optimality": [f"{agent} gets ", v.actual, ", but can afford ", *bundle, ", better by ", v.amount],
        "cheapest": [
            f"{agent} spends ",
            v.actual,
            ", but ",
            *bundle,
            " is optimal and cheaper by ",
            v.amount,
        ],
    }
    return sentences[v.condition]


def explain(violation: Violation, market: Market) -> str:
    return "".join(map(plain, _sentence(violation, market)))


def _is_known(verdict: Verdict, question: str) -> bool:
    return question in vars(verdict) or verdict._cleared is None or verdict._fair_by_theorem


def envy_is_affordable(verdict: Verdict) -> bool:
    """Whether a report should look for envy without being asked."""
    return len(verdict.market.agents) <= _ENVY_GROUPS or _is_known(verdict, "envy")


def pareto_is_affordable(verdict: Verdict) -> bool:
    entries = len(verdict.market.agents) * len(verdict.market.goods)
    return (entries <= _PARETO_ENTRIES and envy_is_affordable(verdict)) or _is_known(verdict, "improvement")


@report_of.register
def _(market: Market) -> Report:
    add_market(out := Report(), market)
    return out


@report_of.register
def _(result: Equilibrium) -> Report:
    add_market(out := Report(), result.market)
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
        out.heading(f"Demand of one agent of {agent.agent}")
        dual = Formula("alpha"), " = ", agent.alpha, ", ", Formula("mu"), " = ", agent.mu
        out.line("value ", agent.value, ", dual ", *dual, indent=1)
        rows: list[Sequence[Cell]] = [["price", *prices], ["utility", *u], ["suboptimality", *agent.suboptimality]]
        rows += [[f"optimal bundle {k}", *bundle] for k, bundle in enumerate(agent.bundles, 1)]
        out.table(["", *market.goods], rows)


@report_of.register
def _(result: Demand) -> Report:
    add_demand(out := Report(), result.market, result.prices, result.agents)
    return out


def claim(eps: Cell | None, relaxed: bool, cheapest: bool) -> list[Cell]:
    if eps is None:
        return [definition(cheapest)]
    return ["Definition 2.3 at eps = ", eps, ", relaxed clearing" * relaxed + ", cheapest-bundle rule" * cheapest]


def add_violations(out: Report, market: Market, violations: Sequence[Violation]) -> None:
    for violation in violations:
        out.line(f"{violation.condition}: ", *_sentence(violation, market), indent=1)


@report_of.register
def _(verdict: Verdict) -> Report:
    out, market = Report(), verdict.market
    opening = "Holds: an equilibrium under " if verdict else "Refuted: not an equilibrium under "
    out.line(opening, *claim(verdict.eps, verdict.relaxed, verdict.cheapest), ".")
    add_violations(out, market, verdict.violations)
    out.heading(
        {
            "prices": "The allocation, and prices found for it",
            "allocation": "The prices, and an allocation found for them",
            None: "Candidate",
        }[verdict.found]
    )
    add_candidate(out, market, verdict.prices, verdict.allocation)
    if verdict.least_eps is not None:
        out.line("Least eps (Definition 2.3): ", verdict.least_eps)
    elif verdict.prices is not None and min(verdict.prices) > 0:
        out.line("Least eps (Definition 2.3): none, as the prices are not normalized")
    else:
        out.line("Least eps (Definition 2.3): none")
    if not envy_is_affordable(verdict):
        out.line("Envy-free and Pareto optimal: not decided, as the market is large (--fairness decides them)")
    elif verdict.envy_free is not None:
        out.line(f"Envy-free: {'yes' if verdict.envy_free else 'no'}")
        for envy in sorted(verdict.envy, key=lambda envy: envy.amount, reverse=True)[:10]:
            out.line(f"{envy.agent} prefers the bundle of {envy.envied}, by ", envy.amount, indent=1)
        if len(verdict.envy) > 10:
            out.line(f"and {len(verdict.envy) - 10} smaller cases", indent=1)
        if not pareto_is_affordable(verdict):
            out.line("Pareto optimal: not decided, as the market is large (--fairness decides it)")
        elif verdict.improvement is None:
            out.line("Pareto optimal: yes")
        else:
            out.line("Pareto optimal: no; this is worse for nobody and better for somebody")
            add_candidate(out, market, None, verdict.improvement)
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
    return to_json(found | ({"certificate": dict(violation.certificate)} if violation.certificate else {}))


@json_of.register
def _(verdict: Verdict) -> Any:
    settled = pareto_is_affordable(verdict)
    keys = ("eps", "relaxed", "cheapest", "least_eps", "prices", "allocation", "found")
    return to_json(
        {
            "holds": verdict.holds,
            "violations": [to_json(v) | {"message": explain(v, verdict.market)} for v in verdict.violations],
            **{key: getattr(verdict, key) for key in keys},
            **{key: getattr(verdict, key) if envy_is_affordable(verdict) else None for key in ("envy_free", "envy")},
            "pareto_optimal": verdict.pareto_optimal if settled else None,
            "improvement": verdict.improvement if settled else None,
        }
    )

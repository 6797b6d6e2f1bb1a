"""What is said about a lottery."""

from collections.abc import Sequence
from typing import Any

from .._core.market import Market
from .._lottery import Lottery, Outcome
from .._numbers import show
from .core import names_for
from .dispatch import json_of, report_of, to_json
from .layout import Report


def add_outcome(out: Report, market: Market, outcome: Outcome) -> None:
    _add_assignment(out, market.agents, market.goods, outcome)


def _add_assignment(out: Report, agents: Sequence[str], goods: Sequence[str], outcome: Outcome) -> None:
    for agent, row in zip(agents, outcome.assignment, strict=True):
        is_single = sum(row) == 1
        held = [good if is_single else f"{show(k)} of {good}" for good, k in zip(goods, row, strict=True) if k]
        out.line(f"{agent}: {', '.join(held)}", indent=2)


@report_of.register
def _(outcome: Outcome) -> Report:
    out, rows = Report(), outcome.assignment
    out.line("An assignment with probability ", outcome.probability)
    _add_assignment(out, names_for(outcome, "agent", len(rows)), names_for(outcome, "good", len(rows[0])), outcome)
    return out


@report_of.register
def _(result: Lottery) -> Report:
    out = Report()
    out.line(f"A lottery over {len(result)} whole assignment{'s' if len(result) > 1 else ''}.")
    for k, outcome in enumerate(result, 1):
        out.line(f"Assignment {k}, with probability ", outcome.probability, indent=1)
        add_outcome(out, result.market, outcome)
    return out


@json_of.register
def _(result: Lottery) -> Any:
    return {"lottery": to_json(result.outcomes)}

"""What is said about a lottery."""

from typing import Any

from .._core.market import Market
from .._lottery import Lottery, Outcome
from .._numbers import show
from .dispatch import json_of, report_of, to_json
from .layout import Report


def add_outcome(out: Report, market: Market, outcome: Outcome) -> None:
    for agent, size, row in zip(market.agents, market.demands, outcome.assignment, strict=True):
        goods = [good if size == 1 else f"{show(k)} of {good}" for good, k in zip(market.goods, row, strict=True) if k]
        out.line(f"{agent}: {', '.join(goods)}", indent=2)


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

"""Why prices have no allocation, or an allocation no prices, in words.

A number may be a Formula, for a market with a parameter.
"""

from __future__ import annotations

from collections.abc import Sequence

from .._core.reasons import Floor, Imbalance, Overspending, Reason, Unaffordable
from .layout import Cell, amounts, joined

_NAMED = 8  # agents that one sentence names


def _names(names: Sequence[str], word: str) -> str:
    """As in "A1, A2 and A3"."""
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} {word} {names[-1]}"


def _agents(names: Sequence[str], word: str) -> str:
    if len(names) > _NAMED + 1:
        others = f"{len(names) - _NAMED} others"
        names = [*names[:_NAMED], others if word == "and" else f"one of {others}"]
    return _names(names, word)


def _imbalance(reason: Imbalance) -> list[Cell]:
    names = [good for good, _ in reason.goods]
    goods = _names(names, "and") + (" together" if len(names) > 1 else "")
    counting: list[Cell] = []
    weighted = [[good, " as ", weight] for good, weight in reason.goods if weight not in (1, "1")]
    if weighted:
        counting = [" (counting a unit of ", *joined(weighted, ", of "), ")"]
    if not reason.is_surplus:
        need = f"{_agents(reason.agents, 'and')} {'needs' if len(reason.agents) == 1 else 'need'} "
        if reason.relaxed:
            return [need, reason.amount, f" of {goods}", *counting, ", and at most ", reason.limit, " can be sold"]
        return [need, reason.amount, f" of {goods}", *counting, ", and there is ", reason.limit]
    to_sell: list[Cell] = [", and at least " if reason.relaxed else ", and ", reason.limit, " must be sold"]
    any_of = _names(names, "or")
    if not reason.agents:
        return [f"nobody will take {any_of}", *to_sell]
    return [f"only {_agents(reason.agents, 'and')} will take {any_of}, at most ", reason.amount, " in all", *to_sell]


def _floor(floor: Floor, free: str) -> list[Cell]:
    if not floor.goods:
        return [f"{floor.agent} could do better with {free} and the money left over"]
    goods = [floor.goods[0][0]] if len(floor.goods) == 1 else amounts(floor.goods)
    return [f"{floor.agent} could do better unless ", *goods, " costs at least ", floor.cost]


def _overspending(reason: Overspending, free: str) -> list[Cell]:
    floors = joined((_floor(floor, free) for floor in reason.floors), ", and ")
    faults = [f"{_agents(reason.payers, 'or')} is over budget"] if reason.payers else []
    faults += [f"{agent} pays more than its favourite {good} costs" for agent, good in reason.savers]
    if not faults:
        return floors
    return [*floors, f"; but then {', or '.join(faults)}, by at least ", reason.excess]


def in_words(reason: Reason, free: str) -> list[Cell]:
    """`free` is the good that a proof about prices takes to be free."""
    if isinstance(reason, Unaffordable):
        return ["every good costs at least ", reason.least_price, ", and an agent may spend only ", reason.budget]
    if isinstance(reason, Imbalance):
        return _imbalance(reason)
    return _overspending(reason, free)

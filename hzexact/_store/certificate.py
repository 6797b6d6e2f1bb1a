"""Writing `hzexact-certificate/1`, which docs/certificate.md specifies. Only `hzexact/audit.py` reads it."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any

from .._cases.merged import merge
from .._cases.solution import Component, Solution
from .._certificate.prove import Claim, Stop
from .._core.market import Market
from .._errors import NotSettled
from .._numbers import Algebraic, Real, show
from .._numbers.algebraic import element_in, field_of
from .._numbers.field import common
from .._numbers.isolate import FIRST_BITS, narrowed

FORMAT = "hzexact-certificate/1"
_MOST_DIGITS = 4000  # that the checker reads
_TOO_LONG = f"it needs a number of more than {_MOST_DIGITS} digits"
_MOST_BITS = 8192  # of θ; twice as many would pass the limit on digits
_SPARE_BITS = 256  # of θ, beyond those that cancel when a sign is taken
_LONGEST_NAME = 60  # that the checker reads


def _monotone_interval(value: Algebraic) -> tuple[Fraction, Fraction]:
    """One on which the checker's bound shows that the polynomial's derivative has one sign."""
    derivative = [k * a for k, a in enumerate(value.polynomial)][1:]
    low, high = value.interval
    while True:
        at_low = Fraction(sum(a * low**k for k, a in enumerate(derivative)))
        steepest = sum(k * abs(a) * max(-low, high) ** (k - 1) for k, a in enumerate(derivative) if k)
        if abs(at_low) > (high - low) * steepest:
            return low, high
        width = (high - low) ** 2
        low = math.floor(value / width) * width
        high = low + width


def _names(names: Sequence[str]) -> Sequence[str]:
    """If the checker would refuse one as long or padded, all are shortened, and numbered to keep them distinct."""
    if all(len(name) <= _LONGEST_NAME and "  " not in name for name in names):
        return names
    return [" ".join([f"{k}.", *name.split()])[:_LONGEST_NAME] for k, name in enumerate(names, 1)]


def _number(value: Real) -> Any:
    if isinstance(value, Algebraic):
        return {"poly": list(map(show, value.polynomial)), "interval": list(map(show, _monotone_interval(value)))}
    return show(value)


def _point(point: Component | Stop, write: Callable[[Real], Any] = _number) -> dict[str, Any]:
    return {"prices": list(map(write, point.prices)), "allocation": [list(map(write, row)) for row in point.allocation]}


def _market(market: Market) -> dict[str, Any]:
    return {
        "utilities": [list(map(show, row)) for row in market.utilities],
        "demands": list(map(show, market.demands)),
        "supplies": list(map(show, market.supplies)),
        "agents": _names(market.agents),
        "goods": _names(market.goods),
        "unsold": market.unsold,
    }


def _field(component: Component, claim: Claim) -> dict[str, Any] | None:
    """An irrational member, in one number θ whose interval is narrow enough to tell every sign."""
    numbers = [a for row in (component.prices, *component.allocation) for a in row if isinstance(a, Algebraic)]
    if not numbers:
        return None
    home = reduce(common, map(field_of, numbers))
    elements = [element_in(home, number) for number in numbers]
    lost = max(element.numer().height_bits() - element.denom().bit_length() for element in elements)
    box_bits = max(end.q.bit_length() for box in claim.boxes for ends in box for end in ends)
    stated_bits = max(end.denominator.bit_length() for number in set(numbers) for end in _monotone_interval(number))
    wanted = 2 * max(lost, 0) + 2 * home.height + max(box_bits, stated_bits) + _SPARE_BITS
    bits = min(FIRST_BITS << (wanted // FIRST_BITS).bit_length(), _MOST_BITS)
    return {
        "poly": list(map(show, home.minimal)),
        "interval": list(map(str, narrowed(home.minimal, home.index, bits))),
        **_point(component, lambda number: list(map(str, element_in(home, number).coeffs()))),
    }


def _component(component: Component, claim: Claim) -> dict[str, Any]:
    data = {**_point(component), "shape": claim.shape}
    data["boxes"] = [[list(map(str, ends)) for ends in box] for box in claim.boxes]
    if field := _field(component, claim):
        data["field"] = field
    if claim.path:
        data["path"] = [{"from": stop.after, **_point(stop)} for stop in claim.path]
    return data


def _dumped(data: Any) -> str:
    try:
        text = json.dumps(data, separators=(",", ":"))
    except ValueError:  # Python's own limit on digits
        raise NotSettled(_TOO_LONG) from None
    if any(len(digits) > _MOST_DIGITS for digits in re.findall("[0-9]+", text)):
        raise NotSettled(_TOO_LONG)
    return text


def _lines(items: Sequence[Any]) -> str:
    return "[\n" + ",\n".join(map(_dumped, items)) + "\n]"


def certificate_text(solution: Solution, claims: Sequence[Claim], steps: Sequence[Any]) -> str:
    """One line for each component and for each step."""

    types = merge(solution.market, solution.cheapest)
    merged = [types.regrets, types.demands, types.supplies, list(map(types.may_overpay, range(types.n)))]
    components = [_component(*pair) for pair in zip(solution.components, claims, strict=True)]
    parts = {
        "format": _dumped(FORMAT),
        "market": _dumped(_market(solution.market)),
        "cheapest": _dumped(bool(solution.cheapest)),
        "components": _lines(components),
        "merged": _dumped(merged),
        "proof": _lines(steps),
    }
    return "{" + ",\n".join(f'"{key}": {text}' for key, text in parts.items()) + "}\n"

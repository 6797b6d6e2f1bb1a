"""Results as JSON. A dataclass becomes an object with its public fields, unless it registers another form."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from fractions import Fraction
from functools import singledispatch
from typing import Any

from .._core.conditions import Violation
from .._core.demand import Demand
from .._core.market import Market
from .._core.verify import Verdict
from .._numbers import Algebraic, number_to_json
from .reports import envy_is_affordable, explain, pareto_is_affordable


@singledispatch
def to_json(value: Any) -> Any:
    """Lists, dicts and strings, ready for `json.dumps`. Counts stay ints; exact numbers do not."""
    if isinstance(value, Fraction | Algebraic):
        return number_to_json(value)
    if is_dataclass(value):
        return {f.name: to_json(getattr(value, f.name)) for f in fields(value) if not f.name.startswith("_")}
    if isinstance(value, Mapping):
        return {key: to_json(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [to_json(item) for item in value]
    return value


@to_json.register
def _(market: Market) -> Any:
    return to_json({key: value for key, value in vars(market).items() if value is not False})


@to_json.register
def _(result: Demand) -> Any:
    return to_json({"prices": result.prices, "agents": result.agents})


@to_json.register
def _(violation: Violation) -> Any:
    keys = ("condition", "agent", "good", "actual", "required", "amount", "bundle")
    found = {key: getattr(violation, key) for key in keys if getattr(violation, key) is not None}
    return to_json(found | ({"certificate": dict(violation.certificate)} if violation.certificate else {}))


@to_json.register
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


def dumps(value: Any) -> str:
    """JSON text with one row of numbers to a line."""

    def layout(data: Any, indent: str) -> str:
        items = list(data.values()) if isinstance(data, dict) else data if isinstance(data, list) else []
        if not any(isinstance(item, dict | list) for item in items):
            return json.dumps(data)
        keys = [f"{json.dumps(key)}: " for key in data] if isinstance(data, dict) else [""] * len(items)
        inner = indent + "  "
        body = ",\n".join(inner + key + layout(item, inner) for key, item in zip(keys, items, strict=True))
        return f"{{\n{body}\n{indent}}}" if isinstance(data, dict) else f"[\n{body}\n{indent}]"

    return layout(to_json(value), "")

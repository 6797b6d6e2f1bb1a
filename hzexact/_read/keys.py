"""The keys of a JSON market, which is what every reader gives; and the options that the readers take."""

from __future__ import annotations

import re
from collections.abc import Mapping
from fractions import Fraction
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NamedTuple

from .._arguments import check_keys, in_own_terms, suggestion
from .._core.labels import note_odd_label
from .._core.market import Market
from .._errors import InputError
from .._limits import allow_entries
from .._notes import note
from .._numbers.convert import items
from .._numbers.parse import quoted
from .json_in import Frame

if TYPE_CHECKING:
    from .._parametric import ParametricMarket

MARKET_KEYS = ("utilities", "demands", "supplies", "agents", "goods", "unsold", "parameter", "description", "expect")
_VARIABLES = {"u": "utilities", "utility": "utilities", "d": "demands", "demand": "demands"}
_VARIABLES |= {"s": "supplies", "supply": "supplies"}


def keyword(name: str) -> str:
    """An option within a sentence, where its bare name would read as a word: sheet= or --sheet."""
    return in_own_terms(f"{name}=", f"--{name}")


class Options(NamedTuple):
    """The keywords of `read_market`."""

    demands: Any = None
    supplies: Any = None
    balance: bool = False
    at: Any = None
    range: str | None = None
    floats: str | None = None
    scoring: Any = None
    omitted: Any = None
    labels: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    columns: Any = None

    @property
    def has_parameter(self) -> bool:
        return self.at is not None or self.range is not None


class MarketFile(NamedTuple):
    """A market, and how its candidates are read: at the parameter's value, if that was set, and with its `floats`."""

    market: Market | ParametricMarket
    values: Mapping[str, Fraction] = MappingProxyType({})
    floats: str | None = None

    @property
    def parameter(self) -> str | None:
        return next(iter(self.values), None) if isinstance(self.market, Market) else self.market.parameter


class Found(NamedTuple):
    """`doubts` are guesses that may be why the totals differ. If they do not differ, these become notes."""

    keys: dict[str, Any]
    doubts: tuple[str, ...] = ()


def from_variables(variables: dict[str, Any]) -> Any:
    """One variable is the market, whatever its name. Several are named as the keys are, or U, d and s."""
    if len(variables) == 1:
        return next(iter(variables.values()))
    keys = {_VARIABLES.get(name.lower(), name.lower()): value for name, value in variables.items()}
    if len(keys) < len(variables):
        raise InputError("two of its variables give the same part of the market; keep one")
    return keys


def _is_row(value: Any) -> bool:
    entries = value.values() if isinstance(value, dict) else value
    return isinstance(value, dict | list) and not any(isinstance(entry, dict | list) for entry in entries)


def _is_by_name(data: dict[str, Any]) -> bool:
    """Whether an object is a matrix with its agents as keys, and not a market or a candidate with a misspelt key."""
    reserved = [*MARKET_KEYS, "prices", "allocation"]
    if not data or not all(map(_is_row, data.values())) or any(name.lower() in reserved for name in data):
        return False
    return len(data) > 1 or not suggestion(next(iter(data)), reserved, "")[:1].isalpha()


def as_frame(data: Any) -> Any:
    """pandas' "split" form and a matrix by name are Frames. Anything else stays as it is."""
    if not isinstance(data, dict):
        return data
    if data.keys() - {"index"} == {"columns", "data"}:
        agents, goods = (_as_names(data.get(key)) for key in ("index", "columns"))
        return Frame(utilities=data["data"], agents=agents, goods=goods)
    if "market" in data or not _is_by_name(data):
        return data
    note(
        f"the outer keys, such as {quoted(next(iter(data)))}, were read as the agents; "
        'if they are goods, as in pandas\' to_json and to_dict, write it again with orient="index"'
    )
    return Frame(utilities=data)


def market_keys(data: Any) -> dict[str, Any]:
    """A market may also be a bare matrix, a data frame, or the "market" within a result."""
    if isinstance(data, dict) and "market" in data and "utilities" not in data:
        for key in ("demands", "supplies"):
            if key in data:
                raise InputError(f'"{key}" stands beside "market"; move it in, beside "utilities"')
        data = data["market"]
    data = {"utilities": data} if isinstance(data, list) else as_frame(data)
    if isinstance(data, Frame):
        note_odd_label(_as_names(data.get("agents")) or (), "agent")
        note_odd_label(_as_names(data.get("goods")) or (), "good")
    check_keys(data, "a market", MARKET_KEYS[:1], MARKET_KEYS[1:])
    rows = list(data["utilities"].values()) if isinstance(data["utilities"], dict) else data["utilities"]
    if isinstance(rows, list) and rows and isinstance(rows[0], list | dict):
        allow_entries(len(rows), len(rows[0]))
    return {key: value for key, value in data.items() if key not in ("description", "expect")}


def _as_names(labels: Any) -> Any:
    return None if labels is None else list(map(str, items(labels, "its labels")))


def with_unsold(keys: dict[str, Any]) -> dict[str, Any]:
    """A table has no key "unsold", so the row that balancing adds is known by its name."""
    name = keys["agents"][-1] if keys.get("agents") else ""
    if not re.fullmatch(r"unsold( \d+)?", name) or any(u not in (0, "0") for u in keys["utilities"][-1]):
        return keys
    note(f"the row {quoted(name)} was read as spare goods, which are free; rename it if it is an agent")
    return keys | {"unsold": True}

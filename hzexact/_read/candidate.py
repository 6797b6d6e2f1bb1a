"""Candidates: prices, an allocation or both, in any form that a market may have.

With one half missing, the verifier looks for that half, and the claim may then hold. So nothing that could be the
missing half is ever passed over.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NamedTuple

from .._arguments import suggestion
from .._core.formulas import map_entries, note_exponent, respelled
from .._core.labels import in_order, same_names, table_in_order
from .._core.market import Market
from .._errors import InputError
from .._notes import Source, note, reading
from .._numbers import exact, vector
from .._numbers.parse import composed, quoted
from .decimals import note_rounding, reading_floats
from .json_in import Assignments
from .keys import MARKET_KEYS, MarketFile, Options
from .source import read_document

if TYPE_CHECKING:
    from .._parametric import ParametricMarket

DEFINITION_KEYS = ("eps", "relaxed", "cheapest")
HOW_WRITTEN = 'a candidate is written {"prices": [...], "allocation": [[...], ...]}'

# No pattern is compiled here, so that the verifier starts sooner.
# What hzexact prints beside a candidate, and what only describes one.
_BESIDE = (
    r"market|holds|violations|least_eps|found|envy(_free)?|pareto_optimal|improvement|values|welfare|pieces|proved"
    r"|price_dimension|(allocation|values)_unique|(price|value|welfare)_ranges?|attained|unnormalized|strategies"
    r"|at|comments?|name|notes?|source|title"
)
_PRICE_LINE = r"(?i)(?:prices? *+:?|\$ *+p *+=) *+(?:\\left)?[(\[][^\n=]*[)\]]\$?"
_NAMED_LIKE = {
    "prices": r"(?i)p|pri[cs].*|pirce.*|.*prices?|costs?",
    "allocation": r"(?i)x|all?o.*|.*allocations?|assign.*|match.*|shares?|bundles?",
}


class Candidate(NamedTuple):
    """One half may be None. `beside` has the other keys that stood with the two."""

    prices: Any = None
    allocation: Any = None
    beside: Mapping[str, Any] = MappingProxyType({})


def _is_number(entry: Any) -> bool:
    return not isinstance(entry, dict | list) and bool(re.match(r"[-+(\[{.]*\d|sqrt|root|True|False", str(entry)[:20]))


def _has_any_of(entries: list[Any], names: tuple[str, ...]) -> bool:
    return not {composed(entry) for entry in entries if isinstance(entry, str)}.isdisjoint(map(composed, names))


def _has_shape_of(half: str, value: Any, market: Market | ParametricMarket | None) -> bool:
    """Prices have a number for each good. An allocation has rows, or a good for each agent. Either may go by name."""
    if isinstance(value, str) and re.fullmatch(r"[-+*/.,;\d\s\[\](){}]+", value):
        value = re.findall(r"[-+*/.\d]+", value)
    if not isinstance(value, dict | list):
        return hasattr(value, "__array__") or isinstance(value, tuple)
    keys = list(map(str, value)) if isinstance(value, dict) else []
    entries = list(value.values()) if isinstance(value, dict) else flattened(value)
    if market and _has_any_of(keys + entries, market.goods):
        return True
    if market and half == "allocation" and _has_any_of(keys, market.agents):
        return True
    rows = [row for row in entries if isinstance(row, list) and row and all(map(_is_number, row))]
    if half == "allocation" and len(rows) == len(entries) > 1:
        return True
    is_vector = all(key[-1:].isdigit() for key in keys) and all(map(_is_number, entries))  # as in {"p1": 2, "p2": 0}
    if market is None:
        return is_vector and len(entries) > 1
    n, m = len(market.agents), len(market.goods)
    return is_vector and len(entries) in ((m,) if half == "prices" else (n, n * m))


def _could_be(half: str, key: Any, value: Any, market: Market | ParametricMarket | None) -> bool:
    """Whether a key, or anything within it, has the half's shape; or a name like the half's, and several entries."""
    waiting = [(key, value)]
    while waiting:
        name, part = waiting.pop()
        has_entries = isinstance(part, dict | list) or (isinstance(part, str) and re.search(r"\w[,; ]+\S", part))
        if (has_entries and re.fullmatch(_NAMED_LIKE[half], str(name))) or _has_shape_of(half, part, market):
            return True
        if isinstance(part, dict):
            waiting += part.items()
        elif isinstance(part, list):
            waiting += [("", entry) for entry in part if isinstance(entry, dict | list)]
    return False


def _check_other_keys(data: dict[Any, Any], missing: list[str], market: Market | ParametricMarket | None) -> None:
    known = ("prices", "allocation", *DEFINITION_KEYS, *MARKET_KEYS)
    others = [key for key in data if key not in known and not re.fullmatch(_BESIDE, str(key))]
    if isinstance(data.get("values"), list) and any(isinstance(row, list) for row in data["values"]):
        others.append("values")  # a matrix is not the agents' values
    for key in others:
        for half in missing:
            if _could_be(half, key, data[key], market):
                meant = suggestion(str(key), missing, "if it is not to be verified, remove it; else call it")
                raise InputError(f"unknown key {quoted(str(key))}; {meant}")
    if others:
        note(f"a candidate has no key {', '.join(quoted(str(key)) for key in others[:5])}, so that was not used")


def _witness_in(data: dict[Any, Any]) -> dict[Any, Any]:
    """Of what `prove` has printed. Anything else stays as it is."""
    if isinstance(data.get("counterexample"), dict):
        return {**data["counterexample"], "at": data.get("at")}
    if data.keys() >= {"lowest", "highest"}:
        raise InputError('it has two equilibria; give its "lowest" or its "highest" as the candidate')
    return data


def from_keys(data: Any, market: Market | ParametricMarket | None = None) -> Candidate:
    for key in ("regimes", "components"):
        if isinstance(data, dict) and key in data and not data.keys() & {"prices", "allocation"}:
            parts = data[key]
            if not isinstance(parts, list) or len(parts) != 1 or not isinstance(parts[0], dict):
                raise InputError('it is a whole solution; give one of its "components" as the candidate')
            data = parts[0] | {shared: data[shared] for shared in ("market", "cheapest") if shared in data}
    if not isinstance(data, dict):
        raise InputError(HOW_WRITTEN)
    if not data.keys() & {"prices", "allocation"}:
        data = _witness_in(data)
    missing = [half for half in ("prices", "allocation") if data.get(half) is None]
    if len(missing) == 2:
        raise InputError(HOW_WRITTEN)
    _check_other_keys(data, missing, market)
    beside = {key: value for key, value in data.items() if key not in ("prices", "allocation")}
    return Candidate(data.get("prices"), data.get("allocation"), beside)


def flattened(prices: Any) -> Any:
    """A matrix of one row or one column, as a vector."""
    if not isinstance(prices, list) or not prices or not all(isinstance(row, list) for row in prices):
        return prices
    if len(prices) == 1 or all(len(row) == 1 for row in prices):
        return [entry for row in prices for entry in row]
    return prices


def _unnamed(values: list[Any], market: Market | ParametricMarket | None) -> dict[str, Any]:
    """A vector is the prices, even if numpy has wrapped it into rows, and a matrix is the allocation."""
    if not all(isinstance(row, list) for row in values):
        return {"prices": values}
    if market is None:
        is_vector = flattened(values) is not values
    else:
        fits = len(values) == len(market.agents) and all(len(row) == len(market.goods) for row in values)
        is_vector = not fits and sum(map(len, values)) == len(market.goods)
    return {"prices": [entry for row in values for entry in row]} if is_vector else {"allocation": values}


def _from_values(data: Any, market: Market | ParametricMarket | None) -> Candidate:
    if isinstance(data, Assignments):
        names = {name: half for name in data for half, like in _NAMED_LIKE.items() if re.fullmatch(like, name)}
        if len(data) == 1 and not names:
            return _from_values(next(iter(data.values())), market)
        if len(set(names.values())) == len(names):
            data = {names.get(name, name): value for name, value in data.items()}
    if isinstance(data, list) and data:
        data = _unnamed(data, market)
    elif isinstance(data, dict) and data and market is not None:
        if same_names(data, market.agents) and all(isinstance(row, list | dict) for row in data.values()):
            data = {"allocation": data}
        elif same_names(data, market.goods) and not any(isinstance(price, list) for price in data.values()):
            data = {"prices": data}
    candidate = from_keys(data, market)
    return candidate._replace(prices=flattened(candidate.prices))


def _by_listed_names(values: Any, names: Any, own: tuple[str, ...]) -> Any:
    """A vector by name, if the candidate lists the market's names, in whatever order."""
    if isinstance(values, list) and isinstance(names, list) and len(values) == len(names) == len(own):
        return dict(zip(map(str, names), values, strict=True)) if same_names(names, own) else values
    return values


def ordered(candidate: Candidate, market: Market | ParametricMarket) -> Candidate:
    """The candidate in the market's order of agents and goods."""
    agents, goods = candidate.beside.get("agents"), candidate.beside.get("goods")
    for key, names, own in (("agents", agents, market.agents), ("goods", goods, market.goods)):
        if isinstance(names, list) and names and isinstance(names[0], str) and not same_names(names, own):
            note(f'its "{key}" are not those of the market, so they were matched by position')
    prices, allocation = candidate.prices, candidate.allocation
    if prices is not None:
        prices = in_order(_by_listed_names(prices, goods, market.goods), market.goods, "good", "prices")
    if isinstance(allocation, list):
        rows = [_by_listed_names(row, goods, market.goods) for row in allocation]
        allocation = _by_listed_names(rows, agents, market.agents)
    if allocation is not None:
        allocation = table_in_order(allocation, market.agents, market.goods, "allocation")
    return candidate._replace(prices=prices, allocation=allocation)


def _entries(values: Any, parameter: str | None, as_printed: bool = False) -> Any:
    """Numbers are read here, where a note can name their file. What is not one is left for the verifier."""

    def entry(value: Any) -> Any:
        if isinstance(value, str):
            value = respelled(value, parameter)
        with suppress(InputError):
            return exact(value) if isinstance(value, str | Decimal) and not as_printed else value
        return value

    return map_entries(entry, values)


def _compare_values(candidate: Candidate, market: Market | ParametricMarket) -> None:
    """Values and welfare are no part of the claim, but they may show that the allocation was changed or mistyped."""
    if not isinstance(market, Market) or candidate.allocation is None:
        return
    with suppress(InputError):
        stated = _entries(candidate.beside.get("values"), None)
        values = vector(in_order(stated, market.agents, "agent", "values"), "values", exact)
        for agent, given, actual in zip(market.agents, values, market.values(candidate.allocation), strict=False):
            if given != actual:
                note(f"its values are not verified, and the allocation gives {agent} another value")
                break
    with suppress(InputError):
        if exact(candidate.beside.get("welfare")) != market.welfare(candidate.allocation):
            note("its welfare is not verified, and the allocation gives another")


def read_vector(text: str) -> Any:
    """The entries of 0,8/5,4/5, of (2, 0, 1), of [2 0 1] or of a=2,b=0, as text."""
    from .literal import parse_literal

    if re.search(r"\$|\\[a-z]*frac|\\sqrt|\\left", text):
        from .latex_in import typeset_cell

        text = typeset_cell(text)
    text = re.sub(r"(?i)^\s*+(?:prices?\s*+[=:]?|p\s*+=)\s*+(?=c?[\[({])", "", " ".join(text.split()))
    entries = parse_literal(f"[{text}]")
    if isinstance(entries, list) and len(entries) == 1 and isinstance(entries[0], list | dict):
        entries = entries[0]
    return flattened(entries)


def read_prices(text: str, file: MarketFile, as_printed: bool = False) -> Any:
    """Prices as they are typed on the command line."""
    with reading("--prices"), reading_floats(file.floats):
        return _entries(read_vector(text), file.parameter, as_printed)


def read_candidate(source: Source, file: MarketFile | None = None, as_printed: bool = False) -> Candidate:
    """The candidate in a file. Without a market, a table's rows go by their order, and floats by their digits.

    With `as_printed`, numbers are left as text, which keeps their digits.
    """
    market, parameter, floats = (file.market, file.parameter, file.floats) if file else (None, None, "exact")
    with reading(source), reading_floats(floats):
        document = read_document(source)
        if document.kind == "PrefLib":
            raise InputError(f"it is a PrefLib file; {HOW_WRITTEN}")
        if document.kind == "Excel" and as_printed:
            raise InputError("a workbook does not keep the digits that are printed, as in 2.00; save it as CSV")
        if document.has_tables and re.fullmatch(_PRICE_LINE, document.text.strip()):
            candidate = Candidate(read_vector(document.text))
        elif document.has_tables:
            from .candidate_table import halves_in

            candidate = from_keys(halves_in(document.blocks(Options(floats=floats)), market, parameter))
        else:
            candidate = _from_values(document.values(), market)
        if not as_printed:
            note_rounding(document.text)
        note_exponent(document.text, parameter)
        prices, allocation = (
            _entries(half, parameter, as_printed) for half in (candidate.prices, candidate.allocation)
        )
        candidate = candidate._replace(prices=prices, allocation=allocation)
        if market is not None:
            candidate = ordered(candidate, market)
            _compare_values(candidate, market)
        return candidate

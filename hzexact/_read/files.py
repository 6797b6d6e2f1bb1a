"""Markets and candidates, read from where users keep them. Each reader gives the keys of a JSON market."""

from __future__ import annotations

import os
import re
import sys
from dataclasses import fields
from pathlib import Path
from typing import Any

from .. import catalog
from .._arguments import check_keys
from .._core.market import Market
from .._errors import InputError
from .._limits import MAX_BYTES, allow_entries
from .._notes import Source, note, reading, within
from .._numbers.parse import quoted
from . import balancing
from .encoding import decode
from .json_in import parse_json

_KINDS = {"json": "JSON", "csv": "table", "tsv": "table", "tex": "LaTeX"}
_KINDS |= dict.fromkeys(("soc", "soi", "toc", "toi", "cat"), "PrefLib")
_TABLES = ("table", "LaTeX", "Excel")
_APPLIES_TO = {
    "scoring": ("PrefLib",),
    "omitted": ("PrefLib",),
    "labels": _TABLES,
    "decimal": _TABLES,
    "sheet": ("Excel",),
}


def _read_bytes(source: Source) -> bytes:
    if not isinstance(source, str | os.PathLike):
        raise InputError("give the path of a file")
    try:
        if source != "-":
            with open(source, "rb") as file:
                data = file.read(MAX_BYTES + 1)
        else:
            data = sys.stdin.buffer.read(MAX_BYTES + 1) if sys.stdin else b""
    except FileNotFoundError:
        raise InputError("there is no such file; check the path (`hzexact catalog` lists named markets)") from None
    except (OSError, ValueError) as error:
        why = getattr(error, "strerror", None) or error
        raise InputError(f"it cannot be read ({why}); give the path of a readable file") from None
    if len(data) > MAX_BYTES:
        raise InputError(f"a file may have at most {MAX_BYTES // 10**6} MB; give a smaller one")
    return data


def read_text(source: Source) -> str:
    """The text of a file, or of standard input for "-"."""
    return decode(_read_bytes(source))


def read_json(source: Source) -> Any:
    return parse_json(read_text(source))


def _market_keys(data: Any) -> dict[str, Any]:
    """A market may also be a bare matrix, or the "market" within a result."""
    if isinstance(data, dict) and "market" in data and "utilities" not in data:
        data = data["market"]
    if isinstance(data, list):
        data = {"utilities": data}
    optional = ["demands", "supplies", "agents", "goods", "unsold", "parameter", "description", "expect"]
    check_keys(data, "a market", ["utilities"], optional)
    if isinstance(rows := data["utilities"], list) and rows and isinstance(rows[0], list):
        allow_entries(len(rows), len(rows[0]))
    return {key: value for key, value in data.items() if key not in ("description", "expect")}


def _build(keys: dict[str, Any], balance: bool = False) -> Market | Any:
    if "parameter" not in keys:
        return (balancing.balance if balance and "unsold" not in keys else Market)(**keys)
    if balance or "unsold" in keys:
        raise InputError("--balance does not apply to a market with a parameter; make its totals equal")
    with within("parameter"):
        if not isinstance(parameter := keys.pop("parameter"), dict):
            raise InputError('write it as {"name": "t", "range": "(0, 1)"}')
        check_keys(parameter, "a parameter", ["name", "range"])
    from .._parametric import ParametricMarket

    return ParametricMarket(**keys, parameter=parameter["name"], range=parameter["range"])


def market_from_json(data: Any) -> Market | Any:
    """A Market, or a ParametricMarket if there is a "parameter"."""
    return _build(_market_keys(data))


def fixed(market: Any, at: Any) -> Market:
    """A market with its parameter set by `at`, such as "t=1/3". Without `at`, it must have none."""
    if isinstance(market, Market):
        if at is not None:
            raise InputError("the market has no parameter; leave out --at")
        return market
    name = market.parameter
    if at is None:
        raise InputError(f"the market has a parameter; set it with --at {name}=VALUE")
    if isinstance(at, str) and "=" in at:
        given, _, at = at.partition("=")
        if given.strip() != name:
            raise InputError(f"the parameter is not called {quoted(given.strip())}; write --at {name}=VALUE")
    result: Market = market.at(at)
    return result


def _sniff(text: str) -> str:
    if re.match(r"\s*[{\[]", text) and "\\begin" not in text:
        return "JSON"
    if re.search(r"^ *+# *+NUMBER ALTERNATIVES", text, re.MULTILINE | re.IGNORECASE):
        return "PrefLib"
    return "LaTeX" if re.search(r"\\begin\b|bordermatrix", text) or ("&" in text and "\\\\" in text) else "table"


def _read_keys(source: Source, encoding: str | None, options: dict[str, Any]) -> tuple[dict[str, Any], str]:
    """The keys of the market, and any doubt about them. The extension tells the kind of file; else its content."""
    if isinstance(source, str) and source in catalog.names() and not Path(source).is_file():
        kind = "catalog"
    elif (data := _read_bytes(source)).startswith(b"PK\x03\x04"):
        kind = "Excel"
    elif data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("it is an old or a locked Excel workbook; save it as .xlsx without a password, or as CSV")
    elif not (text := decode(data, encoding)).strip():
        raise InputError("it is empty; give a row of utilities for each agent")
    else:
        kind = _KINDS.get(suffix := Path(source).suffix[1:].lower()) or _sniff(text)
    for option, kinds in _APPLIES_TO.items():
        if options[option] is not None and kind not in kinds:
            raise InputError(f"--{option} is for {' or '.join(kinds)} files, not {kind} ones; leave it out")
    if kind == "catalog":
        market = catalog.load(str(source))
        return {field.name: getattr(market, field.name) for field in fields(market)}, ""
    if kind == "JSON":
        return _market_keys(parse_json(text)), ""
    # The other readers are loaded only here, so that a JSON market is verified sooner.
    from . import delimited, latex_in, preflib, table, workbook

    if kind == "PrefLib":
        doubt = "each good has a supply of 1; --supplies sets others" * (options["supplies"] is None)
        return preflib.preflib_data(text, suffix, options["scoring"], options["omitted"]), doubt
    if kind == "Excel":
        grid = workbook.workbook_grid(data, options["sheet"])
    else:
        grid = latex_in.latex_grid(text) if kind == "LaTeX" else delimited.delimited_grid(text)
    return table.market_data(grid, options["labels"], options["decimal"])


def _resize(keys: dict[str, Any], key: str, given: Any) -> None:
    """Set sizes from a list, from text such as "1,2,1", or from one number for all."""
    rows = keys["utilities"]
    if isinstance(given, str) and "," in given:
        given = given.split(",")
    elif isinstance(given, str) or not hasattr(given, "__iter__"):
        line = rows[0] if key == "supplies" and isinstance(rows, list | tuple) and rows else rows
        given = [given] * (len(line) if isinstance(line, list | tuple) else 0)
    if keys.get(key) is not None:
        note(f"--{key} replaces the market's own {key}")
    keys[key] = given


def read_market(
    source: Source,
    *,
    demands: Any = None,
    supplies: Any = None,
    balance: bool = False,
    at: Any = None,
    scoring: Any = None,
    omitted: Any = None,
    labels: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Market | Any:
    """The market in a JSON, CSV, TSV, LaTeX, Excel or PrefLib file, on standard input ("-"), or in the catalog.

    The options are those of the command line. Whatever is assumed goes to the logger "hzexact", and so by default
    to standard error. A file with a parameter gives a ParametricMarket, unless `at` sets its value.
    """
    options = {"scoring": scoring, "omitted": omitted, "labels": labels, "decimal": decimal, "sheet": sheet}
    with reading(source):
        keys, doubt = _read_keys(source, encoding, options | {"supplies": supplies})
        for key, given in (("demands", demands), ("supplies", supplies)):
            if given is not None:
                _resize(keys, key, given)
        try:
            market = _build(keys, balance)
        except InputError as error:
            raise InputError(f"{error} ({doubt})" if doubt and "--balance" in str(error) else str(error)) from None
        if doubt:
            note(doubt)
        return market if at is None else fixed(market, at)


def read_candidate(source: Source) -> tuple[Any, Any]:
    """The prices and the allocation in a file, as written. One of them may be None."""
    with reading(source):
        data = read_json(source)
        if isinstance(data, dict) and "components" in data and "prices" not in data:
            raise InputError('it is a whole solution; give one of its "components" as the candidate')
        if not isinstance(data, dict) or (data.get("prices") is None and data.get("allocation") is None):
            raise InputError('a candidate is written {"prices": [...], "allocation": [[...], ...]}')
        return data.get("prices"), data.get("allocation")

"""Markets, read from where users keep them. Each reader gives the keys of a JSON market."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from .. import catalog
from .._arguments import as_choice, as_flag, as_text, option
from .._core.formulas import note_exponent
from .._core.labels import by_position
from .._core.market import Market
from .._errors import InputError
from .._notes import Source, note, reading, within
from .._numbers.floats import FloatMode
from .._numbers.parse import known_values
from . import balancing
from .candidate import flattened, read_vector
from .decimals import note_rounding, reading_floats
from .json_in import Assignments, Frame
from .keys import Found, MarketFile, Options, as_frame, from_variables, keyword, market_keys
from .parameter import ask_for_range, in_terms_of, parametric_market, sole_letter, value_of
from .source import Document, read_document

if TYPE_CHECKING:
    from .grid import Grid

_TABLES = ("table", "LaTeX", "Excel")
_APPLIES_TO = {
    "scoring": ("PrefLib",),
    "omitted": ("PrefLib", *_TABLES),
    "labels": _TABLES,
    "columns": _TABLES,
    "decimal": _TABLES,
    "sheet": ("Excel",),
}
_CHOICES = {"labels": ("both", "goods", "agents", "none"), "decimal": ("point", "comma")}


def _check_options(options: Options, kind: str) -> None:
    for name, kinds in _APPLIES_TO.items():
        if getattr(options, name) is not None and kind not in kinds:
            raise InputError(f"{keyword(name)} is for {' or '.join(kinds)} files, not {kind} ones; leave it out")
    for name, choices in _CHOICES.items():
        if getattr(options, name) is not None:
            as_choice(getattr(options, name), name, choices)
    if options.encoding is not None and kind in ("Excel", "catalog"):
        note(f"{keyword('encoding')} is for text files, and was not used")


def _grid_among(data: Any, options: Options) -> Grid | None:
    """Records and data frames are tables, though they are written with brackets."""
    is_records = isinstance(data, list) and bool(data) and all(isinstance(record, dict) for record in data)
    if not is_records and not isinstance(data, Frame):
        return None
    from .table import frame_grid, records_grid

    return records_grid(data) if is_records else frame_grid(data, is_chosen=options.columns is not None)


def _find_keys(document: Document, options: Options) -> Found:
    data: Any = document.values() if document.kind in ("JSON", "bracketed") else None
    if isinstance(data, Assignments):
        data = from_variables(data)
    data = as_frame(data)
    grid = _grid_among(data, options)
    _check_options(options, "table" if grid else document.kind)
    if document.kind == "catalog":
        market = catalog.load(document.text)
        return Found({part.name: getattr(market, part.name) for part in fields(market)})
    if document.kind == "PrefLib":
        from .preflib import preflib_market

        return preflib_market(document.text, document.suffix, options)
    note_rounding(document.text)
    if not grid and not document.has_tables:
        return Found(market_keys(data))
    from .table import table_market

    return table_market([grid] if grid else document.blocks(options), options)


def _resized(keys: dict[str, Any], key: Literal["demands", "supplies"], given: Any) -> dict[str, Any]:
    """Sizes from a list, from text such as "1,2,1", or from one number for all."""
    if given is None:
        return keys | {key: flattened(keys[key])} if key in keys else keys
    if isinstance(given, str):
        with within(keyword(key)):
            entries = read_vector(given)
        given = entries[0] if isinstance(entries, list) and len(entries) == 1 else entries
    if isinstance(given, str) or not hasattr(given, "__iter__"):
        rows = by_position(keys["utilities"], None, None, None, None).utilities
        line = rows[0] if key == "supplies" and rows else rows
        given = [given] * (len(line) if isinstance(line, list | tuple) else 0)
    if keys.get(key) is not None:
        note(f"{keyword(key)} replaces the market's own {key}")
    return keys | {key: given}


def _plain_market(keys: dict[str, Any], balance: bool) -> Market:
    if not balance or keys.get("unsold", False) is not False:
        return Market(**keys)
    return balancing.balance(**{key: value for key, value in keys.items() if key != "unsold"})


def _build(keys: dict[str, Any], options: Options) -> MarketFile:
    if "parameter" not in keys and not options.has_parameter:
        return MarketFile(_plain_market(keys, options.balance))
    if "parameter" not in keys:
        letter = sole_letter(keys)
        if letter is None:
            given = "range" if options.at is None else "at"
            raise InputError(f"the market has no parameter; leave out {keyword(given)}")
        if options.range is None:
            values = {letter: value_of(letter, options.at)}
            with known_values(values):
                return MarketFile(_plain_market(in_terms_of(letter, keys), options.balance), values)
        keys = keys | {"parameter": {"name": letter, "range": options.range}}
    elif options.range is not None and isinstance(keys["parameter"], dict):
        note(f"{keyword('range')} replaces the market's own range")
        keys = keys | {"parameter": keys["parameter"] | {"range": options.range}}
    if options.balance or keys.pop("unsold", False):
        raise InputError(f"{option('balance')} does not apply to a market with a parameter; make its totals equal")
    market = parametric_market(keys)
    if options.at is None:
        return MarketFile(market)
    value = value_of(market.parameter, options.at)
    return MarketFile(market.at(value), {market.parameter: value})


def _explained(error: InputError, found: Found, options: Options) -> str:
    """A complaint about the market, with what in its file may be the cause."""
    if str(error).startswith("total demand is"):
        totals = str(error).partition(";")[0]
        mend = f"set {keyword('demands')} and {keyword('supplies')} so that they are equal"
        if not found.keys.get("unsold"):
            mend += f", or give {option('balance')}"
        return f"{totals}; {mend}" + "".join(f" ({doubt})" for doubt in found.doubts)
    if "unexpected" in str(error) and "parameter" not in found.keys and not options.has_parameter:
        with suppress(InputError):  # several letters, as in n/a, are no parameter
            if letter := sole_letter(found.keys):
                return f"{str(error).partition(': unexpected')[0]}; {ask_for_range(letter)}"
    return str(error)


def load_market(source: Source, options: Options) -> MarketFile:
    with reading(source), reading_floats(options.floats):
        is_named = isinstance(source, str) and source in catalog.names() and not Path(source).is_file()
        document = Document("catalog", str(source)) if is_named else read_document(source, options.encoding)
        keys, doubts = _find_keys(document, options)
        keys = _resized(_resized(keys, "demands", options.demands), "supplies", options.supplies)
        try:
            loaded = _build(keys, options)
        except InputError as error:
            raise InputError(_explained(error, Found(keys, doubts), options)) from None
        for doubt in doubts:
            note(doubt)
        note_exponent(document.text, loaded.parameter)
        return loaded._replace(floats=options.floats)


def market_from_json(data: Any) -> Market | Any:
    """A Market, or a ParametricMarket if there is a "parameter"."""
    return _build(market_keys(data), Options()).market


def read_market(
    source: Source,
    *,
    demands: Any = None,
    supplies: Any = None,
    balance: bool = False,
    at: Any = None,
    range: str | None = None,
    floats: FloatMode | None = None,
    scoring: Any = None,
    omitted: Any = None,
    labels: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    columns: Any = None,
) -> Market | Any:
    """The market in a file: JSON, a table, a pasted matrix, LaTeX, Excel, PrefLib, or what hzexact has printed.

    Whatever is assumed goes to the logger "hzexact", and so by default to standard error. What is ambiguous raises
    an InputError that says how to mend it.

    Args:
        source: A path, "-" for standard input, or a name in `hzexact.catalog`.
        demands: The groups' sizes, in place of the file's: a list, text such as "1,2,1", or one number for all.
        supplies: The goods' supplies, likewise.
        balance: Make unequal totals equal, as `hzexact.balance` does.
        at: The parameter's value, as "t=1/3" or a number.
        range: The parameter's range, such as "(0, 1/2]". The one letter among the entries is the parameter.
        floats: "nearest" reads 0.3333333333333333 as 1/3. By default such a decimal is read digit for digit, with a
            note; "exact" does that without the note.
        scoring: For PrefLib files, the rule that gives utilities, as in `hzexact.score`.
        omitted: For PrefLib files and tables in long form, the utility of a good that an agent does not list.
        labels: What a table names in its first row and column: "both", "goods", "agents" or "none".
        decimal: A table's decimal mark: "point" or "comma".
        sheet: The name of a workbook's sheet.
        encoding: A text file's encoding, such as "cp1250".
        columns: A table's columns of utilities, by heading or by number from 1: a list, or text such as "Attic,Loft"
            or "Attic..Den".

    Returns:
        A Market; or a ParametricMarket, if there is a parameter and `at` does not set it.

    Example:
        >>> import pathlib, tempfile
        >>> from hzexact import read_market
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "market.m")
        ...     _ = path.write_text("U = [1 t; 1 0];")
        ...     market = read_market(path, at="t=1/2")
        >>> print(*market.utilities[0])
        1 1/2
    """
    for name, text in (("range", range), ("sheet", sheet), ("encoding", encoding)):
        if text is not None:
            as_text(text, name)
    balance = as_flag(balance, "balance")
    options = Options(
        demands, supplies, balance, at, range, floats, scoring, omitted, labels, decimal, sheet, encoding, columns
    )
    return load_market(source, options).market

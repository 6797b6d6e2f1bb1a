"""The calls that a pasted literal may contain. Each only arranges its arguments, or spells a number."""

from __future__ import annotations

import re
from typing import Any

from .._arguments import check_keys
from .._errors import InputError
from .._notes import visible
from .._numbers.parse import quoted
from .json_in import Frame

NOT_EVALUATED = "nothing is evaluated, so paste the entries themselves"

_QUOTIENTS = ("Fraction", "F", "Rational", "fmpq", "QQ")
_NUMBERS = ("S", "Integer", "Decimal", "Float", "float", "float64", "float32", "int64", "int32", "Algebraic")
_ARRAYS = ("array", "asarray", "tensor", "matrix", "Matrix", "ImmutableMatrix", "MatrixForm", "TableForm", "sym")
_MARKET_ARGUMENTS = ("utilities", "demands", "supplies", "agents", "goods")
MATRIX_MAKERS = (*_ARRAYS, "c", "rbind", "cbind", "frame", "DataFrame", "Market", "ParametricMarket")


def _named(name: str, arguments: list[Any], keywords: dict[str, Any], parameters: tuple[str, ...]) -> dict[str, Any]:
    """All arguments by name. As in R, those without one go to the parameters that are left."""
    check_keys(keywords, f"{name}(...)", [], parameters)
    left = [parameter for parameter in parameters if parameter not in keywords]
    if len(arguments) > len(left):
        raise InputError(f"{name}(...) has too many arguments; {NOT_EVALUATED}")
    return keywords | dict(zip(left, arguments, strict=False))


def _transposed(rows: Any) -> Any:
    lines = list(rows.values()) if isinstance(rows, dict) else rows
    if lines and all(isinstance(line, dict) and line.keys() == lines[0].keys() for line in lines):
        lines, names = [[line[name] for name in lines[0]] for line in lines], list(lines[0])
    elif all(isinstance(line, list) and len(line) == len(lines[0]) for line in lines):
        names = []
    else:
        raise InputError("its columns differ in length or in their names; give each one entry for each agent")
    turned: list[Any] = [list(line) for line in zip(*lines, strict=True)]
    if isinstance(rows, dict):
        turned = [dict(zip(rows, line, strict=True)) for line in turned]
    return dict(zip(names, turned, strict=True)) if names else turned


def _is_whole(value: Any) -> bool:
    if isinstance(value, list):
        return all(map(_is_whole, value))
    return isinstance(value, str) and bool(re.fullmatch(r"[-+]?\d+", value))


def _array(name: str, arguments: list[Any], keywords: dict[str, Any]) -> Any:
    given = _named(name, arguments, keywords, ("data", "dtype"))
    if not isinstance(given.get("data"), list):
        raise InputError(f"write {name}([[1, 0], [0, 1]]); {NOT_EVALUATED}")
    dtype = str(given.get("dtype", "float"))
    keeps_values = re.search(r"(?i)float|double|object", dtype) or ("int" in dtype and _is_whole(given["data"]))
    if not keeps_values:
        raise InputError(f"dtype={visible(dtype[:20])} may change the entries; {NOT_EVALUATED}")
    return given["data"]


def _count(given: Any) -> int:
    if not isinstance(given, str) or not re.fullmatch(r"[1-9][0-9]{0,8}", given):
        raise InputError("give the numbers of rows and of columns as whole numbers")
    return int(given)


def _shaped(entries: Any, height: Any, width: Any, by_row: bool) -> Any:
    if not isinstance(entries, list) or not entries or (height is None and width is None):
        raise InputError("give the entries and the shape, as in matrix(c(1, 0, 0, 1), nrow=2)")
    n = len(entries) // _count(width) if height is None else _count(height)
    m = len(entries) // n if width is None else _count(width)
    if n * m != len(entries):
        raise InputError(f"{len(entries)} entries do not fill a matrix of that shape; write out each one")
    return [entries[i * m : (i + 1) * m] if by_row else entries[i::n] for i in range(n)]


def _r_matrix(arguments: list[Any], keywords: dict[str, Any]) -> Any:
    given = _named("matrix", arguments, keywords, ("data", "nrow", "ncol", "byrow", "dimnames"))
    by_row = given.get("byrow", False)
    if by_row not in (True, False, "T", "F"):
        raise InputError("byrow: give TRUE or FALSE")
    rows = _shaped(given.get("data"), given.get("nrow"), given.get("ncol"), by_row in (True, "T"))
    match given.get("dimnames"):
        case None:
            return rows
        case [agents, goods]:
            return {"utilities": rows, "agents": agents, "goods": goods}
    raise InputError('dimnames: write list(c("Ann", "Bob"), c("a", "b"))')


def _data_frame(arguments: list[Any], keywords: dict[str, Any]) -> dict[str, Any]:
    given = _named("DataFrame", arguments, keywords, ("data", "index", "columns"))
    data = given.get("data")
    if isinstance(data, dict):  # its keys are the columns
        data = _transposed(data)
    return Frame(utilities=data, agents=given.get("index"), goods=given.get("columns"))


def _market(name: str, arguments: list[Any], keywords: dict[str, Any]) -> dict[str, Any]:
    keys = _named(name, arguments, keywords, (*_MARKET_ARGUMENTS, "unsold", "parameter", "range"))
    if "parameter" in keys or "range" in keys:
        keys["parameter"] = {"name": keys.get("parameter"), "range": keys.pop("range", None)}
    return keys


def _number(name: str, written: str, arguments: list[str]) -> str:
    if name in _QUOTIENTS and len(arguments) == 2:
        return f"(({arguments[0]})/({arguments[1]}))"
    if name in (*_QUOTIENTS, *_NUMBERS) and len(arguments) == 1:
        return f"({arguments[0]})"
    if name.lower() in ("sqrt", "root"):
        return f"{name.lower()}({', '.join(arguments)})"
    if len(written) == len(arguments) == 1:  # t(1 - t)
        return f"{written}({arguments[0]})"
    raise InputError(f"{quoted(written + '(...)')} is a computation; {NOT_EVALUATED}")


def construct(written: str, arguments: list[Any], keywords: dict[str, Any]) -> Any:
    """What a call stands for: the text of a number, a list, or the keys of a market."""
    name = written.rpartition(".")[2]
    if name in ("c", "list", "rbind", "cbind"):
        if arguments and keywords:
            raise InputError(f"some arguments of {name}(...) have a name and some have none; name all or none")
        lines = keywords or arguments
        if name == "c" and not all(isinstance(entry, str) for entry in arguments):
            raise InputError("c(...) within c(...) is not a matrix; use rbind")
        return _transposed(lines) if name == "cbind" else lines
    if written == "matrix" and len(arguments) + len(keywords.keys() - {"dtype"}) > 1:
        return _r_matrix(arguments, keywords)
    if name == "Matrix" and len(arguments) == 3 and not keywords:  # sympy's rows, columns and entries
        return _shaped(arguments[2], arguments[0], arguments[1], by_row=True)
    if name in _ARRAYS:
        return _array(name, arguments, keywords)
    if written == "data.frame" and not arguments:
        agents = keywords.pop("row.names", None)
        return _data_frame([keywords, agents], {})
    if name == "DataFrame":
        return _data_frame(arguments, keywords)
    if name in ("Market", "ParametricMarket"):
        return _market(name, arguments, keywords)
    if keywords or not all(isinstance(argument, str) for argument in arguments):
        raise InputError(f"{quoted(written + '(...)')} is a computation; {NOT_EVALUATED}")
    return _number(name, written, arguments)

"""From a result to its report and its JSON. The module that knows a result is loaded when it is first needed."""

from __future__ import annotations

import json
import sys
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import fields, is_dataclass
from fractions import Fraction
from functools import singledispatch
from importlib import import_module
from typing import Any, cast

from .._numbers import Algebraic, number_to_json, show
from .latex_out import needs_latex
from .layout import Cell, Report, math

# For each package or module that makes results, the modules here that register their forms.
_REPORTED_IN = {
    "_core": ["core"],
    "_cases": ["solution", "solution_json", "smtlib"],
    "_cases.family": ["family"],
    "_census": ["census"],
    "_checked": ["checked"],
    "_claims": ["claims"],
    "_lottery": ["lottery"],
    "_lp": ["lp"],
    "_parametric": ["regimes"],
    "_reductions": ["reductions"],
    "symbolic": ["symbolic"],
}
_MOST_TYPESET = 400  # entries of a tuple; a larger one is shown as text


def _load_forms(result: object) -> None:
    for kind in type(result).__mro__:
        home = kind.__module__.removeprefix("hzexact.")
        for module in _REPORTED_IN.get(home, _REPORTED_IN.get(home.partition(".")[0], [])):
            import_module(f".{module}", __package__)


@singledispatch
def report_of(result: Any) -> Report:
    raise TypeError(f"a {type(result).__name__} has no report")


@singledispatch
def json_of(result: Any) -> Any:
    """A dataclass becomes an object with its public fields, unless it registers another form."""
    return {f.name: to_json(getattr(result, f.name)) for f in fields(result) if not f.name.startswith("_")}


@singledispatch
def smtlib_of(result: Any) -> str:
    raise TypeError(f"a {type(result).__name__} has no SMT-LIB form")


def report(result: object) -> Report:
    if isinstance(result, Report):
        return result
    _load_forms(result)
    return report_of(result)


def to_latex(result: object) -> str:
    return report(result).latex()


def _is_sympy(value: object) -> bool:
    return "sympy" in sys.modules and isinstance(value, sys.modules["sympy"].Basic)


def cell(value: Any) -> Cell:
    """A number stays as it is, and one of sympy's formulas becomes text."""
    if not _is_sympy(value):
        return cast(Cell, value)
    from .formulas import formula  # which loads sympy

    return formula(value)


def numbers_to_latex(numbers: tuple[Any, ...]) -> str | None:
    """For a notebook: a vector in brackets, or a matrix. None if it is better shown as text."""
    is_matrix = isinstance(numbers[0], tuple)
    rows = numbers if is_matrix else [numbers]
    if sum(map(len, rows)) > _MOST_TYPESET:
        return None
    entries = [[math(cell(entry)) for entry in row] for row in rows]
    if is_matrix:
        text = r"\begin{pmatrix}" + r" \\ ".join(map(" & ".join, entries)) + r"\end{pmatrix}"
    else:
        text = r"\left(" + r",\ ".join(entries[0]) + r"\right)"
    return None if needs_latex(text) else f"${text}$"


def to_smtlib(result: object) -> str:
    _load_forms(result)
    return smtlib_of(result)


def to_json(value: Any) -> Any:
    """Lists, dicts and strings, ready for `json.dumps`. Counts stay ints; exact numbers do not."""
    if isinstance(value, Fraction | Algebraic):
        return number_to_json(value)
    if is_dataclass(value):
        _load_forms(value)
        return json_of(value)
    if isinstance(value, Mapping):
        return {str(key): to_json(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [to_json(item) for item in value]
    return str(cell(value)) if _is_sympy(value) else value


def dumps(value: Any) -> str:
    """JSON text with one row of numbers to a line."""
    return _laid_out(to_json(value), "")


def _laid_out(data: object, indent: str) -> str:
    if isinstance(data, dict):
        opening, closing = "{}"
        members = [(f"{json.dumps(str(key))}: ", item) for key, item in data.items()]
    elif isinstance(data, list):
        opening, closing = "[]"
        members = [("", item) for item in data]
    else:
        return show(data) if type(data) is int else json.dumps(data)
    if not any(isinstance(item, dict | list) for _, item in members):
        with suppress(ValueError):  # json will not write a very long int
            return json.dumps(data)
    inner = indent + "  "
    texts = [key + _laid_out(item, inner) for key, item in members]
    return f"{opening}\n{inner}" + f",\n{inner}".join(texts) + f"\n{indent}{closing}"

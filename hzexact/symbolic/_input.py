"""What callers may pass for a formula or a condition, as sympy objects. Text is parsed, never evaluated."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any

import sympy
from flint import fmpq_mpoly, fmpq_mpoly_ctx
from sympy.logic.boolalg import Boolean

from .._errors import InputError
from .._numbers import Algebraic, Real, exact, parse
from .._numbers.parse import quoted
from ._quotient import Quotient

_NAME = re.compile(r"(?<![\w.])[^\W\d]\w*")
_RESERVED = {"sqrt", "root", "nan", "inf", "infinity", "oo"}
_RELATION = re.compile(r"(<=|>=|==|!=|≤|≥|≠|<|>|=)")
_SPELLINGS = {"=": "==", "≤": "<=", "≥": ">=", "≠": "!="}


def number(value: Real) -> Any:
    return value._sympy_() if isinstance(value, Algebraic) else sympy.Rational(value.numerator, value.denominator)


def polynomial(poly: fmpq_mpoly, symbols: list[Any]) -> Any:
    def term(exponents: Iterable[int], c: Any) -> Any:
        powers = (symbol ** int(e) for symbol, e in zip(symbols, exponents, strict=True) if e)
        return sympy.Mul(sympy.Rational(int(c.p), int(c.q)), *powers)

    return sympy.Add(*(term(exponents, c) for exponents, c in poly.terms()))


def _from_text(text: str) -> Any:
    if (inner := text.strip())[:1] == "|" == inner[-1:] and inner.count("|") == 2:
        return sympy.Abs(_from_text(inner[1:-1]), evaluate=False)
    names = sorted({name for name in _NAME.findall(text) if name.lower() not in _RESERVED})
    ring = fmpq_mpoly_ctx.get(("v", max(len(names), 1)))
    value = parse(text, {name: Quotient(ring.gen(k)) for k, name in enumerate(names)})
    if not isinstance(value, Quotient):
        return number(value)
    symbols = [sympy.Symbol(name) for name in names]
    return polynomial(value.numerator, symbols) / polynomial(value.denominator, symbols)


def expression(value: Any, where: str) -> Any:
    try:
        if isinstance(value, sympy.Expr):
            return value
        if isinstance(value, Boolean):
            raise InputError(f"expected a formula, but found the condition {quoted(str(value))}")
        return _from_text(value) if isinstance(value, str) else number(exact(value))
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def named(values: Any, where: str) -> dict[str, Any]:
    """Formulas by the names of goods. A list names its goods G1, G2, ..."""
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f'{where}: expected a dictionary such as {{"G1": 1, "G2": "1/m"}}, or a list')
    pairs = values.items() if isinstance(values, Mapping) else ((f"G{k}", v) for k, v in enumerate(values, 1))
    result = {}
    for name, value in pairs:
        if not isinstance(name, str):
            raise InputError(f"{where}: write the name {name!r} in quotes")
        result[name] = expression(value, f"{where}, {quoted(name)}")
    return result


def conditions(given: Any, where: str) -> list[Any]:
    """One condition or any nesting of lists of them, all of which are meant."""
    if isinstance(given, str):
        parts = _RELATION.split(given)
        if len(parts) == 1:
            raise InputError(f'{where}: {quoted(given)} compares nothing; write a condition such as "0 <= p < 1/m"')
        sides = [expression(part, where) for part in parts[::2]]
        chain = zip(sides, parts[1::2], sides[1:], strict=False)
        links = [sympy.Rel(left, right, _SPELLINGS.get(sign, sign), evaluate=False) for left, sign, right in chain]
        return [sympy.And(*links, evaluate=False) if len(links) > 1 else links[0]]
    if isinstance(given, bool):
        raise InputError(f"{where}: found Python's {given}; for an equation write sympy.Eq(a, b), not a == b")
    if isinstance(given, Boolean) and not isinstance(given, sympy.Symbol):
        return [given]
    if isinstance(given, Mapping):
        pairs = ((expression(key, where), expression(value, where)) for key, value in given.items())
        return [sympy.Eq(left, right, evaluate=False) for left, right in pairs]
    if isinstance(given, Iterable):
        return [condition for item in given for condition in conditions(item, where)]
    raise InputError(f'{where}: expected a condition such as "m >= 2", or a list of them')

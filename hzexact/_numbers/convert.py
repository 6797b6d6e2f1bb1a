"""Whatever a Python caller may pass for a number, a vector or a matrix, made exact in one place."""

from __future__ import annotations

import math
import numbers
import sys
from collections.abc import Callable, Iterable, Mapping, Set
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar, cast

from flint import fmpq, fmpz

from .._errors import InputError
from .algebraic import Algebraic, Real, to_fraction
from .germ import Germ
from .parse import MAX_DEGREE, parse, quoted
from .roots import real_roots
from .show import show

T = TypeVar("T")


def exact(value: Any) -> Real:
    """The value as a Fraction if it is rational, and otherwise as an Algebraic.

    Takes ints, Fractions, Decimals, text such as "8/5" or "(23 - sqrt(17))/32", the JSON form of an
    irrational, and flint, numpy and sympy numbers. A float is read as its short decimal, so 0.1 is 1/10;
    one that looks rounded, such as 0.3333333333333333, is refused.
    """
    if isinstance(value, Fraction | Algebraic):
        return value
    if isinstance(value, Germ):  # only ever made within hzexact, to stand in for a number
        return cast(Real, value)
    if isinstance(value, str | Decimal):
        result: Real = parse(str(value))
        return result
    if isinstance(value, fmpz | fmpq):
        return to_fraction(fmpq(value))
    if isinstance(value, Mapping):
        return _from_root_object(value)
    if (sympy := sys.modules.get("sympy")) and isinstance(value, sympy.Basic):
        return _from_sympy(value, sympy)
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        return _from_float(value)
    kind = "nothing" if value is None else f"a {type(value).__name__}"
    raise InputError(f'expected a number, such as 2, 0.5 or "8/5", but found {kind}')


def rational(value: Any) -> Fraction:
    result = exact(value)
    if isinstance(result, Algebraic):
        raise InputError(f"{quoted(show(result))} is irrational; write a rational number here")
    return result


def _from_float(value: Any) -> Fraction:
    if not math.isfinite(value):
        raise InputError(f"{value} is not a finite number; write an integer, a decimal or a fraction")
    typed = Decimal(str(value))
    written = Fraction(typed)
    trusted_digits = {2: 3, 4: 6}.get(getattr(value, "itemsize", 8), 12)
    if len(typed.normalize().as_tuple().digits) <= trusted_digits or written == Fraction(float(value)):
        return written
    guess = written.limit_denominator(10 ** (trusted_digits // 2))
    meant = f'"{guess}" if you mean that, or ' if abs(guess - written) * 10**trusted_digits < abs(written) else ""
    raise InputError(f'the float {value} looks rounded; write {meant}"{value}" in quotes for just those digits')


def _from_root_object(value: Mapping[Any, Any]) -> Real:
    if not {"poly", "interval"} <= set(value) <= {"poly", "interval", "decimal", "radicals"}:
        raise InputError('an algebraic number is written {"poly": [...], "interval": [low, high]}')

    def flat(part: Any) -> Any:
        if isinstance(part, Mapping):
            raise InputError("an algebraic number cannot be part of another; write a rational number here")
        return part

    poly, ends = (vector(value[key], key, lambda part: rational(flat(part))) for key in ("poly", "interval"))
    if len(ends) != 2 or len(poly) > MAX_DEGREE + 1:
        raise InputError(f'give "interval" two ends, and "poly" a degree of at most {MAX_DEGREE}')
    inside = [root for root in real_roots(poly) if ends[0] <= root <= ends[1]]
    if len(inside) != 1:
        raise InputError(f'"interval" holds {len(inside)} roots of "poly"; choose one that holds exactly one')
    if "radicals" in value and exact(flat(value["radicals"])) != inside[0]:
        raise InputError('"radicals" is not the root that "poly" and "interval" give; remove one of the two')
    return inside[0]


def _from_sympy(value: Any, sympy: Any) -> Real:
    if value.is_Rational:
        return Fraction(int(value.p), int(value.q))
    if value.is_Float:
        return _from_float(float(value))
    if value.is_Add or value.is_Mul:
        parts = [_from_sympy(part, sympy) for part in value.args]
        return sum(parts[1:], parts[0]) if value.is_Add else math.prod(parts[1:], start=parts[0])
    if value.is_Pow and value.exp.is_Rational:
        base = _from_sympy(value.base, sympy)
        if value.exp.q == 1 or base > 0:
            root = real_roots([-base, *[Fraction(0)] * (value.exp.q - 1), Fraction(1)])[-1]
            return root ** int(value.exp.p)
    if isinstance(value, sympy.CRootOf) and value.is_real:
        return real_roots([exact(c) for c in reversed(value.poly.all_coeffs())])[int(value.index)]
    if isinstance(value, sympy.AlgebraicNumber):
        return _from_sympy(value.as_expr(), sympy)
    if value is sympy.GoldenRatio:
        return _from_sympy(value.rewrite(sympy.sqrt), sympy)
    raise InputError(f"{quoted(str(value))} is not a real algebraic number written with real roots")


def _items(values: Any, where: str) -> list[Any]:
    if hasattr(values, "nrows") or getattr(values, "is_Matrix", False):  # flint, sympy
        return list(values.tolist())
    if hasattr(values, "__array__"):  # numpy's own scalars still know how many digits they carry
        values = sys.modules["numpy"].asarray(values)
        values = list(values) if values.ndim else None
    if isinstance(values, str | bytes | Mapping | Set) or not isinstance(values, Iterable):
        raise InputError(f"{where}: expected a list, written [..., ...]")
    return list(values)


def vector(values: Any, where: str, convert: Callable[[Any], T]) -> tuple[T, ...]:
    """Each entry converted, with its place named in any error. A matrix of one row or column will do."""
    items = _items(values, where)
    if not isinstance(values, list | tuple) and items and all(hasattr(item, "__len__") for item in items):
        flat = [entry for item in items if not isinstance(item, str) for entry in item]
        if flat and (len(items) == 1 or len(flat) == len(items)):
            items = flat
    result = []
    for k, item in enumerate(items, 1):
        try:
            result.append(convert(item))
        except InputError as error:
            raise InputError(f"{where}, entry {k}: {error}") from None
    return tuple(result)


def matrix(values: Any, where: str, convert: Callable[[Any], T]) -> tuple[tuple[T, ...], ...]:
    rows = tuple(vector(row, f"{where}, row {i}", convert) for i, row in enumerate(_items(values, where), 1))
    for i, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise InputError(
                f"{where}: row {i} has {len(row)} entries but row 1 has {len(rows[0])}; "
                "give every row one entry for each good"
            )
    return rows

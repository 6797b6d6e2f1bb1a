"""Whatever a Python caller may pass for a number, a vector or a matrix, made exact in one place."""

from __future__ import annotations

import math
import numbers
import sys
from collections.abc import Callable, Iterable, KeysView, Mapping, Set
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar, cast

from flint import fmpq, fmpz

from .._errors import InputError
from .algebraic import Algebraic, Real, to_fraction
from .floats import DOUBLE, float_mode, is_short, short_fraction, typed_digits
from .germ import Germ
from .parse import MAX_BITS, MAX_DEGREE, MAX_DIGITS, parse, quoted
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
    """A float of Python, numpy, mpmath or sympy. Nothing here depends on the caller's settings for printing."""
    if hasattr(value, "_mpf_"):
        text, bits, binary = _multiprecision(value)
    elif value != value or value in (math.inf, -math.inf):
        raise InputError(f"{value} is not a finite number; write an integer, a decimal or a fraction")
    elif hasattr(value, "dtype") and not isinstance(value, float):
        numpy = sys.modules["numpy"]
        text, bits = numpy.format_float_scientific(value, trim="-"), numpy.finfo(value.dtype).nmant + 1
        binary = Fraction(*value.as_integer_ratio())
        if bits > DOUBLE and float(value) == value:  # a double that was widened
            return _from_float(float(value))
    else:
        text, bits, binary = repr(float(value)), DOUBLE, Fraction(float(value))
    if float_mode() == "exact":
        return binary
    written = Fraction(Decimal(text))
    if is_short(text, bits) or written == binary:
        return written
    meant = short_fraction(text, bits)
    if float_mode() == "nearest":
        return written if meant is None else meant
    guess = "" if meant is None else f'"{meant}" if you mean that, or '
    raise InputError(
        f'the float {text} looks rounded; write {guess}"{text}" in quotes for just those digits. Market, verify and '
        'exact convert every float if you add floats="nearest" (the short fraction that it stands for, or else its '
        'digits) or floats="exact" (its binary value)'
    )


def _multiprecision(value: Any) -> tuple[str, int, Fraction]:
    """The digits, the precision and the binary value of a float of mpmath or sympy."""
    library, raw = sys.modules["mpmath"].libmp, value._mpf_
    _, mantissa, exponent, length = raw
    if not mantissa and exponent:
        raise InputError(f"{value} is not a finite number; write an integer, a decimal or a fraction")
    if abs(exponent) + length > MAX_BITS:
        raise InputError(f"numbers may have at most {MAX_DIGITS:,} digits")
    bits = getattr(value, "_prec", max(length, DOUBLE))
    text = library.to_str(raw, typed_digits(bits))
    if library.from_str(text, bits, "n") != raw:
        text = library.to_str(raw, library.repr_dps(bits))
    return text, bits, Fraction(*map(int, library.to_rational(raw)))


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
        return _from_float(value)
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


def items(values: Any, where: str) -> list[Any]:
    """The entries of a vector, or the rows of a matrix. Labels play no part."""
    if isinstance(values, list | tuple):
        return list(values)
    if hasattr(values, "nrows") or getattr(values, "is_Matrix", False):  # flint, sympy
        return list(values.tolist())
    if hasattr(values, "iloc") and hasattr(values, "columns"):  # as one array, whole columns might become floats
        columns = [items(values.iloc[:, j], where) for j in range(values.shape[1])]
        return [list(row) for row in zip(*columns, strict=True)]
    if hasattr(values, "__array__") and "numpy" in sys.modules:  # its scalars know how many digits they carry
        array = sys.modules["numpy"].asarray(values)
        if type(values).__name__.startswith("Masked") and values.mask.any():
            raise InputError(f"{where}: some entries are masked; say what they are, as with .filled(0)")
        values = list(array) if array.ndim else None
    if isinstance(values, Set) and not isinstance(values, KeysView):
        raise InputError(f"{where}: a set has no order; give a list, written [..., ...]")
    if isinstance(values, str | bytes | bytearray | Mapping) or not isinstance(values, Iterable):
        raise InputError(f"{where}: expected a list, written [..., ...]")
    return list(values)


def vector(values: Any, where: str, convert: Callable[[Any], T]) -> tuple[T, ...]:
    """Each entry converted, with its place named in any error. A matrix of one row or column will do."""
    entries = items(values, where)
    is_matrix = len(getattr(values, "shape", ())) == 2 or hasattr(values, "nrows")
    if is_matrix and entries and 1 in (len(entries), len(entries[0])):
        entries = [entry for row in entries for entry in row]
    result = []
    for k, entry in enumerate(entries, 1):
        try:
            result.append(convert(entry))
        except InputError as error:
            raise InputError(f"{where}, entry {k}: {error}") from None
    return tuple(result)


def matrix(values: Any, where: str, convert: Callable[[Any], T]) -> tuple[tuple[T, ...], ...]:
    rows = tuple(vector(row, f"{where}, row {i}", convert) for i, row in enumerate(items(values, where), 1))
    for i, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise InputError(
                f"{where}: row {i} has {len(row)} entries but row 1 has {len(rows[0])}; "
                "give every row one entry for each good"
            )
    return rows

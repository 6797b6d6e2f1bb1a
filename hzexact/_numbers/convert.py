"""Whatever a Python caller may pass for a number, a vector or a matrix, made exact in one place."""

from __future__ import annotations

import math
import numbers
import re
import sys
from collections.abc import Callable, Iterable, KeysView, Mapping, Set
from decimal import Decimal
from fractions import Fraction
from types import ModuleType
from typing import Any, SupportsFloat, TypeAlias, TypeVar, cast

from flint import fmpq, fmpz

from .._errors import InputError
from .algebraic import Algebraic, Real, to_fraction
from .floats import FloatMode, floats_read_as, from_float
from .germ import Germ
from .parse import MAX_DEGREE, parse, quoted
from .roots import nth_root, real_roots
from .show import show

T = TypeVar("T")

_NESTED_ROOT = "an algebraic number cannot be part of another; write a rational number here"

NumberLike: TypeAlias = SupportsFloat | str | Mapping[str, Any]
"""Whatever `exact` reads."""
VectorLike: TypeAlias = Iterable[Any]
"""A list, array, Series or dict of those."""
MatrixLike: TypeAlias = Iterable[Any]
"""A list or dict of vectors, a matrix or a DataFrame."""


def exact(value: object, *, floats: FloatMode | None = None) -> Real:
    """Read a number exactly. Nothing is evaluated as code.

    Args:
        value: An int, Fraction or Decimal; text such as "8/5", "0.25", "(23 - sqrt(17))/32" or "root(x^3 - 2, 1)";
            the JSON form of an irrational; or a number of flint, numpy or sympy. A float is read as its short
            decimal, so 0.1 is 1/10. One that looks rounded, such as 0.3333333333333333, is refused.
        floats: "nearest" reads such a float, or such a decimal in text, as the short fraction that it stands for, and
            by its digits if there is none. "exact" reads every float as its binary value, so 0.1 is not 1/10.

    Returns:
        A Fraction if the number is rational, and otherwise an Algebraic.

    Example:
        >>> from hzexact import exact
        >>> exact(0.1), exact("sqrt(8)/2"), exact(2 / 3, floats="nearest")
        (Fraction(1, 10), Algebraic(sqrt(2)), Fraction(2, 3))
    """
    if floats is not None:
        with floats_read_as(floats):
            return exact(value)
    # A Fraction made of numpy's integers keeps them, and they overflow in silence.
    if type(value) is Fraction and type(value.numerator) is type(value.denominator) is int:
        return value
    if type(value) is int:
        return Fraction(value)
    if isinstance(value, Algebraic | Germ):  # a Germ is only ever made within hzexact, to stand in for a number
        return cast(Real, value)
    if isinstance(value, str | Decimal):
        return cast(Real, parse(str(value)))
    if isinstance(value, fmpz | fmpq):
        return to_fraction(fmpq(value))
    if isinstance(value, Mapping):
        return _from_root_object(value)
    sympy = sys.modules.get("sympy")
    if sympy and isinstance(value, sympy.Basic):
        return _from_sympy(value, sympy)
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        return from_float(value)
    kind = "nothing" if value is None else f"a {type(value).__name__}"
    raise InputError(f'expected a number, such as 2, 0.5 or "8/5", but found {kind}')


def rational(value: object) -> Fraction:
    result = exact(value)
    if isinstance(result, Algebraic):
        raise InputError(f"{quoted(show(result))} is irrational; write a rational number here")
    return result


def _from_root_object(value: Mapping[Any, Any]) -> Real:
    if not {"poly", "interval"} <= set(value) <= {"poly", "interval", "decimal", "radicals"}:
        raise InputError('an algebraic number is written {"poly": [...], "interval": [low, high]}')

    if any(isinstance(part, Mapping) for part in value.values()):
        raise InputError(_NESTED_ROOT)
    poly, ends = vector(value["poly"], "poly", _flat_rational), vector(value["interval"], "interval", _flat_rational)
    if len(ends) != 2 or len(poly) > MAX_DEGREE + 1:
        raise InputError(f'give "interval" two ends, and "poly" a degree of at most {MAX_DEGREE}')
    inside = [root for root in real_roots(poly) if ends[0] <= root <= ends[1]]
    if len(inside) != 1:
        raise InputError(f'"interval" holds {len(inside)} roots of "poly"; choose one that holds exactly one')
    (root,) = inside
    if "radicals" in value and exact(value["radicals"]) != root:
        raise InputError('"radicals" is not the root that "poly" and "interval" give; remove one of the two')
    if "decimal" in value and _contradicts(str(value["decimal"]), root):
        raise InputError('"decimal" is not the root that "poly" and "interval" give; remove one of the two')
    return root


def _flat_rational(part: object) -> Fraction:
    if isinstance(part, Mapping):
        raise InputError(_NESTED_ROOT)
    return rational(part)


def _contradicts(text: str, root: Real) -> bool:
    """Whether the text is a decimal that is wrong before its last place. A float's noise is not held against it."""
    match = re.fullmatch(r"-?\d{1,99}\.(\d{1,99})(?:e([-+]?\d{1,4}))?", text.lower())
    if match is None:
        return False
    last_place = Fraction(10) ** (int(match[2] or 0) - len(match[1]))
    return abs(Fraction(text) - root) > max(last_place, abs(Fraction(text)) / 10**12)


def _from_sympy(value: Any, sympy: ModuleType) -> Real:
    if value.is_Rational:
        return Fraction(int(value.p), int(value.q))
    if value.is_Float:
        return from_float(value)
    if value.is_Add or value.is_Mul:
        first, *rest = (_from_sympy(part, sympy) for part in value.args)
        return sum(rest, first) if value.is_Add else math.prod(rest, start=first)
    if value.is_Pow and value.exp.is_Rational:
        base, power, degree = _from_sympy(value.base, sympy), int(value.exp.p), int(value.exp.q)
        if base > 0 or (degree == 1 and base != 0) or (base == 0 and power > 0):
            return nth_root(base, degree) ** power
    if isinstance(value, sympy.CRootOf) and value.is_real:
        return real_roots([exact(c) for c in reversed(value.poly.all_coeffs())])[int(value.index)]
    if isinstance(value, sympy.AlgebraicNumber):
        return _from_sympy(value.as_expr(), sympy)
    if value is sympy.GoldenRatio:
        return _from_sympy(value.rewrite(sympy.sqrt), sympy)
    raise InputError(f"{quoted(str(value))} is not a real algebraic number written with real roots")


def is_frame(values: object) -> bool:
    """Whether it is a DataFrame. pandas is never imported."""
    return hasattr(values, "iloc") and hasattr(values, "columns")


def items(values: Any, where: str) -> list[Any]:
    """The entries of a vector, or the rows of a matrix. Labels play no part."""
    if isinstance(values, list | tuple):
        return list(values)
    if hasattr(values, "nrows") or getattr(values, "is_Matrix", False):  # flint, sympy
        return list(values.tolist())
    if is_frame(values):  # as one array, whole columns might become floats
        columns = [items(values.iloc[:, j], where) for j in range(values.shape[1])]
        return [list(row) for row in zip(*columns, strict=True)]
    if hasattr(values, "toarray"):  # scipy's sparse matrices
        values = values.toarray()
    if hasattr(values, "__array__") and "numpy" in sys.modules:  # its scalars know how many digits they carry
        array = sys.modules["numpy"].asarray(values)
        if hasattr(values, "filled") and values.mask.any():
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

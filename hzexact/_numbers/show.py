"""Numbers as text, as JSON and in a repr."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import fields, is_dataclass
from fractions import Fraction

from .algebraic import Algebraic, Real, leading_place, to_fmpq
from .spelling import digits_of


def show(value: Real | int) -> str:
    """The exact value, as `parse` reads it."""
    if type(value) is Fraction:
        with suppress(ValueError):  # Python will not write very many digits, but is quicker with few
            return str(value)
    return str(value if isinstance(value, Algebraic) else to_fmpq(value))


def decimal(value: Real | int, digits: int = 9) -> str:
    """The value rounded to `digits` places; a very small one keeps that many significant digits."""
    size = abs(value) * Fraction(1)
    shift = -leading_place(size) if 0 < size < Fraction(1, 10 ** (digits // 2)) else 0
    rounded = digits_of(math.floor(size * 10 ** (digits + shift) + Fraction(1, 2))).zfill(digits + 1)
    sign = "-" if value < 0 else ""
    exponent = f"e-{shift}" if shift else ""
    return f"{sign}{rounded[:-digits]}.{rounded[-digits:]}{exponent}"


def number_to_json(value: Real | int) -> str | dict[str, str | list[str]]:
    if not isinstance(value, Algebraic):
        return show(value)
    return {
        "poly": [show(c) for c in value.polynomial],
        "interval": [show(end) for end in value.interval],
        "decimal": decimal(value),
        **({"radicals": show(value)} if value.degree == 2 else {}),
    }


class HoldsNumbers:
    """A dataclass whose repr is the usual one, but does not fail where Python's does, above 4,300 digits."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls.__repr__ = cls.__repr__  # type: ignore[method-assign]  # @dataclass leaves a class's own repr alone

    def __repr__(self) -> str:
        return _dataclass_repr(self)


def _dataclass_repr(value: object) -> str:
    shown = [field.name for field in fields(value) if field.repr] if is_dataclass(value) else []
    return f"{type(value).__qualname__}({', '.join(f'{name}={_repr(getattr(value, name))}' for name in shown)})"


def _repr(value: object) -> str:
    try:
        return repr(value)
    except ValueError:  # too many digits, somewhere inside
        pass
    if isinstance(value, int):
        return digits_of(value)
    if isinstance(value, Fraction):
        return f"Fraction({digits_of(value.numerator)}, {digits_of(value.denominator)})"
    if isinstance(value, tuple):
        return f"({', '.join(map(_repr, value))}{',' if len(value) == 1 else ''})"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_repr(key)}: {_repr(item)}" for key, item in value.items()) + "}"
    return _dataclass_repr(value) if is_dataclass(value) else f"<{type(value).__name__} with very long numbers>"

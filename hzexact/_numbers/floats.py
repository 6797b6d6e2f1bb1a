"""Floats, and the long decimals that programs print for them.

0.6666666666666666 is not 2/3, and the difference can turn two equilibria into a segment. So a fraction is put in a
float's place only if the caller asks for that. This is the one place where a number is guessed, and it decides nothing.

    with floats_read_as(mode), long_decimals() as found:
        ...  # whatever parses numbers
    # found is {"0.6666666666666666": Fraction(2, 3), ...}, for a note
"""

from __future__ import annotations

import math
import struct
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from decimal import Decimal
from fractions import Fraction
from functools import wraps
from importlib import import_module
from typing import Any, Literal, NamedTuple, ParamSpec, TypeAlias, TypeVar

from .._errors import InputError

FloatMode: TypeAlias = Literal["nearest", "exact"]
P = ParamSpec("P")
T = TypeVar("T")

DOUBLE, SINGLE = 53, 24  # bits of precision
_TYPED_DIGITS = 12  # a decimal of more significant digits was probably printed by a program
_NOISE = 64  # units of rounding that a few operations may add; 100.1 - 100 is 51 of them from 1/10
_MAX_FLOAT_BITS = 333_333  # the parser's limit of 100,000 digits

_mode: ContextVar[FloatMode | None] = ContextVar("floats", default=None)
_has_option: ContextVar[bool] = ContextVar("has_floats_option", default=True)
_found: ContextVar[dict[str, Fraction] | None] = ContextVar("long_decimals", default=None)


@contextmanager
def floats_read_as(mode: object) -> Iterator[None]:
    """How all numbers inside are read. None changes nothing.

    "nearest": a float or a long decimal is its `short_fraction`, if it has one, and otherwise its digits.
    "exact": a float is its binary value, and a decimal its digits.
    """
    if mode is not None and not (isinstance(mode, str) and mode in ("nearest", "exact")):
        raise InputError('floats: give "nearest" or "exact"')
    token = _mode.set(_mode.get() if mode is None else "nearest" if mode == "nearest" else "exact")
    try:
        yield
    finally:
        _mode.reset(token)


def takes_floats(function: Callable[P, T]) -> Callable[P, T]:
    """Gives a function's keyword `floats` its effect on all the numbers that the function reads."""

    @wraps(function)
    def reading(*arguments: P.args, **options: P.kwargs) -> T:
        with floats_read_as(options.get("floats")):
            return function(*arguments, **options)

    return reading


@contextmanager
def without_floats_option() -> Iterator[None]:
    """For the few readers that have no `floats` on purpose. Inside, a refusal does not advise it."""
    token = _has_option.set(False)
    try:
        yield
    finally:
        _has_option.reset(token)


@contextmanager
def long_decimals() -> Iterator[dict[str, Fraction]]:
    """Collects each decimal that is parsed inside and has a `short_fraction`, with that fraction, in order.

    Under "nearest" they were read as those fractions, and otherwise digit for digit.
    """
    found: dict[str, Fraction] = {}
    token = _found.set(found)
    try:
        yield found
    finally:
        _found.reset(token)


def read_decimal(text: str, written: Fraction) -> Fraction:
    """What the parser takes for a decimal whose digits say `written`."""
    found, nearest = _found.get(), _mode.get() == "nearest"
    if (found is None and not nearest) or written.denominator == 1:
        return written
    fraction = short_fraction(text)
    if fraction is None or fraction == written:
        return written
    if found is not None:
        found[text] = fraction
    return fraction if nearest else written


class _Float(NamedTuple):
    text: str  # the fewest digits that identify it
    bits: int
    binary: Fraction


def from_float(value: Any) -> Fraction:
    """A float of Python, numpy, mpmath or sympy. Nothing here depends on the caller's settings for printing."""
    if value != value or value in (math.inf, -math.inf):
        raise InputError(f"{value} is not a finite number; write an integer, a decimal or a fraction")
    text, bits, binary = _multiprecision(value) if hasattr(value, "_mpf_") else _hardware(value)
    if _mode.get() == "exact":
        return binary
    written = Fraction(Decimal(text))
    if _is_short(text, bits) or written == binary:
        return written
    meant = short_fraction(text, bits)
    if _mode.get() == "nearest":
        return written if meant is None else meant
    guess = "" if meant is None else f'"{meant}" if you mean that, or '
    message = f'the float {text} looks rounded; write {guess}"{text}" in quotes for just those digits'
    if _has_option.get():
        message += (
            '. To convert every float, add floats="nearest" (the short fraction that it stands for, or else its '
            'digits) or floats="exact" (its binary value)'
        )
    raise InputError(message)


def _hardware(value: Any) -> _Float:
    numpy = sys.modules.get("numpy")
    if numpy and isinstance(value, numpy.floating):
        bits = numpy.finfo(value.dtype).nmant + 1
        if bits < DOUBLE or float(value) != value:  # not a double, nor one that was widened
            return _Float(numpy.format_float_scientific(value, trim="-"), bits, Fraction(*value.as_integer_ratio()))
    return _Float(repr(float(value)), DOUBLE, Fraction(float(value)))


def _multiprecision(value: Any) -> _Float:
    library, raw = import_module("mpmath.libmp"), value._mpf_
    _, _, exponent, length = raw
    if abs(exponent) + length > _MAX_FLOAT_BITS:
        raise InputError("a float may have at most 100,000 digits when it is written out")
    bits = getattr(value, "_prec", max(length, DOUBLE))
    if bits == DOUBLE and sys.float_info.min <= abs(float(value)) <= sys.float_info.max:
        return _hardware(value)
    text = library.to_str(raw, _typed_digits(bits))
    if library.from_str(text, bits, "n") != raw:
        text = library.to_str(raw, library.repr_dps(bits))
    return _Float(text, bits, Fraction(*map(int, library.to_rational(raw))))


def _is_short(text: str, bits: int = DOUBLE) -> bool:
    """Whether a decimal has so few digits that someone typed it, and that a float of this precision keeps them."""
    digits = text.lower().partition("e")[0].replace(".", "").lstrip("+-").strip("0")
    return len(digits) <= _typed_digits(bits)


def _typed_digits(bits: int) -> int:
    return max(1, min(_TYPED_DIGITS, int((bits - 1) * math.log10(2))))


def short_fraction(text: str, bits: int = DOUBLE) -> Fraction | None:
    """The short fraction of which a long decimal is the float, or from which it is a few units of rounding.

    None if the decimal is short itself, or has no such fraction, as all but a few in 100,000 random floats have not.
    """
    if _is_short(text, bits):
        return None
    value = float(text)
    if not sys.float_info.min <= abs(value) <= sys.float_info.max:
        return None
    if _is_short(repr(value), bits):  # 2.999999999999999889e-01 is how numpy saves 0.3
        return Fraction(repr(value))
    fraction = _within_rounding(value, min(bits, DOUBLE))
    if fraction is None and bits > SINGLE and _is_single(value):  # 0.3333333432674408 was a float32
        return _within_rounding(value, SINGLE)
    return fraction


def _is_single(value: float) -> bool:
    return abs(value) < 2.0**127 and struct.unpack("f", struct.pack("f", value)) == (value,)


def _within_rounding(value: float, bits: int) -> Fraction | None:
    size, unit = abs(value), 2.0**-bits
    # A difference keeps the error of its larger terms, but three quarters of its bits must be right.
    allowed = min(_NOISE * unit * max(size, 1), size * unit**0.75)
    rounded = f"{value:.{_typed_digits(bits) * 2 // 3}g}"
    if abs(float(rounded) - value) <= allowed:
        return Fraction(rounded)
    # A random number is within d of a fraction whose denominator is at most q with a chance of about d·q².
    chance = unit ** (1 / 3)
    largest = int(math.sqrt(chance / unit) / math.sqrt(size))
    fraction = Fraction(value).limit_denominator(max(largest, 1))
    error = abs(fraction - Fraction(value))
    return fraction if largest and error <= allowed and error * fraction.denominator**2 <= chance else None

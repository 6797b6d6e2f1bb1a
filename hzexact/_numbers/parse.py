"""The one parser for what users type. It computes as it reads, and never calls eval.

    sum     = product {("+" | "-") product}
    product = signed {("*" | "/") signed}
    signed  = ["+" | "-"] atom [("^" | "**") signed]
    atom    = decimal | name | "(" sum ")" | "sqrt(" sum ")" | "root(" polynomial in x "," rank ")"

Each step is refused before it is computed if its result would pass a limit.
"""

from __future__ import annotations

import math
import operator
import re
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from typing import Any, NoReturn

from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpz

from .._errors import InputError
from .algebraic import Algebraic, Real, element_in, field_of, to_fmpq, to_fraction
from .field import Field
from .floats import read_decimal
from .roots import nth_root, real_roots

MAX_DIGITS = 100_000
MAX_NESTING = 50
MAX_DEGREE = 200  # of a polynomial that is written out
MAX_FIELD_DEGREE = 32  # of a field that an expression builds from several roots
MAX_LENGTH = 250_000  # of one expression, in characters
MAX_GROWTH = 5_000_000  # digits that powers and products may compute, beyond those that are written out
MAX_BITS = MAX_DIGITS * 10 // 3
_MAX_TERMS = 10_000
_SMALL_BITS = 1024  # results this short do not count towards MAX_GROWTH
_FREE_BITS = 40  # nor do this many for each character of the text

_TOKEN = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?|[^\W\d]\w*|\*\*|\S")
_SHORT_RATIONAL = re.compile(r"(-?[0-9]{1,999})(?:/([1-9][0-9]{0,999}))?")
_SHORT_DECIMAL = re.compile(r"([0-9]{1,99})\.([0-9]{1,99})")
_SPELLING = 'write an integer, a decimal, a fraction such as "8/5" or an expression such as "(1 + sqrt(5))/2"'
_SIGNS = str.maketrans("−–‒﹣－×·⋅∗÷⁄∕", "-----****///")
_OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_spare_bits: ContextVar[list[int]] = ContextVar("spare_bits")
_values: ContextVar[Mapping[str, Fraction]] = ContextVar("values")


@contextmanager
def known_values(values: Mapping[str, Fraction]) -> Iterator[None]:
    """All that is parsed inside may use these names for these numbers."""
    token = _values.set(values)
    try:
        yield
    finally:
        _values.reset(token)


@contextmanager
def one_allowance() -> Iterator[None]:
    """All that is parsed inside shares one MAX_GROWTH, so that a short file cannot fill the memory."""
    token = _spare_bits.set([MAX_GROWTH * 10 // 3])
    try:
        yield
    finally:
        _spare_bits.reset(token)


def respell(text: str) -> str:
    """Typeset mathematics as it is typed. Unicode's own folding would turn 1½ into 11/2, and 2² into 22."""
    if text.isascii():
        return text

    def fold(part: str) -> str:
        return unicodedata.normalize("NFKC", part).translate(_SIGNS)

    text = re.sub("[\u200b\u200e\u200f\u2060\ufeff]", "", text)  # marks without width
    text = re.sub("[！-～]", lambda m: fold(m[0]), text)  # wide forms
    text = re.sub(  # ½, ¹/₂ and 1½
        rf"(?:(?<![0-9.])([0-9]++)\s?)?([¼-¾⅐-⅞]|(?<![{_RAISED}])[{_RAISED}]++[⁄/][₀-₉]+)",
        lambda m: f"({m[1]}+{fold(m[2])})" if m[1] else f"({fold(m[2])})",
        text,
    )
    text = re.sub(f"⁻?[{_RAISED}]+", lambda m: f"^({fold(m[0])})", text)
    text = re.sub(r"(?<=[0-9)])√", "*√", text)
    text = re.sub(r"√\s*([0-9.]+)", r"√(\1)", text)
    return text.replace("√", "sqrt").translate(_SIGNS)


def composed(text: str) -> str:
    """The one spelling by which names are compared: é, and not e with a combining accent."""
    # Putting a long run of accents in order takes quadratic time, and no name has one.
    return text if text.isascii() or re.search(r"[^\w\s!-~]{50}", text) else unicodedata.normalize("NFC", text)


def quoted(text: str) -> str:
    """A user's text, cut short and made safe for a one-line message."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def _size(value: Any) -> tuple[int, int]:
    """About how many bits the value's coefficients have, and its degree in any symbols."""
    if isinstance(value, Fraction):
        return max(value.numerator.bit_length(), value.denominator.bit_length()), 0
    if isinstance(value, Algebraic):
        home = field_of(value)
        element = element_in(home, value)
        return element.numer().height_bits() + element.denom().bit_length() + home.degree, 0
    if isinstance(value, fmpq_mpoly):
        bits = max((c.height_bits() for c in value.coeffs()), default=0)
        return bits + len(value).bit_length(), max(int(value.total_degree()), 0)
    (above, rise), (below, fall) = _size(value.numerator), _size(value.denominator)
    return above + below, max(rise, fall)


class _Parser:
    def __init__(self, text: str, symbols: Mapping[str, Any]) -> None:
        self.text, self.symbols = text, symbols
        if len(text) > MAX_LENGTH:
            self.fail(f"an expression may have at most {MAX_LENGTH:,} characters")
        self.tokens = ["", *reversed(_TOKEN.findall(respell(text)))]  # a stack; "" is the end of the text
        self.depth = 0
        self.spare = _spare_bits.get([MAX_GROWTH * 10 // 3])
        self.written = _FREE_BITS * len(text)  # bits that this text may compute free of charge

    def fail(self, why: str) -> NoReturn:
        raise InputError(f"cannot read {quoted(self.text)}: {why}")

    def take(self, *wanted: str) -> str:
        return self.tokens.pop() if self.tokens[-1] in wanted else ""

    def expect(self, wanted: str) -> None:
        found = self.tokens[-1]
        if found != wanted:
            self.fail(f"unexpected {quoted(found)}; {_SPELLING}" if found else f"a {wanted!r} is missing")
        self.tokens.pop()

    def allow(self, bits: int, degree: int = 0) -> None:
        if bits > MAX_BITS:
            self.fail(f"numbers may have at most {MAX_DIGITS:,} digits, also while they are computed")
        if degree > MAX_DEGREE:
            self.fail(f"polynomials may have degree at most {MAX_DEGREE}")
        if bits > _SMALL_BITS:
            free = min(bits, self.written)
            self.written -= free
            self.spare[0] -= bits - free
            if self.spare[0] < 0:
                self.fail(f"powers and products may compute at most {MAX_GROWTH:,} digits in all")

    def allow_field(self, degree: int) -> None:
        if degree > MAX_FIELD_DEGREE:
            self.fail(f'its roots make a degree above {MAX_FIELD_DEGREE}; give a "poly" and an "interval"')

    def allow_joining(self, first: Field, second: Field) -> None:
        if not (first.contains(second) or second.contains(first)):
            degree = first.degree * second.degree
            self.allow_field(degree)
            self.allow((first.height + second.height) * degree**2)  # the size of the field that holds both

    def as_formulas(self, sign: str, a: Any, b: Any) -> tuple[Any, Any]:
        """Two operands, of which one at least has a symbol, in the types that flint combines."""
        if isinstance(a, Algebraic) or isinstance(b, Algebraic):
            self.fail("a formula may only have rational coefficients")
        if isinstance(b, fmpq_mpoly) and sign == "/":
            self.fail("a polynomial may only be divided by a number")
        if isinstance(a, fmpq_mpoly) and isinstance(b, fmpq_mpoly) and len(a) * len(b) > _MAX_TERMS:
            self.fail(f"polynomials may have at most {_MAX_TERMS:,} terms")
        return to_fmpq(a) if isinstance(a, Fraction) else a, to_fmpq(b) if isinstance(b, Fraction) else b

    def apply(self, sign: str, a: Any, b: Any) -> Any:
        if sign == "/" and isinstance(b, Algebraic):
            self.allow((_size(b)[0] + field_of(b).height) * field_of(b).degree)  # the size of its inverse
        if isinstance(a, Algebraic) and isinstance(b, Algebraic):
            self.allow_joining(field_of(a), field_of(b))
        elif not (isinstance(a, Real) and isinstance(b, Real)):
            a, b = self.as_formulas(sign, a, b)
        if sign == "/" and b == 0:
            self.fail("it divides by zero")
        result = _OPERATIONS[sign](a, b)
        self.allow(*_size(result))
        return result

    def sum(self) -> Any:
        value = self.product()
        while sign := self.take("+", "-"):
            value = self.apply(sign, value, self.product())
        return value

    def product(self) -> Any:
        value = self.signed()
        while sign := self.take("*", "/"):
            value = self.apply(sign, value, self.signed())
        return value

    def signed(self) -> Any:
        self.depth += 1
        if self.depth > MAX_NESTING:
            self.fail(f"brackets and powers may be nested at most {MAX_NESTING} deep")
        sign, value = self.take("+", "-"), self.atom()
        if self.take("^", "**"):
            value = self.power(value, self.signed())
        self.depth -= 1
        return -value if sign == "-" else value

    def power(self, base: Any, exponent: Any) -> Any:
        if not isinstance(exponent, Fraction):
            self.fail("an exponent must be rational")
        self.allow(abs(exponent.numerator))
        if exponent.denominator > 1:
            base = self.nth_root(base, exponent.denominator)
        result: Any = Fraction(1)
        for bit in f"{abs(exponent.numerator):b}":  # by squaring, so that each step meets the limits
            result = self.apply("*", result, result)
            if bit == "1":
                result = self.apply("*", result, base)
        return self.apply("/", Fraction(1), result) if exponent < 0 else result

    def nth_root(self, value: Any, n: int) -> Real:
        if not isinstance(value, Real):
            self.fail("a formula must be a rational function, without roots of its symbols")
        if value < 0:
            self.fail("a root may only be taken of a number that is not negative")
        if isinstance(value, Algebraic):
            degree = n * field_of(value).degree
            self.allow_field(degree)
            self.allow((_size(value)[0] + field_of(value).height) * degree**2)
        else:
            self.allow_field(n)
        return nth_root(value, n)

    def atom(self) -> Any:
        token = self.tokens[-1]
        if not token:
            self.fail(f"a number is missing; {_SPELLING}")
        self.tokens.pop()
        if token[0] in "0123456789." and token != ".":
            return self.decimal(token)
        if token in self.symbols:
            return self.symbols[token]
        word = token.lower()
        if word in ("nan", "inf", "infinity", "oo", "∞"):
            self.fail(f"it is not a finite number; {_SPELLING}")
        if word not in ("(", "sqrt", "root"):
            self.fail(f"unexpected {quoted(token)}; {_SPELLING}")
        if word != "(":
            self.expect("(")
        value = self.root() if word == "root" else self.sum()
        self.expect(")")
        return self.nth_root(value, 2) if word == "sqrt" else value

    def decimal(self, token: str) -> Fraction:
        mantissa, _, exponent = token.lower().partition("e")
        whole, _, places = mantissa.partition(".")
        shift = int(fmpz(exponent.lstrip("+") or "0")) - len(places)
        self.allow(max(len(whole + places) + max(shift, 0), -shift) * 10 // 3)
        return read_decimal(token, int(fmpz(whole + places)) * Fraction(10) ** shift)

    def root(self) -> Real:
        outer, self.symbols = self.symbols, {**_values.get({}), "x": fmpq_mpoly_ctx.get(("x",)).gen(0)}
        poly = self.sum()
        self.symbols = outer
        self.expect(",")
        rank = self.sum()
        if not isinstance(poly, fmpq_mpoly) or not isinstance(rank, Fraction) or rank.denominator != 1:
            self.fail("write root(x^3 - 2, 1) for the first real root, from the left, of a polynomial in x")
        self.allow(math.prod(_size(poly)))  # the precision that may be needed to tell its roots apart
        roots = real_roots([to_fraction(poly[k,]) for k in range(poly.total_degree() + 1)])
        if not 1 <= rank <= len(roots):
            self.fail(f"the polynomial has {len(roots)} real roots, counted from 1")
        return roots[int(rank) - 1]


def parse(text: str, symbols: Mapping[str, Any] | None = None) -> Any:
    """The value of an expression: a Fraction or an Algebraic, unless it uses one of `symbols`.

    A symbol stands for an fmpq_mpoly, or for a quotient of them: any object that does arithmetic with fmpq
    and has a `numerator` and a `denominator`.
    """
    short = _SHORT_RATIONAL.fullmatch(text)
    if short:  # most entries of most files
        return Fraction(int(short[1]), int(short[2] or 1))
    short = _SHORT_DECIMAL.fullmatch(text)
    if short:
        return read_decimal(text, Fraction(int(short[1] + short[2]), 10 ** len(short[2])))
    parser = _Parser(text, symbols or _values.get({}))
    value = parser.sum()
    parser.expect("")
    return value

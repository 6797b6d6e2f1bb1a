"""The parameter with its range, and the reading of formulas in it. No divisor is lost to a cancellation."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from typing import NamedTuple, Self

import sympy
from flint import fmpq_mpoly

from .._core.formulas import note_exponent, with_signs
from .._errors import InputError
from .._notes import within
from .._numbers import Algebraic, Real, exact, parse, rational, show
from .._numbers.germ import RING, Germ
from .._numbers.parse import MAX_DEGREE, quoted
from .._numbers.quotient import Operand, Quotient
from .interval import Interval, roots_of

_RANGE = re.compile(r"\s*([\[(])\s*([^,]+?)\s*,\s*([^,]+?)\s*([\])])\s*")
_INFINITY = re.compile(r"([+-]?)(?:oo|inf|∞)")
_RESERVED = ("sqrt", "root", "oo")


def read_range(text: object) -> Interval:
    match = _RANGE.fullmatch(text) if isinstance(text, str) else None
    if match is None:
        raise InputError('write an interval in quotes, such as "(0, 1)" or "[2, oo)"')
    opening, low_text, high_text, closing = match.groups()
    low = None if low_text.startswith("-") and _INFINITY.fullmatch(low_text) else rational(low_text)
    high = None if not high_text.startswith("-") and _INFINITY.fullmatch(high_text) else rational(high_text)
    result = Interval(low, high, opening == "[" and low is not None, closing == "]" and high is not None)
    if low is not None and high is not None and low >= high and not result.contains(low):
        raise InputError(f"{quoted(match[0])} is empty; put the lower end first")
    return result


class _Noting(Quotient):
    """A rational function that notes, in a list that it shares, all that is divided by."""

    def __init__(self, numerator: fmpq_mpoly, denominator: fmpq_mpoly, divisors: list[fmpq_mpoly]) -> None:
        super().__init__(numerator, denominator)
        self.divisors = divisors

    def _result(self, numerator: fmpq_mpoly, denominator: fmpq_mpoly, other: Quotient) -> Self:
        if max(numerator.total_degree(), denominator.total_degree()) > 2 * MAX_DEGREE:  # it may yet cancel
            raise InputError(f"polynomials may have degree at most {MAX_DEGREE}")
        return type(self)(numerator, denominator, self.divisors)

    def __truediv__(self, other: Operand) -> Self:
        if isinstance(other, Quotient):
            self.divisors.append(other.numerator)
        return super().__truediv__(other)

    def __rtruediv__(self, other: Operand) -> Self:
        self.divisors.append(self.numerator)
        return super().__rtruediv__(other)


class Entry(NamedTuple):
    """What was given for a number, and the values in the range at which it divides by zero."""

    function: Germ
    undefined: list[Real]


@dataclass(frozen=True)
class Parameter:
    name: str
    range: Interval

    @staticmethod
    def read(given: object, range_text: object) -> Parameter:
        name = given.name if isinstance(given, sympy.Symbol) else given
        if not isinstance(name, str) or not name.isidentifier() or name in _RESERVED:
            raise InputError('parameter: give it a name of letters and digits, such as "t"')
        with within("range"):
            parameter = Parameter(name, read_range(range_text))
        if isinstance(given, sympy.Symbol):
            with within("parameter"):
                parameter._check_symbol(given)
        return parameter

    def check_in_range(self, value: object) -> None:
        with within(self.name):
            number = exact(value)
        if not self.range.contains(number):
            raise InputError(f"{show(number)} is out of range; choose {self.range.text(self.name)}")

    def roots(self, polys: list[fmpq_mpoly]) -> list[Real]:
        """Those in the range, from left to right."""
        return sorted(filter(self.range.contains, roots_of(polys)))

    def entry(self, value: object) -> Entry:
        """A number, text or a sympy expression."""
        t = _Noting(RING.gen(0), RING.constant(1), [])
        if isinstance(value, str):
            result = parse(with_signs(value, self.name), {self.name: t})
            note_exponent(value, self.name)
        else:
            result = self._evaluated(value, t)
        if isinstance(result, Algebraic):
            raise InputError(f"{quoted(show(result))} is irrational; write a rational function of {self.name}")
        function = Germ(result.numerator, result.denominator) if isinstance(result, Quotient) else Germ.of(result)
        return Entry(function, self.roots(t.divisors))

    def defined(self, value: object) -> Entry:
        """One that has a value on all of the range."""
        entry = self.entry(value)
        if entry.undefined:
            raise InputError(f"it divides by zero at {self.name} = {show(entry.undefined[0])}; narrow the range")
        return entry

    def _evaluated(self, value: object, t: _Noting) -> Quotient | Real:
        """Each number in a sympy expression is read by `exact`, as it would be on its own."""
        if not isinstance(value, sympy.Basic) or not value.free_symbols:
            return exact(value)
        if value.is_Symbol:
            self._check_symbol(value)
            return t
        if value.is_Add or value.is_Mul:
            parts = [self._evaluated(part, t) if part.free_symbols else rational(part) for part in value.args]
            return sum(parts, t * 0) if value.is_Add else math.prod(parts, start=t**0)
        if value.is_Pow and value.exp.is_number and rational(value.exp).denominator == 1:
            base, exponent = self._evaluated(value.base, t), int(value.exp)
            if abs(exponent) > MAX_DEGREE:
                raise InputError(f"polynomials may have degree at most {MAX_DEGREE}")
            if exponent < 0 and not base:
                raise InputError(f"{quoted(str(value))} divides by zero")
            return base**exponent
        raise InputError(f"{quoted(str(value))} is not a rational function; use only +, -, *, / and whole powers")

    def _check_symbol(self, symbol: sympy.Symbol) -> None:
        """sympy has simplified by what the symbol declares, so that must be true of every value in the range."""
        if type(symbol) is not sympy.Symbol or symbol.name != self.name:
            raise InputError(f"unexpected {quoted(str(symbol))}; the only symbol here is the parameter {self.name}")
        low, high = self.range.low, self.range.high
        facts = {"real": True}
        if low is not None and low >= 0:
            facts["nonnegative"] = True
        if high is not None and high <= 0:
            facts["nonpositive"] = True
        if not self.range.contains(0):
            facts["nonzero"] = True
        known = sympy.Symbol(self.name, **facts).assumptions0
        false = {fact: truth for fact, truth in symbol.assumptions0.items() if known.get(fact) != truth}
        if false:
            # Of all that a declaration implies, name what is likeliest to have been written.
            fact = max(false, key=lambda fact: (false[fact], fact in ("integer", "positive", "negative"), -len(fact)))
            raise InputError(
                f"{self.name} is declared {'' if false[fact] else 'not '}{fact}, but stands for every real number with "
                f"{self.range.text(self.name)}; use a plain Symbol, or a range on which that is true"
            )

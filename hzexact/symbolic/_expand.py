"""Expansion in 1/m: long division of a rational function, which leaves an exact remainder."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import sympy

from .._core.record import Record
from .._errors import InputError
from .._numbers.parse import MAX_DEGREE
from .._real.projection import coefficients
from ._input import expression
from ._quotient import Quotient
from ._scope import Scope


@dataclass(frozen=True)
class Expansion(Record):
    """formula = series + error, exactly. The series holds every power of the symbol above -order."""

    formula: Any
    symbol: Any
    order: int
    series: Any
    error: Any


def expand(formula: Any, symbol: Any, order: int) -> Expansion:
    """Expand a rational function for large values of a symbol m, up to an error that is O(1/m^order).

    The other symbols are held fixed. `prove` or `supremum` turns the O into a constant, uniformly over them.
    """
    value, large = expression(formula, "formula"), expression(symbol, "symbol")
    if not large.is_Symbol:
        raise InputError('symbol: give the name of one symbol, such as "m"')
    if not isinstance(order, int) or abs(order) > MAX_DEGREE:
        raise InputError(f"order: give a whole number, of size at most {MAX_DEGREE}")
    scope = Scope([large, value])
    rest, m, terms = scope.quotient(value, "formula")[1], scope.variable(large), []
    while rest != 0:
        above, below = (coefficients(part, scope.index(large)) for part in (rest.numerator, rest.denominator))
        if (power := len(above) - len(below)) <= -order:
            break
        term = Quotient(above[-1], below[-1]) * m**power
        terms.append(scope.expression(term))
        rest -= term
    return Expansion(value, scope.symbols[0], order, sympy.Add(*terms), scope.expression(rest))

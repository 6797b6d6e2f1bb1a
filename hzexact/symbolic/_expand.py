"""Expansion in 1/m: long division of a rational function, which leaves an exact remainder."""

from __future__ import annotations

from dataclasses import dataclass

import sympy

from .._arguments import as_whole
from .._core.record import Record
from .._errors import InputError
from .._formula.tree import Sum, Term, Variable
from .._numbers.floats import FloatMode, takes_floats
from .._numbers.parse import MAX_DEGREE
from .._numbers.quotient import Quotient
from .._real.projection import coefficients
from .._work.runner import Run
from ._input import Expression, Reader
from ._scope import Scope
from ._wording import Wording


@dataclass(frozen=True)
class Expansion(Record):
    """The result of `expand`: formula = series + error, exactly, wherever all three are defined.

    Attributes:
        formula: What was expanded.
        symbol: The symbol that grows.
        order: The error is O(1/symbol^order).
        series: Every term with a power of the symbol above -order.
        error: The rest.

    Example:
        >>> from hzexact.symbolic import expand
        >>> print(expand("m/(m - 1)", "m", 2))
        series: 1 + 1/m
        error:  1/(m*(m - 1))
    """

    formula: sympy.Expr
    symbol: sympy.Symbol
    order: int
    series: sympy.Expr
    error: sympy.Expr


@takes_floats
def expand(
    formula: Expression,
    symbol: str | sympy.Symbol,
    order: int,
    *,
    floats: FloatMode | None = None,
    time_limit: float | None = None,
) -> Expansion:
    """Expand a rational function for large values of a symbol m, up to an error that is O(1/m^order).

    The other symbols are held fixed. `prove` or `supremum` turns the O into a constant, uniformly over them.

    Args:
        formula: A quotient of polynomials, as text or as a sympy expression.
        symbol: The symbol m, or its name.
        order: A whole number.
        floats: How floats that look rounded are read, as in `hzexact.exact`.
        time_limit: Seconds after which to raise NotSettled.

    Returns:
        An Expansion, with the `series` and the exact `error`.

    Example:
        >>> from hzexact.symbolic import expand
        >>> expand("m^3/(m - 1)", "m", 1).series
        m**2 + m + 1
    """
    reader = Reader()
    value, large = reader.rational_function(formula, "formula"), reader.term(symbol, "symbol")
    if not isinstance(large, Variable):
        raise InputError('symbol: give the name of one symbol, such as "m"')
    order = as_whole(order, "order")
    if abs(order) > MAX_DEGREE:
        raise InputError(f"order: give a whole number, of size at most {MAX_DEGREE}")
    return Run.of(time_limit).call(_expansion, reader, value, large, order)


def _expansion(reader: Reader, value: Term, large: Variable, order: int) -> Expansion:
    scope = Scope([large, value], reader.declared)
    pieces = scope.pieces(value)
    if not pieces:
        raise InputError("formula: it divides by zero")
    wording, rest, series = Wording(scope), pieces[0].value, []
    while rest:
        above = coefficients(rest.numerator, scope.index[large])
        below = coefficients(rest.denominator, scope.index[large])
        power = len(above) - len(below)
        if power <= -order:
            break
        leading = Quotient(above[-1], below[-1]) * scope.variable(large) ** power
        series.append(wording.term(leading))
        rest -= leading
    writer = reader.writer()
    (stated,) = writer.stated([value])
    return Expansion(
        stated, writer.derived(large), order, writer.derived(Sum(tuple(series))), writer.derived(wording.term(rest))
    )

"""Least upper and greatest lower bounds."""

from __future__ import annotations

import sympy

from .._errors import InputError
from .._formula import build
from .._formula.tree import Term
from .._numbers.floats import FloatMode, takes_floats
from .._numbers.to_sympy import sympy_number
from .._work.runner import Run
from ._input import Conditions, Expression, Reader
from ._question import Question


def bound(reader: Reader, question: Question, value: Term, upper: bool, time_limit: float | None) -> sympy.Expr:
    for name, declaration in reader.declared.items():
        if declaration.kind != "real":
            what = "a supremum" if upper else "an infimum"
            raise InputError(f"{what} is taken over the real numbers; declare {name} without {declaration.kind}=True")
    reader.note_lost_assumption()
    found = Run.of(time_limit).call(question.supremum, value if upper else build.negative(value))
    if found is None:
        return sympy.oo if upper else -sympy.oo
    return sympy_number(found if upper else -found)


def _over_the_reals(formula: Expression, assuming: Conditions, upper: bool, time_limit: float | None) -> sympy.Expr:
    reader = Reader()
    value, given = reader.term(formula, "formula"), reader.conditions(assuming, "assuming")
    return bound(reader, Question(given, reader.declared), value, upper, time_limit)


@takes_floats
def supremum(
    formula: Expression, assuming: Conditions = (), *, time_limit: float | None = None, floats: FloatMode | None = None
) -> sympy.Expr:
    """Find the least upper bound of a formula, over the real points that meet the assumptions and where it is defined.

    Args:
        formula: Text or a sympy expression.
        assuming: Conditions, as for `prove`. No symbol may be declared whole or rational.
        time_limit: Seconds after which to raise NotSettled.
        floats: How floats that look rounded are read, as in `hzexact.exact`.

    Returns:
        An exact sympy number, or sympy.oo. It need not be attained.

    Example:
        >>> from hzexact.symbolic import supremum
        >>> supremum("x + y", "x^2 + y^2 < 1")
        sqrt(2)
    """
    return _over_the_reals(formula, assuming, True, time_limit)


@takes_floats
def infimum(
    formula: Expression, assuming: Conditions = (), *, time_limit: float | None = None, floats: FloatMode | None = None
) -> sympy.Expr:
    """Find the greatest lower bound of a formula, as `supremum` finds the least upper one.

    Args:
        formula, assuming, time_limit: As for `supremum`.
        floats: How floats that look rounded are read, as in `hzexact.exact`.

    Returns:
        An exact sympy number, or -sympy.oo. It need not be attained.

    Example:
        >>> from hzexact.symbolic import infimum
        >>> infimum("x + 2/x", "x > 0")
        2*sqrt(2)
    """
    return _over_the_reals(formula, assuming, False, time_limit)

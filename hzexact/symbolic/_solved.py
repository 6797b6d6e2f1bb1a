"""What sympy's solvers return, as conditions: bounds at infinity, membership of a set, and lists of solutions.

Every term is real where it is defined. So it is below oo just where it is defined, and never equals a complex number.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeAlias

import sympy

from .._errors import InputError
from .._formula import tree
from .._formula.tree import Comparison, Condition, Term
from .._numbers.parse import quoted

TermReader: TypeAlias = Callable[[sympy.Basic], Term]
ConditionReader: TypeAlias = Callable[[sympy.Basic], Condition]

_INFINITIES = (sympy.oo, -sympy.oo)
_EVERY_REAL = (sympy.S.Reals, sympy.S.Complexes, sympy.S.UniversalSet)


def _defined(term: Term) -> Condition:
    return Comparison(term, "=", term)


def all_of(parts: Sequence[Condition]) -> Condition:
    """Without the remark that a term is defined, if another part compares it: x > 1 says all of 1 < x < oo."""
    comparisons = [part for part in parts if isinstance(part, Comparison) and part.left != part.right]
    implied = {_defined(side) for part in comparisons for side in (part.left, part.right)}
    kept = [part for part in parts if part not in implied]
    return kept[0] if len(kept) == 1 else tree.And(tuple(kept))


def comparison(left: sympy.Basic, relation: str, right: sympy.Basic, term: TermReader) -> Condition:
    """The relation is in sympy's spelling."""
    if left not in _INFINITIES and right not in _INFINITIES:
        return Comparison(term(left), "=" if relation == "==" else relation, term(right))
    finite = [term(side) for side in (left, right) if side not in _INFINITIES]
    at_zero = [side if side in _INFINITIES else sympy.S.Zero for side in (left, right)]  # any real compares as 0 does
    return all_of(list(map(_defined, finite))) if sympy.Rel(*at_zero, relation) else tree.NEVER


def is_complex(value: object) -> bool:
    """Whether it is a finite number that is not real."""
    return isinstance(value, sympy.Expr) and value.is_number and value.is_finite is True and value.is_real is False


def _equal(element: sympy.Basic, value: sympy.Basic, term: TermReader) -> Condition:
    if isinstance(element, sympy.Tuple) and isinstance(value, sympy.Tuple) and len(element) == len(value):
        return all_of([_equal(own, other, term) for own, other in zip(element, value, strict=True)])
    return tree.NEVER if is_complex(value) else comparison(element, "==", value, term)


def membership(element: sympy.Basic, members: sympy.Basic, term: TermReader, condition: ConditionReader) -> Condition:
    def is_in(part: sympy.Basic) -> Condition:
        return membership(element, part, term, condition)

    if members is sympy.S.EmptySet:
        return tree.NEVER
    if any(members is whole for whole in _EVERY_REAL):
        return _defined(term(element))
    match members:
        case sympy.Interval():
            above = comparison(members.start, "<" if members.left_open else "<=", element, term)
            below = comparison(element, "<" if members.right_open else "<=", members.end, term)
            return all_of([above, below])
        case sympy.FiniteSet():
            return tree.Or(tuple(_equal(element, value, term) for value in members.args if not is_complex(value)))
        case sympy.Union():
            return tree.Or(tuple(map(is_in, members.args)))
        case sympy.Intersection():
            return all_of(list(map(is_in, members.args)))
        case sympy.Complement():
            return all_of([is_in(members.args[0]), tree.Not(is_in(members.args[1]))])
        case sympy.SymmetricDifference():
            return tree.Not(tree.Equivalent(tuple(map(is_in, members.args))))
        case sympy.ProductSet() if isinstance(element, sympy.Tuple) and len(element) == len(members.sets):
            pairs = zip(element, members.sets, strict=True)
            return all_of([membership(own, factor, term, condition) for own, factor in pairs])
        case sympy.ConditionSet() if members.sym.is_Symbol and element.is_Symbol:  # sympy would simplify a formula
            return all_of([is_in(members.base_set), condition(members.condition.subs(members.sym, element))])
    raise InputError(
        f"cannot work with the set {quoted(str(members))}; use intervals, finite sets, and their unions, intersections "
        "and complements (for whole numbers, declare the symbol with integer=True)"
    )


def are_solutions(items: Sequence[object]) -> bool:
    """Whether they look like those of solve(..., dict=True): several dictionaries, whose keys are sympy's symbols."""
    return len(items) > 1 and all(
        isinstance(item, dict) and item and all(isinstance(key, sympy.Symbol) for key in item) for item in items
    )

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


def _doubtful_roots(value: sympy.Basic) -> set[sympy.Pow]:
    """Those of numbers that may be negative, which are complex to sympy and undefined here."""
    return {power for power in value.atoms(sympy.Pow) if not power.exp.is_integer and not power.base.is_nonnegative}


def _is_real_only_if_defined(value: sympy.Basic) -> bool:
    """Whether no imaginary part can cancel, as it does in sqrt(a) - sqrt(b), or in a*sqrt(b) at a = 0."""
    doubtful = [part for part in value.args if _doubtful_roots(part)]
    if not doubtful:
        return True
    match value:
        case sympy.Add():
            keeps_imaginary_part = len(doubtful) == 1
        case sympy.Mul():
            others = (part for part in value.args if part not in doubtful)
            keeps_imaginary_part = len(doubtful) == 1 and all(sympy.numer(part).is_zero is False for part in others)
        case sympy.Pow():
            keeps_imaginary_part = abs(sympy.numer(value.exp)) == 1
        case sympy.Piecewise():
            return all(_is_real_only_if_defined(own) and not _doubtful_roots(where) for own, where in value.args)
        case _:
            return False
    return keeps_imaginary_part and _is_real_only_if_defined(doubtful[0])


def may_be_real(value: object) -> bool:
    """Whether a solution is to be kept. One that sympy could take for real where it is undefined here is refused."""
    if isinstance(value, sympy.Tuple):
        return all(map(may_be_real, value))
    if not isinstance(value, sympy.Expr):
        return True
    is_rounded = value.has(sympy.Float)  # then a real solution can have an imaginary part of 1e-23
    if value.is_number and value.is_finite and value.is_real is False and not is_rounded:
        return False
    if value.has(sympy.I) or not _is_real_only_if_defined(value):
        raise InputError(
            f"the solution {quoted(str(value))} may be real, but its formula passes through complex numbers; "
            "give the equation itself, unsolved"
        )
    return True


def _equal(element: sympy.Basic, value: sympy.Basic, term: TermReader) -> Condition:
    if isinstance(element, sympy.Tuple) and isinstance(value, sympy.Tuple) and len(element) == len(value):
        return all_of([_equal(own, other, term) for own, other in zip(element, value, strict=True)])
    return comparison(element, "==", value, term)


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
            return tree.Or(tuple(_equal(element, value, term) for value in members.args if may_be_real(value)))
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


def is_solution(item: object) -> bool:
    """Whether it looks like one of solve(..., dict=True): a dictionary whose keys are sympy's symbols."""
    return isinstance(item, dict) and bool(item) and all(isinstance(key, sympy.Symbol) for key in item)

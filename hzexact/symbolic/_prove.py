"""Deciding statements about real numbers: a claim holds if its negation has no solution."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

import sympy

from .._core.record import Record
from .._errors import InputError, NotSettled
from .._real import Point
from .._work.worker import stream
from ._decide import highest, satisfy
from ._input import conditions, expression, number
from ._logic import Formula, all_of, any_of, compare, negation
from ._scope import Scope

T = TypeVar("T")
_WHOLE_BRANCHES = 100


@dataclass(frozen=True)
class Proof(Record):
    """Truthy when the claims hold wherever the assumptions do. If not, one of them fails at `point`."""

    claims: tuple[Any, ...]
    assuming: tuple[Any, ...]
    point: Mapping[Any, Any] | None

    @property
    def holds(self) -> bool:
        return self.point is None

    def __bool__(self) -> bool:
        return self.holds


def _once(call: Callable[[], T]) -> Iterator[T]:
    yield call()


def timed(time_limit: float, function: Callable[..., T], *arguments: Any, **options: Any) -> T:
    """The call, in a process that is ended at the time limit, with NotSettled."""
    results: list[T] = list(stream(_once, (partial(function, *arguments, **options),), time_limit))
    return results[0]


def solution(scope: Scope, formulas: Sequence[Formula]) -> Point | None:
    """A point at which the formulas hold, and the symbols that are declared integers are whole."""
    waiting = [list(formulas)]
    for _ in range(_WHOLE_BRANCHES):
        if not waiting:
            return None
        branch = waiting.pop(0)
        if (point := satisfy(branch, scope.size)) is None:
            continue
        pairs = zip(scope.symbols, point.values, strict=True)
        broken = [(s, math.floor(v)) for s, v in pairs if s.is_Symbol and s.is_integer and v != math.floor(v)]
        if not broken:
            return point
        excess = scope.variable(broken[0][0]) - broken[0][1]
        waiting += [[*branch, compare(excess, "<=")], [*branch, compare(excess - 1, ">=")]]
    raise NotSettled("there are real solutions, but a whole one was neither found nor ruled out")


def consistent(scope: Scope, formulas: Sequence[Formula]) -> Point:
    if (point := solution(scope, formulas)) is None:
        raise InputError("assuming: the assumptions contradict each other, so anything would follow; weaken them")
    return point


def prove(claim: Any, assuming: Any = (), *, time_limit: float | None = None) -> Proof:
    """Decide whether a claim, or each of a list of claims, holds at every real point that meets the assumptions.

    Both are sympy conditions, or text such as "|x - 1/2| <= 3/m^2". A claim fails where it divides by zero.
    Raises NotSettled if the question is too large, or after `time_limit` seconds, and InputError if the
    assumptions can never hold.
    """
    claims, given = conditions(claim, "claim"), conditions(assuming, "assuming")
    if time_limit is not None:
        return timed(time_limit, prove, claims, given)
    if not claims:
        raise InputError("claim: the list is empty; give at least one condition to prove")
    scope = Scope([*given, *claims])
    assumed = [*map(scope.formula, given), *scope.declared()]
    point = solution(scope, [*assumed, negation(all_of(map(scope.formula, claims)))])
    if point is None:
        consistent(scope, assumed)
    return Proof(tuple(claims), tuple(given), None if point is None else scope.values(point))


def example(condition: Any, *, time_limit: float | None = None) -> dict[Any, Any] | None:
    """Values of the symbols at which a condition, or all of a list of them, holds; None if there are none."""
    given = conditions(condition, "condition")
    if time_limit is not None:
        return timed(time_limit, example, given)
    scope = Scope(given)
    point = solution(scope, [*map(scope.formula, given), *scope.declared()])
    return None if point is None else scope.values(point)


def supremum(formula: Any, assuming: Any = (), *, time_limit: float | None = None) -> Any:
    """The least upper bound of a formula over the real points that meet the assumptions: exact, or sympy.oo."""
    value, given = expression(formula, "formula"), conditions(assuming, "assuming")
    if time_limit is not None:
        return timed(time_limit, supremum, value, given)
    top = value if value.is_Symbol else sympy.Dummy()
    scope = Scope([*given, value, top])
    if whole := [symbol for symbol in scope.symbols if symbol.is_Symbol and symbol.is_integer]:
        raise InputError(f"a supremum is taken over the real numbers; declare {whole[0]} without integer=True")
    equation = any_of(all_of([g, compare(scope.variable(top) - a, "=")]) for g, a in scope.branches(value))
    assumed = [*map(scope.formula, given), *scope.declared()]
    consistent(scope, assumed)
    if satisfy([*assumed, equation], scope.size) is None:
        raise InputError("formula: it is not defined at any point that meets the assumptions")
    found = highest([*assumed, equation], scope.index(top))
    return sympy.oo if found is None else number(found)

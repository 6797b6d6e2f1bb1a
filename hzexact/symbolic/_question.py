"""Questions in hzexact's own form. They are all that a worker gets, so a time limit cannot change an answer."""

from __future__ import annotations

from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from .._errors import InputError, NotSettled
from .._formula import tree
from .._formula.declaration import Declaration
from .._formula.tree import Condition, Term, Variable
from .._numbers import Algebraic, Real
from .._real import Point
from ._decide import highest, satisfy
from ._logic import Formula, all_of, compare, negation
from ._scope import Scope, Values, is_conjugate

_MOST_BRANCHES = 100  # in the search for a whole or rational point, which need not end
_CONTRADICTION = "the assumptions contradict each other"


def _ways_out(scope: Scope, point: Point) -> list[Formula]:
    """If a value is not of its declared kind: alternatives that rule it out, but no value of that kind."""
    for term, declaration in scope.declared.items():
        variable, value = scope.variable(term), point.values[scope.index[term]]
        if declaration.kind == "rational" and isinstance(value, Algebraic):
            return [negation(is_conjugate(variable, value))]
        if gap := declaration.gap_around(value):
            return [compare(variable - gap[0], "<="), compare(variable - gap[1], ">=")]
    return []


def solution(scope: Scope, formulas: Sequence[Formula]) -> Point | None:
    """A point at which the formulas hold, and each variable is of its declared kind."""
    waiting = deque([formulas])
    for _ in range(_MOST_BRANCHES):
        branch = waiting.popleft()
        point = satisfy(branch, scope.size)
        if point is not None:
            ways_out = _ways_out(scope, point)
            if not ways_out:
                return point
            waiting.extend([*branch, way] for way in ways_out)
        if not waiting:
            return None
    raise NotSettled("there are real solutions, but one of the declared kind was neither found nor ruled out")


def vacuous(why: str = _CONTRADICTION) -> InputError:
    return InputError(f"assuming: {why}, so anything would follow; weaken them")


@dataclass(frozen=True)
class Question:
    """About the points that meet all of `given` and one of `cases`. The terms of `order` are numbered first."""

    given: Sequence[Condition]
    declared: Mapping[str, Declaration]
    cases: Sequence[Condition] = (tree.ALWAYS,)
    order: Sequence[Term] = ()

    def example(self, denied: Sequence[Condition] = ()) -> Values | None:
        """A point, at which one of the denied conditions fails if there are any."""
        scope = Scope([*self.order, *self.given, *denied], self.declared)
        formulas = [*map(scope.formula, self.given), *scope.background()]
        if denied:
            formulas.append(negation(all_of(map(scope.formula, denied))))
        unsettled = None
        for case in self.cases:
            try:
                point = solution(scope, [scope.formula(case), *formulas])
            except NotSettled as error:  # a later case may still have a point
                unsettled = error
                continue
            if point is not None:
                return scope.values(point)
        if unsettled:
            raise unsettled
        return None

    def counterexample(self, claims: Sequence[Condition], if_vacuous: str = _CONTRADICTION) -> Values | None:
        point = self.example(denied=claims)
        if point is None and self.example() is None:
            raise vacuous(if_vacuous)
        return point

    def supremum(self, value: Term) -> Real | None:
        """None if there is no upper bound."""
        if self.example() is None:
            raise vacuous()
        top = value if isinstance(value, Variable) else Variable("")  # no other variable has this name
        scope = Scope([*self.order, *self.given, value, top], self.declared)
        formulas = [*map(scope.formula, self.given), *scope.background()]
        formulas.append(scope.formula(tree.Comparison(top, "=", value)))
        systems = ([scope.formula(case), *formulas] for case in self.cases)
        tops = [highest(system, scope.index[top]) for system in systems if satisfy(system, scope.size) is not None]
        if not tops:
            raise InputError("formula: it is not defined at any point that meets the assumptions")
        return None if None in tops else max(own for own in tops if own is not None)

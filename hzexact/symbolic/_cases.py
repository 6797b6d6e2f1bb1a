"""What demand and gadgets share: their assumptions, and conditions written without what those already imply."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from .._errors import InputError, NotSettled
from .._formula.tree import Condition, Term
from .._numbers.parse import quoted
from .._numbers.quotient import Quotient
from .._real import Point
from ._decide import possible
from ._facts import gather
from ._logic import FALSE, TRUE, Formula, all_of, compare, conjuncts, factors_of, negation
from ._question import solution, vacuous
from ._scope import Scope
from ._wording import Wording


def _length(formula: Formula) -> int:
    return sum(len(factor.poly) for factor in factors_of(formula))


def essential(formulas: Iterable[Formula], assumed: Sequence[Formula], size: int) -> Formula:
    """A short formula that, under the assumptions, says the same as all of these."""
    facts = gather([*assumed, *formulas])
    if facts is None:
        return FALSE
    kept = [formula for formula in facts.formulas() if formula not in assumed]
    for formula in sorted(kept, key=_length, reverse=True):
        others = [other for other in kept if other != formula]
        if not possible([*assumed, *others, negation(formula)], size):
            kept = others
    return all_of(kept)


class Sample(NamedTuple):
    """A case is listed unless it is proved to be empty. One that is not settled has no point."""

    listed: bool
    point: Point | None


def sample(scope: Scope, formulas: Sequence[Formula]) -> Sample:
    try:
        point = solution(scope, formulas)
    except NotSettled:
        return Sample(listed=True, point=None)
    return Sample(point is not None, point)


class Assumptions:
    """The caller's, and those that the data needs in order to make sense. The latter are listed in `added`."""

    def __init__(self, scope: Scope, given: Sequence[Condition]) -> None:
        self.scope = scope
        self.added: list[Condition] = []
        self.formulas = list(conjuncts(all_of([*map(scope.formula, given), *scope.background()])))
        if solution(scope, self.formulas) is None:
            raise vacuous()

    def datum(self, term: Term, where: str, name: str, relation: str | None = None) -> Quotient:
        """A rational function, which from now on is assumed to be defined and to compare so with 0."""
        where = f"{where}, {quoted(name)}"
        pieces = self.scope.pieces(term)
        if not pieces:
            raise InputError(f"{where}: it divides by zero")
        ((defined, value),) = pieces
        self._add(defined, f"{where}: it must be defined")
        if relation:
            self._add(compare(value, relation), f"{where}: it must be {relation} 0")
        return value

    def _add(self, needed: Formula, complaint: str) -> None:
        size = self.scope.size
        if needed == TRUE or not possible([*self.formulas, negation(needed)], size):
            return
        if not sample(self.scope, [*self.formulas, needed]).listed:
            raise InputError(f"{complaint}, which the assumptions rule out")
        short = essential([needed], self.formulas, size)
        self.added.append(Wording(self.scope, self.formulas).condition(short, gather(self.formulas)))
        self.formulas += conjuncts(short)

"""What demand and gadgets share: their assumptions, and conditions written without what those already imply."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from .._errors import InputError, NotSettled
from .._numbers.parse import quoted
from .._real import Point
from ._decide import possible, satisfy
from ._facts import gather
from ._logic import FALSE, TRUE, Formula, all_of, compare, conjuncts, factors_of, negation
from ._prove import consistent
from ._quotient import Quotient
from ._scope import Scope


def essential(formulas: Iterable[Formula], assumed: Sequence[Formula], size: int) -> Formula:
    """A short formula that, under the assumptions, says the same as all of these."""
    facts = gather([*assumed, *formulas])
    if facts is None:
        return FALSE
    kept = [formula for formula in facts.formulas() if formula not in assumed]
    for formula in sorted(kept, key=lambda f: sum(len(factor.poly) for factor in factors_of(f)), reverse=True):
        others = [other for other in kept if other != formula]
        if not possible([*assumed, *others, negation(formula)], size):
            kept = others
    return all_of(kept)


def sample(formulas: Iterable[Formula], size: int) -> tuple[bool, Point | None]:
    """Whether a case must be listed, and a point of it. A case that is not settled is listed, without a point."""
    try:
        point = satisfy(formulas, size)
    except NotSettled:
        return True, None
    return point is not None, point


class Assumptions:
    """The caller's, and those that the data needs in order to make sense. The latter are added to `stated`."""

    def __init__(self, scope: Scope, given: Sequence[Any]) -> None:
        self.scope, self.stated = scope, list(given)
        self.formulas = list(conjuncts(all_of([*map(scope.formula, given), *scope.declared()])))
        consistent(scope, self.formulas)

    def read(self, item: Any, where: str, name: str, relation: str | None = None) -> Quotient:
        """A datum, which from now on is assumed to be defined and to compare so with 0."""
        where = f"{where}, {quoted(name)}"
        defined, value = self.scope.quotient(item, where)
        for formula in defined, compare(value, relation) if relation else TRUE:
            if formula != TRUE and possible([*self.formulas, negation(formula)], self.scope.size):
                if not possible([*self.formulas, formula], self.scope.size):
                    needed = "defined" if formula is defined else f"{relation} 0"
                    raise InputError(f"{where}: {quoted(str(item))} must be {needed}, which the assumptions rule out")
                short = essential([formula], self.formulas, self.scope.size)
                self.stated.append(self.scope.condition(short, gather(self.formulas)))
                self.formulas += conjuncts(short)
        return value

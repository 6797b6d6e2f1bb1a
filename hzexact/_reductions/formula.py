"""Formulas in conjunctive normal form, and the assignment that leaves the fewest clauses false."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import count
from typing import Any

from .._core.record import Record
from .._errors import InputError
from .._numbers import show
from .._numbers.parse import quoted
from .checks import listed, whole

MAX_ITEMS = 10_000  # of variables, clauses or the literals in one: far more than any market can hold


@dataclass(frozen=True, init=False)
class CNF(Record):
    """A conjunction of clauses over x1, x2, ... As in DIMACS, the literal 2 is x2 and -2 is its negation.

    `variables` defaults to the highest that occurs. A literal that is repeated within a clause is kept once.
    """

    clauses: tuple[tuple[int, ...], ...]
    variables: int

    def __init__(self, clauses: Iterable[Iterable[int]], variables: int | None = None) -> None:
        rows = tuple(
            tuple(dict.fromkeys(whole(literal, f"clause {j}") for literal in listed(clause, f"clause {j}")))
            for j, clause in enumerate(listed(clauses, "clauses"), 1)
        )
        highest = max((abs(literal) for row in rows for literal in row), default=0)
        n = highest if variables is None else whole(variables, "variables")
        if not 0 <= n <= MAX_ITEMS:
            raise InputError(f"variables: there may be from 0 to {MAX_ITEMS:,}; number them from 1 without gaps")
        for j, row in enumerate(rows, 1):
            for literal in row:
                if not 0 < abs(literal) <= n:
                    raise InputError(f"clause {j}: {quoted(show(literal))} is not a literal; variables run 1 to {n}")
        vars(self).update(clauses=rows, variables=n)


def as_formula(formula: Any) -> CNF:
    if not isinstance(formula, CNF):
        raise InputError(f"expected a CNF, not a {type(formula).__name__}; build one with CNF([[1, -2, 3], ...])")
    return formula


def as_assignment(formula: CNF, given: Any) -> tuple[bool, ...]:
    """From one truth value for each variable (True and False, or 1 and 0), or one literal for each, in any order."""
    n = formula.variables
    items = enumerate(listed(given, "assignment"), 1)
    values = [item if isinstance(item, bool) else whole(item, f"assignment, entry {k}") for k, item in items]
    if len(values) == n and set(values) <= {0, 1}:
        return tuple(map(bool, values))
    if sorted(map(abs, values)) != list(range(1, n + 1)):
        raise InputError(
            f"assignment: give each of the {n} variables once, as a literal (1,-2,3) or as a truth value (1,0,1)"
        )
    return tuple(literal > 0 for literal in sorted(values, key=abs))


def best_assignment(formula: CNF) -> tuple[bool, ...]:
    """The search is exhaustive for no false clause, then for one, and so on. So its first find is a best one."""
    true = set(next(found for allowed in count() for found in _search(formula.clauses, allowed)))
    return tuple(-i not in true for i in range(1, formula.variables + 1))


def _search(clauses: Iterable[tuple[int, ...]], allowed: int) -> Iterator[tuple[int, ...]]:
    """Sets of literals that leave at most `allowed` clauses false, whatever the other variables are."""
    stack: list[tuple[tuple[int, ...], list[tuple[int, ...]]]] = [((), list(clauses))]
    while stack:
        chosen, left = stack.pop()
        units = Counter(clause[0] for clause in left if len(clause) == 1)
        if left.count(()) + sum(min(times, units[-x]) for x, times in units.items() if x > 0) > allowed:
            continue
        if not (shortest := min(map(len, filter(None, left)), default=0)):
            yield chosen
            continue
        literal = Counter(x for clause in left if len(clause) == shortest for x in clause).most_common(1)[0][0]
        for x in -literal, literal:
            rest = [tuple(y for y in c if y != -x) if -x in c else c for c in left if x not in c]
            stack.append(((*chosen, x), rest))

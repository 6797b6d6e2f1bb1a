"""Formulas in conjunctive normal form, and the assignment that leaves the fewest clauses false."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import count

from .._arguments import is_bool
from .._core.labels import in_order, labels_of
from .._core.record import Record
from .._errors import InputError
from .._numbers import show
from .._numbers.convert import items
from .._numbers.parse import quoted
from .checks import whole

MAX_ITEMS = 10_000  # of variables, clauses or the literals in one: far more than any market can hold


@dataclass(frozen=True, init=False)
class CNF(Record):
    """A conjunction of clauses over x1, x2, ...

    Args:
        clauses: Lists of literals. As in DIMACS, 2 is x2 and -2 is its negation. One that is repeated is kept once.
        variables: How many there are. By default, the highest that occurs.

    Example:
        >>> from hzexact.reductions import CNF
        >>> print(CNF([[1, -2], [2, 3]]))
        c1: x1 or not x2
        c2: x2 or x3
    """

    clauses: tuple[tuple[int, ...], ...]
    variables: int

    def __init__(self, clauses: Iterable[Iterable[int]], variables: int | None = None) -> None:
        rows = tuple(_clause(clause, f"clause {j}") for j, clause in enumerate(items(clauses, "clauses"), 1))
        highest = max((abs(literal) for row in rows for literal in row), default=0)
        n = highest if variables is None else whole(variables, "variables")
        if not 0 <= n <= MAX_ITEMS:
            raise InputError(f"variables: there may be from 0 to {MAX_ITEMS:,}; number them from 1 without gaps")
        for j, row in enumerate(rows, 1):
            for literal in row:
                if not 0 < abs(literal) <= n:
                    raise InputError(f"clause {j}: {quoted(show(literal))} is not a literal; variables run 1 to {n}")
        vars(self).update(clauses=rows, variables=n)


def _clause(literals: object, where: str) -> tuple[int, ...]:
    return tuple(dict.fromkeys(whole(literal, where) for literal in items(literals, where)))


def as_formula(formula: object) -> CNF:
    if not isinstance(formula, CNF):
        raise InputError(f"expected a CNF, not a {type(formula).__name__}; build one with CNF([[1, -2, 3], ...])")
    return formula


def as_assignment(formula: CNF, given: object) -> tuple[bool, ...]:
    """From one truth value for each variable (True and False, or 1 and 0), or one literal for each, in any order."""
    n = formula.variables
    prefix = "" if all(label.isdigit() for label in labels_of(given) or ()) else "x"
    ordered = in_order(given, tuple(f"{prefix}{i}" for i in range(1, n + 1)), "variable", "assignment")
    entries = enumerate(items(ordered, "assignment"), 1)
    values = [bool(entry) if is_bool(entry) else whole(entry, f"assignment, entry {k}") for k, entry in entries]
    if len(values) == n and set(values) <= {0, 1}:
        return tuple(map(bool, values))
    if sorted(map(abs, values)) != list(range(1, n + 1)):
        raise InputError(
            f"assignment: give each of the {n} variables once, as a literal (1,-2,3) or as a truth value (1,0,1)"
        )
    return tuple(literal > 0 for literal in sorted(values, key=abs))


def best_assignment(formula: CNF) -> tuple[bool, ...]:
    """The search is exhaustive for no false clause, then for one, and so on. So its first find is a best one."""
    finds = (_true_literals(formula.clauses, allowed) for allowed in count())
    true = next(found for found in finds if found is not None)
    return tuple(-i not in true for i in range(1, formula.variables + 1))


def _true_literals(clauses: Iterable[tuple[int, ...]], allowed: int) -> set[int] | None:
    """Literals that leave at most `allowed` clauses false, whatever the other variables are. None if there are none."""
    stack = [(set[int](), list(clauses))]
    while stack:
        chosen, left = stack.pop()  # `left` has the clauses that are not yet true, without their false literals
        units = Counter(clause[0] for clause in left if len(clause) == 1)
        clashes = sum(min(times, units[-x]) for x, times in units.items() if x > 0)
        if left.count(()) + clashes > allowed:
            continue
        if not any(left):
            return chosen
        shortest = min(len(clause) for clause in left if clause)
        [(commonest, _)] = Counter(x for clause in left if len(clause) == shortest for x in clause).most_common(1)
        for x in -commonest, commonest:
            stack.append((chosen | {x}, [_without(clause, -x) for clause in left if x not in clause]))
    return None


def _without(clause: tuple[int, ...], literal: int) -> tuple[int, ...]:
    return tuple(x for x in clause if x != literal) if literal in clause else clause

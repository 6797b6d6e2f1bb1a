"""The allocation side of a node: how small, and how large, can each type's regret be?

Every equilibrium clears the market and is free of envy, since each agent can afford what any other holds. Both
are linear, so an LP bounds each regret.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence, Set
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Protocol

from flint import fmpq

from .._lp import Tableau
from .._lp.forms import Form, Relation, affine
from .._lp.polytope import Polytope
from .merged import Merged

Limits = list[tuple[fmpq, fmpq]]
"""For each type, the least and the greatest regret that one of her agents can have."""

Terms = list[tuple[int, int]]


MOST_ENTRIES = 4_000_000  # in all the tableaux of one node


class AllocationSide(Protocol):
    @property
    def limits(self) -> Limits: ...

    @property
    def weights(self) -> dict[int, float]:
        """Roughly how much of each share the extreme allocations hold. It only guides the branching."""

    def where(self, forms: Sequence[Form]) -> AllocationSide:
        """With forms of whole numbers that must not be negative. Call `without` next."""

    def without(self, excluded: Set[int]) -> AllocationSide | None:
        """The bounds when these shares, which include those ruled out before, are 0. None if they cannot be."""


def regret_terms(merged: Merged, i: int, holder: int, weight: int) -> Terms:
    """`weight` times the total regret that type i would have with the goods of `holder`."""
    return [(merged.share(holder, j), weight * regret) for j, regret in enumerate(merged.regrets[i]) if regret]


def envious_pairs(merged: Merged) -> list[tuple[int, int]]:
    """All of them, unless their rows would take too much memory. Leaving some out only weakens the bounds."""
    n = merged.n
    others = min(n - 1, MOST_ENTRIES // (2 * n**3 * merged.m))
    return [(i, (i + step) % n) for i in range(n) for step in range(1, others + 1) if any(merged.regrets[i])]


def envy_terms(merged: Merged, i: int, k: int) -> Terms:
    """A sum of shares that is not negative when type i does not envy type k."""
    return regret_terms(merged, i, k, merged.demands[i]) + regret_terms(merged, i, i, -merged.demands[k])


@lru_cache(maxsize=16)
def allocations(merged: Merged, excluded: frozenset[int]) -> Polytope | None:
    """The allocations that clear the market, and in which these shares are 0."""
    n, m = merged.n, merged.m
    rows = [affine(n * m, ((merged.share(i, j), 1) for j in range(m)), -d) for i, d in enumerate(merged.demands)]
    columns = [affine(n * m, ((merged.share(i, j), 1) for i in range(n)), -s) for j, s in enumerate(merged.supplies)]
    return Polytope(n * m, Tableau(n * m, zero=excluded)).cut(Relation(form, True) for form in rows + columns)


@dataclass(frozen=True)
class ExactSide:
    """One exact tableau, which suits a small market. `totals` are the variables of the types' total regrets."""

    merged: Merged
    tableau: Tableau
    totals: list[int]
    excluded: Set[int] = frozenset()
    limits: Limits = field(default_factory=list)
    weights: dict[int, float] = field(default_factory=dict)

    @staticmethod
    def of(merged: Merged) -> ExactSide:
        cleared = allocations(merged, frozenset())
        assert cleared is not None
        tableau = cleared.tableau()
        for i, k in envious_pairs(merged):
            tableau.require(envy_terms(merged, i, k))
        return ExactSide(merged, tableau, [tableau.watch(regret_terms(merged, i, i, 1)) for i in range(merged.n)])

    def where(self, forms: Sequence[Form]) -> ExactSide:
        tableau = self.tableau.copy()
        for constant, *rates in forms:
            tableau.require(enumerate(rates), constant)
        return replace(self, tableau=tableau)

    def without(self, excluded: Set[int]) -> ExactSide | None:
        merged, tableau = self.merged, self.tableau.copy()
        if not all(map(tableau.fix, sorted(excluded - self.excluded))):
            return None
        if tableau.restore() is not None:
            return None
        weights: dict[int, float] = defaultdict(float)

        def extreme(i: int, sign: int) -> fmpq:
            tableau.maximize(self.totals[i], sign)
            for share, row in tableau.rows.items():
                if row[0] and share < merged.n * merged.m:
                    weights[share] += row[0] / (row[-1] * merged.demands[share // merged.m])
            row = tableau.row(self.totals[i])
            return fmpq(row[0], row[-1] * merged.demands[i])

        found = [(extreme(i, -1), extreme(i, 1)) for i in range(merged.n)]
        return ExactSide(merged, tableau, self.totals, excluded, found, weights)

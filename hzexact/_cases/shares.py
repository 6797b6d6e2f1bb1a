"""The allocation side of a case: how small, and how large, can each type's regret be?

Every equilibrium clears the market and is free of envy, since each agent can afford what any other holds. Both
are linear, so an LP bounds each regret. Each bound keeps its own tableau, which a few dual pivots mend when a
share is ruled out. Floats choose which no-envy rows to add; the rows, and so the bounds, are exact.
"""

from __future__ import annotations

from collections.abc import Set
from dataclasses import dataclass
from functools import lru_cache
from typing import Protocol

from .._lp import Tableau
from .._lp.polytope import Polytope, Relation, affine
from .merged import Merged

_WORTH_A_ROW = 0.01  # less envy than this, as a part of the type's range of utilities, is let be


class Bounds(Protocol):
    """Bound 2i is from below, and bound 2i + 1 from above, on the regret of one agent of type i."""

    def regret(self, k: int) -> tuple[int, int]:
        """As a numerator and a denominator."""

    def weights(self) -> dict[int, float]:
        """Roughly how much of each share the extreme allocations hold. It only guides the branching."""

    def without(self, excluded: Set[int]) -> Bounds | None:
        """The bounds when these shares, which include those ruled out before, are 0. None if they cannot be."""


def _clearing(merged: Merged) -> list[Relation]:
    n, m = merged.n, merged.m
    rows = [affine(n * m, ((i * m + j, 1) for j in range(m)), -d) for i, d in enumerate(merged.demands)]
    columns = [affine(n * m, ((i * m + j, 1) for i in range(n)), -s) for j, s in enumerate(merged.supplies)]
    return [Relation(form, True) for form in rows + columns]


def envy_terms(merged: Merged, i: int, k: int) -> list[tuple[int, int]]:
    """A sum of shares that is not negative when type i does not envy type k."""
    m, d = merged.m, merged.demands
    return [t for j, r in enumerate(merged.regrets[i]) if r for t in ((k * m + j, r * d[i]), (i * m + j, -r * d[k]))]


@lru_cache(maxsize=8)
def _scaled(regrets: tuple[tuple[int, ...], ...]) -> list[list[float]]:
    return [[r / (max(row) or 1) for r in row] for row in regrets]


@dataclass(frozen=True, slots=True)
class _Extreme:
    """The greatest value of `sign` times the regret of type `agent`, when the shares in `excluded` are 0.

    `shares` has the positive shares that attain it, as rough fractions of each type's demand.
    """

    agent: int
    sign: int
    tableau: Tableau
    goal: int
    excluded: Set[int]
    shares: dict[int, float]

    def regret(self, merged: Merged) -> tuple[int, int]:
        """One agent's, as a numerator and a denominator."""
        row = self.tableau.watched[self.goal]
        return self.sign * row[0], row[-1] * merged.demands[self.agent]

    def without(self, merged: Merged, excluded: Set[int]) -> _Extreme | None:
        """The same question with more shares ruled out. None if no allocation is left."""
        tableau = self.tableau.copy()
        for share in sorted(excluded - self.excluded, key=lambda share: (share in tableau.rows, share)):
            if not tableau.fix(share, self.goal):
                return None
        shares = _settle(merged, tableau, self.goal)
        return None if shares is None else _Extreme(self.agent, self.sign, tableau, self.goal, excluded, shares)


def _settle(merged: Merged, tableau: Tableau, goal: int) -> dict[int, float] | None:
    m, size, demands = merged.m, merged.n * merged.m, merged.demands
    scaled = _scaled(merged.regrets)
    rounds = 4 * size  # rows come and go, so this might cycle; stopping early only weakens the bound
    while tableau.restore(goal) is None:
        rounds -= 1
        shares = {}
        for variable, row in list(tableau.rows.items()):
            if row[0] and variable < size:
                shares[variable] = row[0] / (row[-1] * demands[variable // m])
            elif row[0]:
                del tableau.rows[variable]  # a no-envy row that no longer binds
        held = [(*divmod(variable, m), share) for variable, share in shares.items()]
        worst, pair = _WORTH_A_ROW, None
        for i, regrets in enumerate(scaled):
            seen = [0.0] * len(demands)
            for k, j, share in held:
                seen[k] += regrets[j] * share
            if (envy := seen[i] - min(seen)) > worst:
                worst, pair = envy, (i, seen.index(min(seen)))
        if pair is None or not rounds:
            return shares
        tableau.require(envy_terms(merged, *pair))
    return None


def _extremes(merged: Merged) -> list[_Extreme]:
    """The least and the greatest regret of each type, in that order, before anything is ruled out."""
    m, start = merged.m, _cleared(merged)._tableau
    found = []
    for i, regrets in enumerate(merged.regrets):
        for sign in (-1, 1):
            tableau = start.copy()
            goal = tableau.watch((i * m + j, sign * r) for j, r in enumerate(regrets))
            tableau.maximize(goal)
            shares = _settle(merged, tableau, goal)
            assert shares is not None  # equal shares for all are free of envy
            found.append(_Extreme(i, sign, tableau, goal, frozenset(), shares))
    return found


@dataclass(frozen=True)
class ExactBounds:
    merged: Merged
    extremes: list[_Extreme]

    @staticmethod
    def of(merged: Merged) -> ExactBounds:
        return ExactBounds(merged, _extremes(merged))

    def regret(self, k: int) -> tuple[int, int]:
        return self.extremes[k].regret(self.merged)

    def weights(self) -> dict[int, float]:
        weights: dict[int, float] = {}
        for extreme in self.extremes:
            for share, weight in extreme.shares.items():
                weights[share] = weights.get(share, 0) + weight
        return weights

    def without(self, excluded: Set[int]) -> ExactBounds | None:
        extremes = []
        for old in self.extremes:
            if (new := old if excluded.isdisjoint(old.shares) else old.without(self.merged, excluded)) is None:
                return None
            extremes.append(new)
        return ExactBounds(self.merged, extremes)


@lru_cache(maxsize=4)
def _cleared(merged: Merged) -> Polytope:
    """All the allocations."""
    polytope = Polytope(merged.n * merged.m).cut(_clearing(merged))
    assert polytope is not None
    return polytope


@lru_cache(maxsize=16)
def allocations(merged: Merged, excluded: frozenset[int]) -> Polytope | None:
    """The allocations in which these shares are 0."""
    size = merged.n * merged.m
    return _cleared(merged).cut(Relation(affine(size, [(v, 1)]), True) for v in sorted(excluded))

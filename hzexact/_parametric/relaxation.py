"""Linear conditions that every equilibrium meets, at every value in an interval.

Over the interval, a type's regrets are a weighted sum of the corners of their hull, and so are the sizes. Each of
these is allowed weights of its own, which makes the conditions linear, and only admits more.
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from itertools import permutations, product

from .._lp import Tableau
from .._lp.tableau import integers
from .hull import hull
from .interval import Interval
from .model import Stretch

Share = tuple[int, int]
"""A type and a good."""


def _ranges(vectors: Iterable[list[Fraction]]) -> list[tuple[Fraction, Fraction]]:
    """The least and the greatest value of each entry."""
    return [(min(column), max(column)) for column in zip(*vectors, strict=True)]


def require(tableau: Tableau, terms: Iterable[tuple[int, Fraction | int]], constant: Fraction | int = 0) -> int:
    """A new variable, which must not be negative, and is a positive multiple of the constant plus the terms."""
    variables, coefficients = zip(*terms, strict=True)
    whole, _ = integers([constant, *coefficients])
    return tableau.require(zip(variables, whole[1:], strict=True), whole[0])


class Relaxation:
    """The hulls over an interval of a stretch, and the allocation side before anything is decided."""

    def __init__(self, stretch: Stretch, interval: Interval) -> None:
        model = stretch.model
        self.stretch, self.n, self.m = stretch, model.n, model.m
        self.regrets = [hull(stretch.regrets(i), interval) for i in range(self.n)]
        self.sizes = hull([*model.demands, *model.supplies], interval)
        self.shares = list(product(range(self.n), range(self.m)))
        self.clearing = self._clearing()

    def layers(self, share: Share) -> range:
        """Variables that sum to one agent's share: that share times the weight of each corner of the sizes."""
        count = len(self.sizes)
        first = count * (1 + share[0] * self.m + share[1])  # the weights themselves come first
        return range(first, first + count)

    def _clearing(self) -> Tableau:
        weights = range(len(self.sizes))
        tableau = Tableau(len(weights) * (1 + len(self.shares)))
        tableau.fix(tableau.require([(k, 1) for k in weights], -1))
        for i, k in product(range(self.n), weights):
            tableau.fix(tableau.require([(k, -1), *((self.layers((i, j))[k], 1) for j in range(self.m))]))
        for j in range(self.m):
            terms = [(k, -self.sizes[k].values[self.n + j]) for k in weights]
            terms += [(self.layers((i, j))[k], self.sizes[k].values[i]) for i in range(self.n) for k in weights]
            tableau.fix(tableau.require(terms))
        tableau.restore()
        return tableau

    def regret_of(self, i: int, regrets: Iterable[Fraction | int]) -> list[tuple[int, Fraction | int]]:
        """That of type i's bundle, by these regrets."""
        return [(variable, r) for j, r in enumerate(regrets) for variable in self.layers((i, j))]

    def allocation_side(self) -> Tableau:
        """Clearing and no envy. Scale does not matter to envy, so each corner is scaled to a greatest regret of 1."""
        tableau = self.clearing.copy()
        for i, other in permutations(range(self.n), 2):
            corners = [corner.values for corner in self.regrets[i] if any(corner.values)]
            ranges = _ranges([Fraction(r, max(map(abs, values))) for r in values] for values in corners)
            if ranges:
                own = self.regret_of(i, [-max(low, Fraction(0)) for low, _ in ranges])
                require(tableau, own + self.regret_of(other, [high for _, high in ranges]))
        return tableau

    def least_parts(self) -> list[Fraction]:
        """For each good, a lower bound on its part of the total supply."""
        supplies = [corner.values[self.n :] for corner in self.sizes]
        if any(min(values) < 0 for values in supplies):
            return [Fraction(0)] * self.m
        return [
            low for low, _ in _ranges([Fraction(s, sum(values)) for s in values] for values in supplies if any(values))
        ]

    def exclude(self, tableau: Tableau, shares: Iterable[Share]) -> bool:
        """Hold these shares at 0. False if they cannot be."""
        fixed = all(tableau.fix(variable) for share in shares for variable in self.layers(share))
        return fixed and tableau.restore() is None

    def support(self, excluded: frozenset[Share]) -> list[Share]:
        """The shares that clearing alone allows to be positive. It does not depend on the path to the node."""
        tableau = self.clearing.copy()
        self.exclude(tableau, sorted(excluded))
        return [share for share in self.shares if any(map(tableau.can_be_positive, self.layers(share)))]

"""The equilibria of a leaf, as polynomial conditions on the parameter, the prices and a few shares.

Clearing fixes the shares on a spanning forest of the support once the others are given, so only those others are
variables. They enter linearly, and are left to a linear program.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import product
from typing import NamedTuple

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from .._numbers.germ import value_at
from .._partition import Partition
from .._real import Condition, Conditions
from .interval import roots_of
from .model import Stretch
from .relaxation import Share
from .tree import Leaf


class Buyer(NamedTuple):
    """Some of the agents of a type."""

    type: int
    demand: fmpq_mpoly


def _dot(first: Sequence[fmpq_mpoly], second: Sequence[fmpq_mpoly]) -> fmpq_mpoly:
    return sum((a * b for a, b in zip(first, second, strict=True)), first[0] * 0)


class Region:
    """Its variables are the parameter, the prices, and the shares that close a cycle. All its points are equilibria."""

    def __init__(self, stretch: Stretch, leaf: Leaf, buyers: Sequence[Buyer] | None = None) -> None:
        model = stretch.model
        self.stretch, self.leaf, self.m = stretch, leaf, model.m
        self._buyers = buyers or [Buyer(i, demand) for i, demand in enumerate(model.demands)]
        forest, cycles = self._forest()
        self._ring = fmpq_mpoly_ctx.get(("v", 1 + self.m + len(cycles)))
        self.cycle_variables = range(1 + self.m, self._ring.nvars())
        self._p = self._ring.gens()[1 : 1 + self.m]
        self._demands = [self._lifted(buyer.demand) for buyer in self._buyers]
        self._supplies = [self._lifted(supply) for supply in model.supplies]
        self.shares = [[self._ring.constant(0)] * self.m for _ in self._buyers]
        for (b, j), variable in zip(cycles, self.cycle_variables, strict=True):
            self.shares[b][j] = self._ring.gen(variable)
        self._clear(forest)

    def _lifted(self, poly: fmpq_mpoly) -> fmpq_mpoly:
        return poly.compose(self._ring.gen(0), ctx=self._ring)

    def _forest(self) -> tuple[list[Share], list[Share]]:
        """The shares of a spanning forest of buyers and goods, and the others."""
        n = len(self._buyers)
        trees, forest, cycles = Partition(range(n + self.m)), list[Share](), list[Share]()
        for b, buyer in enumerate(self._buyers):
            for j in self.leaf.bundles[buyer.type]:
                (cycles if trees.linked(b, n + j) else forest).append((b, j))
                trees.link(b, n + j)
        return forest, cycles

    def _unbought(self, b: int) -> fmpq_mpoly:
        return self._demands[b] - sum(self.shares[b])

    def _unsold(self, j: int) -> fmpq_mpoly:
        return self._supplies[j] - sum(row[j] for row in self.shares)

    def _clear(self, forest: list[Share]) -> None:
        """Peel the forest: the last open share of a buyer or of a good takes what is left."""
        while forest:
            for b, j in list(forest):
                if sum(buyer == b for buyer, _ in forest) == 1:
                    self.shares[b][j] = self._unbought(b)
                elif sum(good == j for _, good in forest) == 1:
                    self.shares[b][j] = self._unsold(j)
                else:
                    continue
                forest.remove((b, j))

    def _supporting(self, i: int) -> Iterator[Condition]:
        """The prices at which any bundle of her goods is optimal, if it costs 1 (or, if she is satiated, at most 1).

        In the plane of regret and price, those goods lie on a falling line that no good is below.
        """
        p, ranks, bought = self._p, self.stretch.ranks[i], self.leaf.bundles[i]
        r = [self._lifted(regret) for regret in self.stretch.regrets(i)]
        best, worst = min(bought, key=ranks.__getitem__), max(bought, key=ranks.__getitem__)
        relation = ["=" if j in bought else ">=" for j in range(self.m)]
        if not self.leaf.spending[i]:
            if self.stretch.model.cheapest:
                yield from ((p[j] - p[best], relation[j]) for j in range(self.m) if ranks[j] == 0)
        elif ranks[best] < ranks[worst]:
            yield from ((p[best] - 1, ">="), (1 - p[worst], ">="))
            for j in range(self.m):
                yield (p[j] - p[best]) * (r[worst] - r[best]) + (p[best] - p[worst]) * (r[j] - r[best]), relation[j]
        else:  # any line through (r[best], 1) will do
            yield from ((p[j] - 1, relation[j]) for j in range(self.m) if ranks[j] <= ranks[best])
            for j, k in product(range(self.m), repeat=2):
                if ranks[j] < ranks[best] < ranks[k]:
                    yield (p[j] - 1) * (r[k] - r[best]) + (p[k] - 1) * (r[best] - r[j]), ">="

    @cached_property
    def conditions(self) -> list[Condition]:
        leaf, p = self.leaf, self._p
        conditions = [(price, "=" if j == leaf.free else ">=") for j, price in enumerate(p)]
        conditions += [(self._unbought(b), "=") for b in range(len(self._buyers))]
        conditions += [(self._unsold(j), "=") for j in range(self.m)]
        for buyer, demand, shares in zip(self._buyers, self._demands, self.shares, strict=True):
            conditions += [(share, ">=") for share in shares]
            conditions.append((demand - _dot(p, shares), "=" if leaf.spending[buyer.type] else ">="))
        # The sum of the budgets is implied, but holds no shares, and so rules out much without a linear program.
        conditions.append((sum(self._supplies) - _dot(p, self._supplies), "=" if all(leaf.spending) else ">="))
        for i in range(len(leaf.bundles)):
            conditions += self._supporting(i)
        return self._triangular(conditions)

    def _triangular(self, conditions: list[Condition]) -> list[Condition]:
        """The same on the stretch, with each price that an equation fixes taken out of the other conditions.

        A sweep would find that out too, but only after many false starts.
        """
        fixing = []
        for price in range(self.m, 0, -1):
            equations = (poly for poly, relation in conditions if relation == "=" and self._fixes(poly, price))
            equation = min(equations, key=lambda poly: (poly.total_degree(), len(poly)), default=None)
            if equation is None:
                continue
            if value_at(equation.derivative(price), self.stretch.interval.sample) < 0:
                equation = -equation
            fixing.append((equation, "="))
            conditions = [(_without(poly, price, equation), relation) for poly, relation in conditions]
        distinct = {(str(poly), relation): (poly, relation) for poly, relation in conditions}
        return [*fixing, *distinct.values()]

    def _fixes(self, equation: fmpq_mpoly, price: int) -> bool:
        """Whether it gives this price from the parameter and the earlier prices, throughout the stretch."""
        degrees = equation.degrees()
        if degrees[price] <= 0 or any(degrees[price + 1 :]):
            return False
        return not any(map(self.stretch.interval.contains, roots_of([equation.derivative(price)])))

    def oracle(self) -> Conditions:
        """A new one, which sweeps the parameter and the prices."""
        return Conditions(self.conditions, range(1 + self.m))

    def split(self) -> Region:
        """With each type's first row apart from the rest. If she can share unevenly at all, she can do so thus."""
        model, buyers = self.stretch.model, []
        for i, rows in enumerate(model.members):
            first = model.row_demands[rows[0]]
            buyers += [Buyer(i, demand) for demand in (first, model.demands[i] - first) if demand]
        return self if buyers == self._buyers else Region(self.stretch, self.leaf, buyers)


def _without(poly: fmpq_mpoly, price: int, equation: fmpq_mpoly) -> fmpq_mpoly:
    """Both are linear in the price, whose coefficient in the equation is positive: so the sign is kept."""
    own = poly.derivative(price)
    return poly * equation.derivative(price) - equation * own if own else poly

"""What a claim speaks of, as the variables of one ring of polynomials."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from .._core.fairness import improvement
from .._core.market import Allocation, Market, Vector
from .._formula import tree
from .._lp import dot
from .._numbers import Algebraic, Real, to_fmpq
from .._numbers.algebraic import enclosure
from .._real import Point
from .logic import FALSE, TRUE, Atom, Formula, Range, rewritten

_BITS = 64  # of an irrational constant, wherever only a range of it is needed


def numbered_names(n: int, m: int) -> list[str]:
    prices = [f"p_{j + 1}" for j in range(m)]
    totals = [f"x_{i + 1}_{j + 1}" for i in range(n) for j in range(m)]
    return [*prices, *totals, *(f"v_{i + 1}" for i in range(n)), "welfare"]


class Quantities:
    """In order: the prices, the totals, the values, the welfare, the parameter if any, and the irrational numbers
    that the `nodes` hold."""

    def __init__(self, n: int, m: int, nodes: Sequence[tree.Node], parameter: str | None = None) -> None:
        self.n, self.m = n, m
        names = numbered_names(n, m)
        self.welfare, self.parameter = len(names) - 1, len(names)
        self.place = {name: k for k, name in enumerate([*names, parameter] if parameter else names)}
        numbers = (node.value for node in tree.nodes(*nodes) if isinstance(node, tree.Number))
        irrational = dict.fromkeys(value for value in numbers if isinstance(value, Algebraic))
        self.constants = dict(enumerate(irrational, len(self.place)))
        self.ring = fmpq_mpoly_ctx.get(("q", len(self.place) + len(self.constants)))
        named = {self.place[name] for name in tree.names(*nodes)}
        self.told_apart = frozenset(i for i in range(n) for j in range(m) if self.total(i, j) in named)

    def total(self, i: int, j: int) -> int:
        return self.m + i * self.m + j

    def value(self, i: int) -> int:
        return self.welfare - self.n + i

    def number(self, value: Real) -> fmpq_mpoly:
        if isinstance(value, Algebraic):
            return self.ring.gen(next(k for k, own in self.constants.items() if own == value))
        return self.ring.constant(to_fmpq(value))

    def in_totals(self, market: Market, k: int) -> dict[tuple[int, int], Fraction]:
        """A total, a value or the welfare, as a sum of multiples of the totals."""
        if k < self.value(0):
            return {divmod(k - self.m, self.m): Fraction(1)}
        if k == self.welfare:
            return {(i, j): u for i, row in enumerate(market.utilities) for j, u in enumerate(row)}
        i = k - self.value(0)
        return {(i, j): u / market.demands[i] for j, u in enumerate(market.utilities[i])}

    def ranges(self, market: Market, budget: Fraction) -> list[Range]:
        """Of each variable, wherever the market clears and no agent spends more than the budget."""
        zero, money = Fraction(0), budget * sum(market.demands)
        found = [(zero, money / supply) for supply in market.supplies]
        found += [(zero, min(size, supply)) for size in market.demands for supply in market.supplies]
        values = [(min(row), max(row)) for row in market.utilities]
        least, most = (
            sum(d * u for d, u in zip(market.demands, ends, strict=True)) for ends in zip(*values, strict=True)
        )
        found += [*values, (Fraction(least), Fraction(most))]
        found += [enclosure(value, _BITS) for value in self.constants.values()]
        return [(to_fmpq(low), to_fmpq(high)) for low, high in found]


class Evaluation:
    """The exact quantities of one candidate."""

    def __init__(
        self, quantities: Quantities, market: Market, prices: Vector, allocation: Allocation, *parameter: Real
    ) -> None:
        self.market, self.prices, self.allocation = market, prices, allocation
        values = market.values(allocation)
        totals = [total for row in allocation for total in row]
        numbers = [*prices, *totals, *values, dot(market.demands, values), *parameter, *quantities.constants.values()]
        self._point = Point(numbers, len(numbers))

    def __call__(self, poly: fmpq_mpoly) -> Real:
        return self._point(poly)

    def satisfies(self, formula: Formula) -> bool:
        def by_sign(own: Atom) -> Formula:
            sign = fmpq(self._point.sign(own.poly))
            return own.on(sign, sign)

        left = rewritten(formula, by_sign)
        if left in (TRUE, FALSE):
            return left == TRUE
        is_optimal = improvement(self.market, self.allocation) is None
        return rewritten(left, pareto=lambda own: TRUE if own.optimal == is_optimal else FALSE) == TRUE

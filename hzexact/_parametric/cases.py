"""The cases of a market with a parameter, as polynomial conditions on the parameter and the prices.

The tree is that of `_cases.search`, with each agent's favourites decided first. A node is pruned when no value
of the parameter makes both its price side and its allocation side feasible.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from .._numbers.germ import RING, Germ, value_at
from .._real import Cell, Condition, Conditions, Point, both, sweep
from .market import ParametricMarket


class Model:
    """The market without denominators, and with agents merged whose utilities agree up to shift and scale.

    Its variables are the parameter, the prices, the shares, and then λ and c for each type.
    """

    def __init__(self, market: ParametricMarket, cheapest: bool) -> None:
        self.market, self.cheapest, self.m = market, cheapest, len(market.goods)
        types: dict[str, list[int]] = {}
        for row, utilities in enumerate(market._utilities):
            gaps = self._cleared([u - utilities[0] for u in utilities])
            scale = next((abs(gap.leading_coefficient()) for gap in gaps if gap), 1)
            types.setdefault(str([gap / scale for gap in gaps]), []).append(row)
        self.members, self.n = list(types.values()), len(types)
        ring = self.ring = fmpq_mpoly_ctx.get(("v", 1 + self.m + self.n * (self.m + 2)))
        self.t, *rest = ring.gens()
        self.p, *self.x, self.slopes, self.shifts = (
            [rest.pop(0) for _ in range(count)] for count in (*[self.m] * (self.n + 1), self.n, self.n)
        )
        self.utilities = [self._lifted(self._cleared(market._utilities[rows[0]])) for rows in self.members]
        demands = [sum((market._demands[row] for row in rows), Germ.of(0)) for rows in self.members]
        sizes = self._lifted(self._cleared([*demands, *market._supplies]))
        self.demands, self.supplies = sizes[: self.n], sizes[self.n :]

    def _cleared(self, functions: Sequence[Germ]) -> list[fmpq_mpoly]:
        """Times a common denominator that is positive on the range."""
        below = reduce(lambda a, b: a * b / a.gcd(b), (f.denominator for f in functions))
        below = below if value_at(below, self.market._range.sample) > 0 else -below
        return [f.numerator * below / f.denominator for f in functions]

    def _lifted(self, polys: Sequence[fmpq_mpoly]) -> list[fmpq_mpoly]:
        return [poly.compose(self.t, ctx=self.ring) for poly in polys]

    def total(self, weights: Sequence[Any], terms: Sequence[Any]) -> fmpq_mpoly:
        return sum((a * b for a, b in zip(weights, terms, strict=True)), self.ring.constant(0))


@dataclass(frozen=True)
class Case:
    """Each type's favourites; and, as far as decided, whether she spends, and which slacks are 0."""

    model: Model
    favourites: tuple[tuple[int, ...], ...]
    spending: tuple[bool, ...] = ()
    tight: tuple[tuple[tuple[int, int], bool], ...] = ()

    def _has_slacks(self, i: int) -> bool:
        return self.model.cheapest or len(self.favourites[i]) == 1 or (i < len(self.spending) and self.spending[i])

    def may_buy(self, i: int, j: int) -> bool:
        satiated = i < len(self.spending) and not self.spending[i]
        return ((i, j), False) not in self.tight and not (satiated and j not in self.favourites[i])

    def _regret(self, i: int, j: int) -> fmpq_mpoly:
        return self.model.utilities[i][self.favourites[i][0]] - self.model.utilities[i][j]

    @cached_property
    def _shares(self) -> list[list[fmpq_mpoly]]:
        return [[x * self.may_buy(i, j) for j, x in enumerate(row)] for i, row in enumerate(self.model.x)]

    def _clearing(self) -> list[Condition]:
        model, x = self.model, self._shares
        conditions = model.market._in_range(model.t)
        for i, favourites in enumerate(self.favourites):
            conditions += [(self._regret(i, j), "=" if j in favourites else ">") for j in range(model.m)]
        conditions += [
            (sum(row, -size), "=")
            for row, size in zip([*x, *zip(*x, strict=True)], [*model.demands, *model.supplies], strict=True)
        ]
        return conditions + [(share, ">=") for row in x for share in row]

    def _slacks(self, i: int, strictly: int) -> Iterator[Condition]:
        model, decided = self.model, dict(self.tight)
        yield model.slopes[i] - strictly, ">="
        for j in range(model.m):
            slack = model.p[j] - 1 + model.slopes[i] * self._regret(i, j) - model.shifts[i]
            yield (slack, "=") if decided.get((i, j)) else (slack - strictly * ((i, j) in decided), ">=")

    def price_side(self) -> Conditions:
        model = self.model
        conditions = [(model.total(model.supplies, [1 - p for p in model.p]), ">=")]
        for i in filter(self._has_slacks, range(model.n)):
            # Her regret is at most that of an equal share of everything.
            even = model.total(model.supplies, [self._regret(i, j) for j in range(model.m)])
            conditions += [*self._slacks(i, 1), (model.slopes[i] * even - model.shifts[i] * sum(model.supplies), ">=")]
            if i < len(self.spending):
                conditions.append((model.shifts[i] - 1 if self.spending[i] else -model.shifts[i], ">="))
        return Conditions(conditions, [0])

    def share_side(self) -> Conditions:
        model, x = self.model, self._shares
        pairs = ((i, k) for i in range(model.n) for k in range(model.n) if i != k)
        values = (
            (i, k, model.total(model.utilities[i], x[i]), model.total(model.utilities[i], x[k])) for i, k in pairs
        )
        envy = [(own * model.demands[k] - other * model.demands[i], ">=") for i, k, own, other in values]
        return Conditions([*self._clearing(), *envy], [0])

    def equilibria(self, free: int) -> Conditions:
        """Its equilibria in which this good is free, swept in the parameter and the prices."""
        model = self.model
        conditions = [*self._clearing(), *((p, "=" if j == free else ">=") for j, p in enumerate(model.p))]
        for i, spends in enumerate(self.spending):
            conditions.append((model.demands[i] - model.total(model.p, self._shares[i]), "=" if spends else ">="))
            conditions += self._slacks(i, 0) if self._has_slacks(i) else ()
        return Conditions(conditions, range(model.m + 1))

    def children(self) -> list[Case]:
        model = self.model
        if len(self.spending) < model.n:
            return [Case(model, self.favourites, (*self.spending, spends)) for spends in (False, True)]
        for i in filter(self._has_slacks, range(model.n)):
            for j in range(model.m):
                if self.may_buy(i, j) and ((i, j), True) not in self.tight:
                    return [
                        Case(model, self.favourites, self.spending, (*self.tight, ((i, j), t))) for t in (True, False)
                    ]
        return []


def _favourites(model: Model) -> list[tuple[tuple[int, ...], ...]]:
    """Each pattern of favourites that occurs in the range."""
    utilities = [model.market._utilities[rows[0]] for rows in model.members]
    gaps = [(a - b).numerator for row in utilities for a in row for b in row]
    limits = [poly for poly, _ in model.market._in_range(RING.gen(0))]

    def pattern(point: Point) -> tuple[Any, list[fmpq_mpoly]]:
        rows = [[value_at(u, point.values[0]) for u in row] for row in model.utilities]
        best = tuple(tuple(j for j, u in enumerate(row) if u == max(row)) for row in rows)
        return model.market._range.contains(point.values[0]) and best, [*gaps, *limits]

    return list(dict.fromkeys(cell.label for cell in sweep(1, pattern) if cell.label))


def cases(model: Model) -> Iterator[tuple[Case, int, Conditions, list[Cell]]]:
    """Each leaf and free good that has equilibria, with the cells of the parameter over which it does or not."""
    stack: list[tuple[Case, Conditions | None]] = [(Case(model, best), None) for best in _favourites(model)]
    while stack:
        case, shares = stack.pop()
        shares = shares or case.share_side()
        if not sweep(1, both(shares, case.price_side()), whole=0)[0].label:
            continue
        stack += [(child, shares if child._shares == case._shares else None) for child in case.children()]
        for free in () if case.children() else range(model.m):
            cells = sweep(model.m + 1, conditions := case.equilibria(free), whole=1)
            if any(cell.label for cell in cells):
                yield case, free, conditions, cells

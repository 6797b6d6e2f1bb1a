"""The facts that the checker knows of every equilibrium, under the names that it gives them."""

from __future__ import annotations

from .._cases.merged import Merged
from .polynomials import ONE, Poly, combine, shifted, times
from .proof import Fact


class Axioms:
    """`p`, `x`, `l` and `c` are the variables: prices, shares, and the slope and level of each type's line."""

    def __init__(self, merged: Merged) -> None:
        self.merged = merged
        self.types, self.goods = range(merged.n), range(merged.m)
        self.p: list[Poly] = [{(f"p{j + 1}",): 1} for j in self.goods]
        self.x: list[list[Poly]] = [[{(f"x{i + 1}_{j + 1}",): 1} for j in self.goods] for i in self.types]
        self.l: list[Poly] = [{(f"l{i + 1}",): 1} for i in self.types]
        self.c: list[Poly] = [{(f"c{i + 1}",): 1} for i in self.types]

    def clearing(self) -> list[Poly]:
        rows = zip(self.x, self.merged.demands, strict=True)
        columns = zip(zip(*self.x, strict=True), self.merged.supplies, strict=True)
        return [shifted(combine((1, x) for x in shares), -total) for shares, total in (*rows, *columns)]

    def regret(self, i: int, holder: int) -> Poly:
        """The total regret that type i would have with the goods of `holder`."""
        return combine(zip(self.merged.regrets[i], self.x[holder], strict=True))

    def price(self, j: int, strict: bool = False) -> Fact:
        return Fact(self.p[j], ">" if strict else ">=", (f"price {j + 1}",))

    def share(self, i: int, j: int) -> Fact:
        return Fact(self.x[i][j], ">=", (f"share {i + 1} {j + 1}",))

    def rate(self, i: int) -> Fact:
        return Fact(self.l[i], ">", (f"rate {i + 1}",))

    def kind(self, i: int, spending: bool) -> Fact:
        return Fact(combine([(1 if spending else -1, self.c[i])]), ">" if spending else ">=", (f"kind {i + 1}",))

    def budget(self, i: int, spending: bool) -> Fact:
        saving = combine((-1, times(price, share)) for price, share in zip(self.p, self.x[i], strict=True))
        return Fact(shifted(saving, self.merged.demands[i]), "=" if spending else ">=", (f"budget {i + 1}",))

    def level(self, i: int) -> Fact:
        excess = combine([(1, times(self.l[i], self.regret(i, i))), (-self.merged.demands[i], self.c[i])])
        return Fact(excess, ">=", (f"level {i + 1}",))

    def envy(self, i: int, k: int) -> Fact:
        demands = self.merged.demands
        margin = combine([(demands[i], self.regret(i, k)), (-demands[k], self.regret(i, i))])
        return Fact(margin, ">=", (f"envy {i + 1} {k + 1}",))

    def slack(self, i: int, j: int) -> Fact:
        terms = [(1, self.p[j]), (-1, ONE), (self.merged.regrets[i][j], self.l[i]), (-1, self.c[i])]
        return Fact(combine(terms), ">=", (f"slack {i + 1} {j + 1}",))

    def idle(self, i: int, j: int) -> Fact:
        return Fact(times(self.slack(i, j).poly, self.x[i][j]), "=", (f"idle {i + 1} {j + 1}",))

    def money(self) -> Poly:
        """What all types save together, given that the market clears."""
        supplies = self.merged.supplies
        return shifted(combine((-supply, p) for supply, p in zip(supplies, self.p, strict=True)), sum(supplies))

"""The price side of a node: one exact linear system in the prices and each type's supporting line.

Write q_j = p_j - 1, r_ij for regrets, and ρ_i for the regret of type i's bundle. Her bundle is optimal, and
cheapest, exactly when some λ_i > 0 and c_i make every slack q_j + λ_i·r_ij - c_i at least 0, and 0 on what she
buys, with max(c_i, 0) = λ_i·ρ_i. She is satiated if c_i ≤ 0, and otherwise spends her dollar. Without the
cheapest rule a satiated type has no slacks to meet. All this is homogeneous in (q, λ, c), so "> 0" may be
written "≥ 1". Once a good f is known to be free, a dollar is -q_f and p_j is q_j - q_f, so a linear condition on the
prices is homogeneous too.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from copy import copy

from flint import fmpq

from .._lp import Tableau
from .._lp.forms import Form, affine
from .._lp.probe import Ends, always_positive, ratio_ranges
from .._lp.tableau import Row
from .merged import Merged

LOWER, UPPER = -1, 1


class PriceSide:
    """After any change, call `is_feasible` before asking anything else. `free` is the first free good, if known."""

    def __init__(self, merged: Merged, free: int | None = None) -> None:
        n, m = merged.n, merged.m
        self.merged, self.free = merged, free
        self.tableau = Tableau(m + 2 * n, free=range(m + n))  # q, then c, then λ - 1
        self.tableau.require((j, -supply) for j, supply in enumerate(merged.supplies))  # the sum of all budgets
        self.open: dict[int, int] = {}  # the slack variable of each share that is not yet decided
        self.limits: dict[tuple[int, int], int] = {}  # by type and direction, the variable of the limit on ρ
        for i in range(n):
            if not merged.may_overpay(i):
                self._add_slacks(i)
        if free is not None:
            self.require(affine(m, [], 1), is_strict=True)
            for j in range(m):
                self.require(affine(m, [(j, 1)]), is_strict=j < free)

    def copy(self) -> PriceSide:
        other = copy(self)
        other.tableau, other.open, other.limits = self.tableau.copy(), self.open.copy(), self.limits.copy()
        return other

    def _c(self, i: int) -> int:
        return self.merged.m + i

    def _lambda_minus_1(self, i: int) -> int:
        return self.merged.m + self.merged.n + i

    def _add_slacks(self, i: int) -> None:
        for j, regret in enumerate(self.merged.regrets[i]):
            terms = [(j, 1), (self._c(i), -1), (self._lambda_minus_1(i), regret)]
            self.open[self.merged.share(i, j)] = self.tableau.require(terms, regret)

    def _in_q(self, form: Form) -> list[tuple[int, int]]:
        """A form of whole numbers in the prices, times a dollar."""
        assert self.free is not None
        return [*enumerate(form[1:]), (self.free, -sum(form))]

    def require(self, form: Form, is_strict: bool) -> None:
        self.tableau.require(self._in_q(form), -1 if is_strict else 0)

    def is_feasible(self) -> bool:
        return self.tableau.restore(worst_first=True) is None

    def make_spending(self, i: int) -> None:
        if self.merged.may_overpay(i):
            self._add_slacks(i)
        self.limits[i, LOWER] = self.tableau.require([(self._c(i), 1)], -1)  # until a positive limit says as much

    def make_satiated(self, i: int) -> None:
        """Her λ may now be as large as we like, so only the slacks of her favourites say anything."""
        self.tableau.require([(self._c(i), -1)])
        for j, regret in enumerate(self.merged.regrets[i]):
            if regret and self.merged.share(i, j) in self.open:
                self.tableau.forget(self.open.pop(self.merged.share(i, j)))

    def balance_money(self, satiated: Mapping[int, bool]) -> bool:
        """Once every type's kind is known: what the goods cost is what the types pay. False if it cannot be.

        A spending type pays her budget, and a satiated one who takes a cheapest bundle pays c_i more than that.
        """
        merged = self.merged
        savers = [i for i, is_satiated in satiated.items() if is_satiated]
        terms = [(self._c(i), merged.demands[i]) for i in savers if not merged.may_overpay(i)]
        terms += [(j, -supply) for j, supply in enumerate(merged.supplies)]
        saved_by_the_rest = self.tableau.require(terms)
        if self.free is None:  # no later row names a price
            for j in range(merged.m):
                self.tableau.forget(j)
        return any(map(merged.may_overpay, savers)) or self.tableau.fix(saved_by_the_rest)

    def make_tight(self, share: int) -> bool:
        """False if that is plainly impossible."""
        return self.tableau.fix(self.open.pop(share))

    def make_slack(self, share: int) -> None:
        slack = self.open.pop(share)
        self.tableau.require([(slack, 1)], -1)
        self.tableau.forget(slack)

    def can_be_slack(self, share: int) -> bool:
        """It leaves the tableau where it is, so that a node is the same however it was reached."""
        return self.tableau.copy().can_be_positive(self.open[share])

    def limit(self, i: int, direction: int, regret: fmpq) -> None:
        """Take in that ρ_i is at most this, or (for a spending type) at least this positive number."""
        if (i, direction) in self.limits:
            self.tableau.forget(self.limits[i, direction])
        above, below = direction * int(regret.p), direction * int(regret.q)  # direction·(regret·λ - c) ≥ 0
        terms = [(self._lambda_minus_1(i), above), (self._c(i), -below)]
        self.limits[i, direction] = self.tableau.require(terms, above)

    def probe(self) -> tuple[list[int], dict[int, float]]:
        """Close the open shares whose slack cannot be 0, and list them. Also say how slack the others tend to be."""
        tableau, m = self.tableau, self.merged.m
        positive, values = always_positive(tableau, list(self.open.values()))
        ruled_out = [share for share, slack in self.open.items() if slack in positive]
        for share in ruled_out:
            tableau.forget(self.open.pop(share))  # the other rows imply it
        slopes = [values.get(self._lambda_minus_1(i), 0) + 1 for i in range(self.merged.n)]
        return ruled_out, {share: values.get(slack, 0) / slopes[share // m] for share, slack in self.open.items()}

    def regret_ranges(self, spending: Sequence[int]) -> list[Ends]:
        """For such a type, ρ is c/λ."""
        row = self.tableau.combine
        ratios = [(row([(self._c(i), 1)]), row([(self._lambda_minus_1(i), 1)], 1)) for i in spending]
        return ratio_ranges(self.tableau, ratios)

    def price_ranges(self, goods: Sequence[int]) -> list[Ends]:
        def row(*terms: tuple[int, int], constant: int = 0) -> Row:
            return self.tableau.combine(self._in_q(affine(self.merged.m, terms, constant)))

        return ratio_ranges(self.tableau, [(row((j, 1)), row(constant=1)) for j in goods])

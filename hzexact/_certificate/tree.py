"""The tree of cases of docs/enumeration.md, with a proof of every bound and of every pruned node."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from copy import copy
from itertools import permutations, product

from flint import fmpq

from .axioms import Axioms
from .polynomials import Poly, combine, primitive, rounded_down, scaled, shifted
from .proof import Branch, Closed, Fact, Proof
from .system import System

Pair = tuple[int, int]  # a type and a good
LOWER, UPPER = 1, -1  # the sign with which a type's regret stands in a limit on it
_WORTH_TELLING = fmpq(1, 32)  # the part of a range of regret that must go for a new limit to be proved


class Node:
    """A linear system in the prices and lines, and one in the shares. A method raises Closed if either fails."""

    def __init__(self, axioms: Axioms, branch: Branch) -> None:
        self.axioms, self.branch = axioms, branch
        self.spending: dict[int, bool] = {}
        self.equations = axioms.clearing()
        self.prices = System((m for form in (*axioms.p, *axioms.c, *axioms.l) for m in form), cone=True)
        signed = {m: axioms.share(i, j) for i, j in product(axioms.types, axioms.goods) for m in axioms.x[i][j]}
        self.shares = System(signed, signed)
        self.open: dict[Pair, int] = {}  # the row of each slack that is not yet decided
        self.excluded: set[Pair] = set()
        # By type and direction: the least that one agent's regret, with that sign, can be; and the fact that says so.
        self.limits = {(i, LOWER): fmpq(0) for i in axioms.types}
        self.limits |= {(i, UPPER): fmpq(-2 * max(axioms.merged.regrets[i]) - 1) for i in axioms.types}
        self.limit_facts: dict[tuple[int, int], Fact] = {}
        self.told: dict[tuple[int, int], int] = {}  # the row of each limit that the prices know
        self.untold: set[tuple[int, int]] = set()
        self.held: dict[Pair, float] = {}  # these two only guide the search
        self.slackness: dict[Pair, float] = {}
        self.shares_changed = True
        for form in self.equations:
            self.shares.fix(self.shares.add(Fact(form)))
        for i, k in permutations(axioms.types, 2):
            self.shares.add(axioms.envy(i, k))
        self.prices.add(branch.fact(axioms.money(), Proof([(1, axioms.budget(i, False)) for i in axioms.types])))
        self.rates = [self.prices.add(axioms.rate(i)) for i in axioms.types]
        for i in axioms.types:
            if not axioms.merged.may_overpay(i):
                self._add_slacks(i)

    def _child(self, branch: Branch) -> Node:
        node = copy(self)
        node.branch, node.prices, node.shares = branch, self.prices.copy(), self.shares.copy()
        node.spending, node.equations, node.open = self.spending.copy(), self.equations.copy(), self.open.copy()
        node.excluded, node.limits, node.told = self.excluded.copy(), self.limits.copy(), self.told.copy()
        node.limit_facts, node.untold = self.limit_facts.copy(), self.untold.copy()
        return node

    def _heed(self, contradiction: Proof | None) -> None:
        if contradiction is not None:
            self.branch.close(contradiction)

    def _add_slacks(self, i: int) -> None:
        for j in self.axioms.goods:
            self.open[i, j] = self.prices.add(self.axioms.slack(i, j))

    def _share_row(self, i: int, j: int) -> int:
        return self.axioms.merged.share(i, j)

    def _exclude(self, i: int, j: int) -> None:
        """Take in that a share is 0."""
        self.excluded.add((i, j))
        self.equations.append(self.axioms.x[i][j])
        self.shares_changed = True
        self._heed(self.shares.fix(self._share_row(i, j)))

    def _shun(self, i: int, j: int, positive: Fact) -> None:
        """The fact is her slack at the good, so she buys none of it."""
        self.prices.tableau.forget(self.open.pop((i, j)))
        self.branch.zero(self.axioms.share(i, j), Proof([(-1, self.axioms.idle(i, j))], by=positive))
        self._exclude(i, j)

    def _make_tight(self, i: int, j: int, proof: Proof) -> None:
        slack = self.axioms.slack(i, j)
        self.branch.zero(slack, proof)
        self.equations.append(slack.poly)
        self._heed(self.prices.fix(self.open.pop((i, j))))

    def _decide_kind(self, i: int, spending: bool) -> None:
        axioms = self.axioms
        self.spending[i] = spending
        self.prices.add(axioms.kind(i, spending))
        if spending and axioms.merged.may_overpay(i):
            self._add_slacks(i)
        for j, regret in enumerate(axioms.merged.regrets[i]):
            if regret and not spending:
                if (i, j) in self.open:  # her slope may now be as steep as we like
                    self.prices.tableau.forget(self.open.pop((i, j)))
                self._exclude(i, j)
        if len(self.spending) == len(axioms.types):
            self._balance_money()

    def _balance_money(self) -> None:
        """A satiated type with slacks saves -c for each agent. The others save the rest, and spenders nothing."""
        axioms, merged = self.axioms, self.axioms.merged
        savers = [i for i in axioms.types if not self.spending[i] and not merged.may_overpay(i)]
        rest = combine([(1, axioms.money()), *((merged.demands[i], axioms.c[i]) for i in savers)])
        terms = [(1, axioms.budget(i, self.spending[i])) for i in axioms.types if i not in savers]
        terms += [(-1, axioms.idle(i, j)) for i in savers for j in axioms.goods]
        fact = self.branch.fact(rest, Proof(terms))
        row = self.prices.add(fact)
        if all(own.relation == "=" for _, own in terms):
            self.branch.zero(fact, Proof(terms).scaled(-primitive(rest)[1]))
            self.equations.append(rest)
            self._heed(self.prices.fix(row))

    def _bound_regrets(self) -> None:
        """Look for each limit that is a little tighter than the last."""
        axioms, demands = self.axioms, self.axioms.merged.demands
        self._heed(self.shares.contradiction())
        wanted = []
        for i, direction in product(axioms.types, (LOWER, UPPER)):
            if self.spending.get(i, True):
                width = -self.limits[i, UPPER] - self.limits[i, LOWER]
                floor = self.limits[i, direction] + (width * _WORTH_TELLING if self.limits[i, direction] else 0)
                wanted.append((i, direction, floor, width))
        forms = [self._limit(i, direction, floor) for i, direction, floor, _ in wanted]
        bounds, typical = self.shares.positive_minima(forms)
        self.held = {(i, j): typical.get(self._share_row(i, j), 0) / min(demands[i], 10**50) for i, j in self.open}
        for (i, direction, floor, width), bound in zip(wanted, bounds, strict=True):
            if bound is not None:
                least = floor + bound.value / demands[i]
                least = rounded_down(least, min(width, 8 * abs(least)))
                form = self._limit(i, direction, least)
                self.limits[i, direction] = least
                self.limit_facts[i, direction] = self.branch.fact(form, bound.proof)
                self.untold.add((i, direction))

    def _limit(self, i: int, direction: int, least: fmpq) -> Poly:
        return shifted(scaled(self.axioms.regret(i, i), direction), -least * self.axioms.merged.demands[i])

    def _tell_prices(self) -> None:
        """Since d·c ≤ l·(r·x), with equality if she is spending, a limit on her regret is one on c/l."""
        axioms = self.axioms
        for i, direction in sorted(self.untold):
            if not self.spending.get(i, direction == UPPER):
                continue
            self.untold.remove((i, direction))
            least, size = self.limits[i, direction], axioms.merged.demands[i]
            weight = 1 / primitive(self._limit(i, direction, least))[1]
            limit = axioms.rate(i).times(self.limit_facts[i, direction])
            proof = Proof([(weight, limit), (-direction, axioms.level(i))])
            form = combine([(direction * size, axioms.c[i]), (-least * size, axioms.l[i])])
            if (i, direction) in self.told:
                self.prices.tableau.forget(self.told[i, direction])
            self.told[i, direction] = self.prices.add(self.branch.fact(form, proof))

    def _probe(self) -> None:
        """Rule out each share whose slack cannot be 0."""
        self._heed(self.prices.contradiction())
        doubtful = [pair for pair, row in self.open.items() if self.prices.tableau.is_positive(row)]
        slacks = [self.axioms.slack(*pair).poly for pair in doubtful]
        bounds, typical = self.prices.positive_minima(slacks)
        slopes = [typical.get(row, 0) + 1 for row in self.rates]
        self.slackness = {(i, j): typical.get(row, 0) / slopes[i] for (i, j), row in self.open.items()}
        for pair, slack, bound in zip(doubtful, slacks, bounds, strict=True):
            if bound is not None:
                self._shun(*pair, self.branch.fact(slack, bound.proof))

    def _tighten(self) -> None:
        while True:
            if self.shares_changed:
                self._tell_prices()
                self._heed(self.prices.contradiction())  # which is far quicker than bounding the regrets
                self.shares_changed = False
                self._bound_regrets()
            self._tell_prices()
            self._probe()
            if not self.shares_changed:
                return

    def _next_type(self) -> int | None:
        """One who must be spending comes first, and then one whose slacks depend on her kind."""
        undecided = [i for i in self.axioms.types if i not in self.spending]
        order = {i: (self.limits[i, LOWER] > 0, self.axioms.merged.may_overpay(i)) for i in undecided}
        return max(undecided, key=order.__getitem__, default=None)

    def _next_pair(self) -> Pair | None:
        """A share on which the two sides disagree. On the way, it settles those that one side alone decides."""
        scores = {pair: self.held.get(pair, 0) ** 2 * self.slackness[pair] for pair in self.open}
        if any(scores.values()):
            return max(scores, key=scores.__getitem__)
        for i, j in list(self.open):
            unbought = self.shares.never_positive(self._share_row(i, j))
            if unbought is not None:
                del self.open[i, j]
                self.branch.zero(self.axioms.share(i, j), unbought)
                self._exclude(i, j)
                self.shares_changed = False  # the same allocations are left
                continue
            tight = self.prices.never_positive(self.open[i, j])
            if tight is None:
                return i, j
            self._make_tight(i, j, tight)
        return None

    def leaves(self) -> Iterator[Node]:
        """The nodes below this one in which all is decided. The proofs of all the others are finished."""
        self._tighten()
        i = self._next_type()
        if i is not None:
            for spending, branch in zip((True, False), self.branch.split(2, "kind", i + 1), strict=True):
                with suppress(Closed):
                    child = self._child(branch)
                    child._decide_kind(i, spending)
                    yield from child.leaves()
            return
        pair = self._next_pair()
        if pair is None:
            yield self
            return
        for branch, fact in self.branch.by_sign(self.axioms.slack(*pair).poly):
            with suppress(Closed):
                child = self._child(branch)
                if fact.is_strict:
                    child.prices.add(fact)
                    child._shun(*pair, fact)
                else:
                    child._make_tight(*pair, Proof([(1, fact)]))
                yield from child.leaves()

"""The tree of cases. Every equilibrium belongs to one leaf, and only exact arithmetic prunes.

A node has two linear relaxations: the price side and the allocation side. The first says which shares must be 0.
The second says how small and how large the regret ρ_i of each type's bundle can be. A question about the equilibria
may add its own inequalities to both.
"""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from importlib import import_module
from typing import Literal, NamedTuple

from flint import fmpq

from .._lp.forms import Form, affine
from .._numbers import to_fmpq
from .allocation_side import MOST_ENTRIES, AllocationSide, ExactSide, Limits, allocations, regret_terms
from .merged import Merged
from .price_side import LOWER, UPPER, PriceSide
from .region import PRICES, SHARES

Move = tuple[Literal["satiated", "spending", "tight", "slack"], int]
"""A decision on a type, or on a share: its slack is 0, or is positive and the share is 0."""

_STEPS = 32  # a limit on ρ is rounded outwards to about this fraction of its room, which keeps numbers short
_WORTH_A_ROUND = fmpq(7, 8)  # a node probes again if some range of regrets has shrunk to this part of its width
_SMALL = 15  # utilities
_LONGEST_FOR_FLOATS = 10**40  # a dual weight is a product of several such numbers


@dataclass(frozen=True)
class Case:
    """A leaf: the types that spend their dollar, and the shares that may be positive."""

    spending: frozenset[int]
    support: frozenset[int]


class Inequality(NamedTuple):
    """A form of whole numbers, in the prices or in the shares, is not negative; or is positive."""

    side: int
    form: Form
    is_strict: bool


def rounded_outwards(bound: fmpq, direction: int, width: fmpq, levels: Sequence[int]) -> fmpq:
    """A short number that is no tighter than the bound, and stays short of the next of the type's regrets."""
    if bound.q <= _STEPS:
        return bound
    distances = [direction * (level - bound) for level in levels]
    room = min([distance for distance in (width, *distances) if distance > 0], default=fmpq(1))
    step = fmpq(2) ** (room.p.bit_length() - room.q.bit_length()) / _STEPS
    steps = bound / step
    return step * (steps.ceil() if direction == UPPER else steps.floor())


class Node:
    """A set of decisions, and what the two sides have made of them."""

    def __init__(self, merged: Merged, shares: AllocationSide, free: int | None = None) -> None:
        self.merged = merged
        self.prices = PriceSide(merged, free)
        self.shares = shares
        self.satiated: dict[int, bool] = {}
        self.excluded = frozenset[int]()
        self.limits: Limits = [(fmpq(0), fmpq(max(regrets))) for regrets in merged.regrets]
        self._slackness: dict[int, float] = {}
        self._passes_back = False  # from the price side to the allocation side; it pays only if that has more rows
        for i, (_, greatest) in enumerate(self.limits):
            self.prices.limit(i, UPPER, greatest)

    @staticmethod
    def root(
        merged: Merged,
        free: int | None = None,
        inequalities: Sequence[Inequality] = (),
        shares: AllocationSide | None = None,
    ) -> Node | None:
        """Of all equilibria; or of those that have this as their first `free` good, and meet the inequalities.

        Several roots may start from one allocation side, with no `shares` ruled out.
        """
        node = Node(merged, shares or allocation_side(merged), free)
        return node if node._take_in(inequalities) and node._tighten(fewer_shares=True) else None

    def _copy(self) -> Node:
        node = copy(self)
        node.prices, node.satiated, node.limits = self.prices.copy(), self.satiated.copy(), self.limits.copy()
        return node

    def child(self, move: Move) -> Node | None:
        """The node after one more decision, or None if that leaves no equilibrium."""
        node = self._copy()
        return node if node._apply(move) and node._tighten(node.excluded != self.excluded) else None

    def where(self, inequalities: Sequence[Inequality]) -> Node | None:
        """A node that keeps the equilibria that meet these."""
        node = self._copy()
        return node if node._take_in(inequalities) and node._tighten(node.shares is not self.shares) else None

    def _take_in(self, inequalities: Sequence[Inequality]) -> bool:
        """Those on the prices need a known free good. False if they cannot hold."""
        on_prices = [own for own in inequalities if own.side == PRICES]
        for own in on_prices:
            self.prices.require(own.form, own.is_strict)
        if on_prices and not self.prices.is_feasible():
            return False
        if on_shares := [own.form for own in inequalities if own.side == SHARES]:
            self.shares, self._passes_back = self.shares.where(on_shares), True
        return True

    def _apply(self, move: Move) -> bool:
        """A move that is not open comes from a checkpoint that decided in another order. Skipping it loses nothing."""
        kind, index = move
        if kind in ("satiated", "spending"):
            return index in self.satiated or self._decide_kind(index, kind == "satiated")
        if index not in self.prices.open:
            return True
        if kind == "tight":
            return self.prices.make_tight(index)
        self.prices.make_slack(index)
        self.excluded |= {index}
        return True

    def _decide_kind(self, i: int, satiated: bool) -> bool:
        merged = self.merged
        self.satiated[i] = satiated
        if satiated:
            self.prices.make_satiated(i)
            self.excluded |= {merged.share(i, j) for j, regret in enumerate(merged.regrets[i]) if regret}
        else:
            self.prices.make_spending(i)
        return len(self.satiated) < merged.n or self.prices.balance_money(self.satiated)

    def _tighten(self, fewer_shares: bool) -> bool:
        """Let each side learn from the other, for as long as they learn much. False if either is infeasible."""
        if (fewer_shares and not self._bound_regrets()) or not self._probe():
            return False
        rows = self._rows_from_prices() if self._passes_back else []
        if not rows:
            return True
        self.shares = self.shares.where(rows)
        return self._bound_regrets() and self._probe()

    def _probe(self) -> bool:
        worth_probing = True
        while self.prices.is_feasible():
            if not worth_probing:
                return True
            ruled_out, self._slackness = self.prices.probe()
            if not ruled_out:
                return True
            self.excluded = self.excluded.union(ruled_out)
            before = self._widths()
            if not self._bound_regrets():
                return False
            worth_probing = any(new < _WORTH_A_ROUND * old for new, old in zip(self._widths(), before, strict=True))
        return False

    def _widths(self) -> list[fmpq]:
        return [greatest - least for least, greatest in self.limits]

    def _bound_regrets(self) -> bool:
        """Pass the allocation side's bounds to the price side. False if that leaves no equilibrium."""
        shares = self.shares.without(self.excluded)
        if shares is None:
            return False
        self.shares = shares
        for i, (least, greatest) in enumerate(shares.limits):
            if least > 0 and i not in self.satiated and not self._decide_kind(i, satiated=False):
                return False
            old_least, old_greatest = self.limits[i]
            levels, width = self.merged.regrets[i], greatest - least
            least = max(old_least, rounded_outwards(least, LOWER, width, levels))
            greatest = min(old_greatest, rounded_outwards(greatest, UPPER, width, levels))
            self.limits[i] = least, greatest
            if least > old_least:
                self.prices.limit(i, LOWER, least)
            if greatest < old_greatest:
                self.prices.limit(i, UPPER, greatest)
        return all(map(self.prices.make_tight, self._surely_bought()))

    def _surely_bought(self) -> list[int]:
        """Of the open shares. A bundle holds a good that is no worse than the bundle, and one that is no better."""
        merged, found = self.merged, set()
        for i, (least, greatest) in enumerate(self.limits):
            shares = enumerate(merged.regrets[i], merged.share(i, 0))
            allowed = {share: regret for share, regret in shares if share not in self.excluded}
            good_enough = [share for share, regret in allowed.items() if regret <= greatest]
            bad_enough = [share for share, regret in allowed.items() if regret >= least]
            found |= {own[0] for own in (good_enough, bad_enough) if len(own) == 1}
        return sorted(found.intersection(self.prices.open))

    def _rows_from_prices(self) -> list[Form]:
        """For the allocation side: the price side's bounds on the regrets, where they are much the tighter."""
        merged, rows = self.merged, []
        spending = [i for i, is_satiated in self.satiated.items() if not is_satiated]
        for i, ends in zip(spending, self.prices.regret_ranges(spending), strict=True):
            width = self.limits[i][1] - self.limits[i][0]
            for direction, limit, end in zip((LOWER, UPPER), self.limits[i], ends, strict=True):
                if end is not None and direction * (limit - to_fmpq(end)) > (1 - _WORTH_A_ROUND) * width:
                    bound = rounded_outwards(to_fmpq(end), direction, width, merged.regrets[i])
                    terms = regret_terms(merged, i, i, -direction * int(bound.q))
                    rows.append(affine(merged.n * merged.m, terms, direction * int(bound.p) * merged.demands[i]))
        return rows

    def branch(self) -> tuple[Move, Move] | Case | None:
        """Two decisions, of which every equilibrium here meets just one; or the leaf, if all is decided."""
        merged, open_shares = self.merged, self.prices.open
        undecided = [i for i in range(merged.n) if i not in self.satiated]
        if undecided:
            i = max(undecided, key=merged.may_overpay)
            return ("spending", i), ("satiated", i)
        # The sides disagree most on a share that the allocations hold much of, and the prices leave slack.
        weights = self.shares.weights if open_shares else {}
        scores = {s: weights[s] ** 2 * self._slackness.get(s, 0) for s in open_shares if s in weights}
        if any(scores.values()):
            share = max(scores, key=scores.__getitem__)
            return ("tight", share), ("slack", share)
        shares = allocations(merged, self.excluded)
        if shares is None:
            return None
        support = shares.support
        for share in sorted(support.intersection(open_shares), key=lambda s: (-weights.get(s, 0), s)):
            if self.prices.can_be_slack(share):
                return ("tight", share), ("slack", share)
        return Case(frozenset(i for i, satiated in self.satiated.items() if not satiated), support)


def _is_guided(merged: Merged) -> bool:
    """Small markets are quicker without arrays, and floats cannot hold numbers of any length."""
    longest = max(*merged.demands, *merged.supplies, *map(max, merged.regrets))
    entries = 2 * merged.n * (merged.n + merged.m) * merged.n * merged.m
    return merged.n * merged.m > _SMALL and entries <= MOST_ENTRIES and longest <= _LONGEST_FOR_FLOATS


def load_guides(merged: Merged) -> None:
    if _is_guided(merged):
        import_module(".guided", __package__)


def allocation_side(merged: Merged) -> AllocationSide:
    if not _is_guided(merged):
        return ExactSide.of(merged)
    from .guided import GuidedSide  # which loads numpy

    return GuidedSide.of(merged)

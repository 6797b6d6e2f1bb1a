"""A question about all exact equilibria: the tree of cases, without the nodes that cannot change the answer.

A node bounds each value and rules out some totals, so the best value so far can close it. Its envy-free allocations
must also allow what the question asks of the shares. Once a value is known, leaves and curved regions wait for the end
of the walk; then the most promising come first, and close the others.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from flint import fmpq_mpoly

from .._cases.allocation_side import AllocationSide
from .._cases.leaves import Leaf, before_normalizing, normalized
from .._cases.members import easy_members, is_overdetermined
from .._cases.merged import merge
from .._cases.region import Region, State
from .._cases.tree import Case, Move, Node, allocation_side
from .._errors import InternalError
from .._numbers import Real, to_fraction
from .logic import FALSE, TRUE, Atom, Range, decided, rewritten, span
from .question import Best, News, Question, Standing, beats
from .regions import Regions
from .translate import Quotient

_BETWEEN_NEWS = 0.1  # seconds

Bound = Real | None
"""On a term. None is no bound."""


class _Hope(NamedTuple):
    """One case of one aim, at a node. `shares` is the allocation side with the rows of its guard."""

    aim: int
    case: Quotient
    bound: Bound = None
    shares: AllocationSide | None = None


class _Open(NamedTuple):
    parent: Node
    move: Move
    depth: int
    hopes: list[_Hope]


class _Waiting(NamedTuple):
    """A leaf, or a curved region with the atoms that must hold in it."""

    hope: _Hope
    place: Case | tuple[Region, list[Atom]]


def _bounded(hope: _Hope, span_of: Callable[[fmpq_mpoly], Range]) -> _Hope:
    most, (least_below, most_below) = span_of(hope.case.above)[1], span_of(hope.case.below)
    if least_below <= 0:
        return hope
    bound = to_fraction(max(most / least_below, most / most_below))
    return hope._replace(bound=bound if hope.bound is None else min(bound, hope.bound))


class _Walk:
    def __init__(self, question: Question) -> None:
        self.question = question
        quantities, cases = question.translated()
        self.merged = merged = merge(question.market, question.cheapest, quantities.told_apart)
        self.regions = Regions(quantities, merged)
        if not any(map(merged.may_overpay, range(merged.n))):  # then all are Pareto optimal (Hylland and Zeckhauser)
            cases = [list(map(_if_optimal, own)) for own in cases]
        self.hopes = [_Hope(aim, case) for aim, own in enumerate(cases) for case in own if case.guard != FALSE]
        self.best: list[Best | None] = [None] * len(cases)
        self.stack: list[_Open] = []
        self.waiting: list[_Waiting] = []
        self._regions: dict[Case, list[Region]] = {}
        self._done: set[tuple[Case, int]] = set()

    def _matters(self, hope: _Hope) -> bool:
        return hope.bound is None or beats(hope.bound, self.best[hope.aim])

    def _offer(self, state: State) -> None:
        at = self.regions.evaluation(state)
        for hope in self.hopes:
            self.best[hope.aim] = self.question.improved(self.best[hope.aim], hope.case, at)

    def _with_rows(self, hope: _Hope) -> _Hope:
        rows = self.regions.rows_for_tree(hope.case.guard)
        return hope._replace(shares=allocation_side(self.merged, rows) if rows else None)

    def _at(self, node: Node, hope: _Hope, has_fewer_shares: bool) -> _Hope | None:
        """What is left of it. The rows stay out of the node's own side, where they would mislead the branching."""
        limits = node.limits
        if hope.shares is not None:
            shares = hope.shares.without(node.excluded) if has_fewer_shares else hope.shares
            if shares is None:
                return None
            hope = hope._replace(shares=shares)
            limits = [(max(a, b), min(c, d)) for (a, c), (b, d) in zip(limits, shares.limits, strict=True)]
            if any(least > greatest for least, greatest in limits):
                return None
        span_of = partial(span, ranges=self.regions.ranges_at(limits, node.excluded).__getitem__)
        hope = _bounded(hope, span_of)
        return hope if self._matters(hope) and decided(hope.case.guard, span_of) != FALSE else None

    def _visit(self, node: Node, depth: int, hopes: list[_Hope], has_fewer_shares: bool) -> None:
        left = [own for hope in filter(self._matters, hopes) if (own := self._at(node, hope, has_fewer_shares))]
        outcome = node.branch() if left else None
        if isinstance(outcome, tuple):
            self.stack += [_Open(node, move, depth + 1, left) for move in reversed(outcome)]
            return
        for hope in left if outcome else ():
            assert outcome is not None
            if self.best[hope.aim] is None:
                self._leaf(hope, outcome)
            else:
                self.waiting.append(_Waiting(hope._replace(shares=None), outcome))

    def _regions_of(self, case: Case) -> list[Region]:
        if case not in self._regions:
            whole = before_normalizing(self.merged, case)
            self._regions[case] = list(filter(Leaf(self.merged, case).reaches, normalized(whole))) if whole else []
        return self._regions[case]

    def _leaf(self, hope: _Hope, case: Case) -> None:
        """Other nodes may end in the same leaf, so this node's bound is not used further."""
        if (case, id(hope.case)) in self._done or not self._matters(hope):
            return
        self._done.add((case, id(hope.case)))
        for region in self._regions_of(case):
            for part, atoms in self.regions.pieces(region, hope.case.guard):
                own = _bounded(_Hope(hope.aim, hope.case), partial(self.regions.span, part))
                if not part.curved:
                    self._settle(own, part, atoms)
                elif self._matters(own):
                    for state in () if is_overdetermined(part) else easy_members(part):
                        self._offer(state)
                    self.waiting.append(_Waiting(own, (part, atoms)))

    def _settle(self, hope: _Hope, region: Region, atoms: list[Atom]) -> None:
        if not self._matters(hope):
            return
        best = self.best[hope.aim]
        above = best.value if best and best.witness else None
        for limit, state in self.regions.tops(region, atoms, hope.case, above):
            best = self.best[hope.aim]
            if state is not None:
                self._offer(state)
            elif limit is not None and (best is None or limit > best.value):
                self.best[hope.aim] = Best(limit, None)

    def run(self) -> Iterator[None]:
        """Whenever it pauses, all that may still matter is on the stack or waiting."""
        root = Node.root(self.merged)
        if root is None:
            raise InternalError("the search found no equilibrium, which contradicts Theorem 2.2")
        self._visit(root, 0, list(map(self._with_rows, self.hopes)), has_fewer_shares=True)
        while self.stack:
            yield
            parent, move, depth, hopes = self.stack.pop()
            node = parent.child(move) if any(map(self._matters, hopes)) else None
            if node is not None:
                self._visit(node, depth, hopes, node.excluded != parent.excluded)
        while self.waiting:
            yield
            self.waiting.sort(key=_promise)
            hope, place = self.waiting.pop()
            if isinstance(place, Case):
                self._leaf(hope, place)
            else:
                self._settle(hope, *place)
            self.waiting = [own for own in self.waiting if self._matters(own.hope)]

    def news(self) -> News:
        hopes = [hope for entry in self.stack for hope in entry.hopes] + [own.hope for own in self.waiting]
        standings = []
        for aim, best in enumerate(self.best):
            bounds = [hope.bound for hope in hopes if hope.aim == aim and self._matters(hope)]
            known = [bound for bound in (*bounds, best.value if best else None) if bound is not None]
            standings.append(Standing(best, None if None in bounds else max(known, default=None), not bounds))
        share = 1 - sum(0.5**entry.depth for entry in self.stack)
        return News(share, f"{len(self.waiting)} cases wait", tuple(standings))


def _promise(waiting: _Waiting) -> tuple[bool, bool, Real | int]:
    """Leaves come before curved regions, whose sweeps cost the most."""
    return isinstance(waiting.place, Case), waiting.hope.bound is None, waiting.hope.bound or 0


def _if_optimal(case: Quotient) -> Quotient:
    return case._replace(guard=rewritten(case.guard, pareto=lambda own: TRUE if own.optimal else FALSE))


def search(question: Question) -> Iterator[News]:
    """In the last news every aim is settled."""
    walk = _Walk(question)
    told, due = list(walk.best), 0.0
    for _ in walk.run():
        if told != walk.best or not walk.stack or time.monotonic() > due:
            told, due = list(walk.best), time.monotonic() + _BETWEEN_NEWS
            yield walk.news()
    yield walk.news()

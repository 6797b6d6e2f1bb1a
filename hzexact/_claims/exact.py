"""A question about all exact equilibria: the tree of cases, without the nodes that cannot change the answer.

A node bounds each value, and so the welfare, and rules out some totals. A leaf's polytopes bound every quantity.
Curved regions wait until the walk has ended, when the best value so far closes most of them.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly

from .._cases.leaves import before_normalizing, normalized
from .._cases.members import easy_members
from .._cases.merged import merge
from .._cases.region import Region, State
from .._cases.tree import Case, Move, Node
from .._errors import InternalError
from .._numbers import Real, to_fmpq, to_fraction
from .logic import FALSE, TRUE, Atom, Range, decided, rewritten, span
from .question import Best, News, Question, Standing, beats
from .regions import Regions
from .translate import Quotient

_BETWEEN_NEWS = 0.1  # seconds


class _Hope(NamedTuple):
    """A case of an aim that may still be met here, with a value of at most `bound`. None is no bound."""

    aim: int
    case: Quotient
    bound: Real | None


class _Open(NamedTuple):
    parent: Node
    move: Move
    depth: int
    hopes: list[_Hope]


@dataclass
class _Waiting:
    region: Region
    atoms: list[Atom]
    hope: _Hope


class _Walk:
    def __init__(self, question: Question) -> None:
        self.question = question
        self.quantities, cases = question.translated()
        self.merged = merged = merge(question.market, question.cheapest, self.quantities.told_apart)
        self.regions = Regions(self.quantities, merged)
        hopes = [_Hope(aim, case, None) for aim, own in enumerate(cases) for case in own if case.guard != FALSE]
        if not any(map(merged.may_overpay, range(merged.n))):  # then all are Pareto optimal (Hylland and Zeckhauser)
            hopes = [hope._replace(case=_all_optimal(hope.case)) for hope in hopes]
        self.hopes = hopes
        self.best: list[Best | None] = [None] * len(cases)
        self.stack: list[_Open] = []
        self.waiting: list[_Waiting] = []
        self.seen: set[tuple[Case, int]] = set()

    def _is_alive(self, hope: _Hope) -> bool:
        return hope.bound is None or beats(hope.bound, self.best[hope.aim])

    def _within(self, hopes: list[_Hope], span_of: Callable[[fmpq_mpoly], Range]) -> list[_Hope]:
        """Those that these ranges leave. Guards are kept whole, since a region reaches beyond its node."""
        left = []
        for hope in filter(self._is_alive, hopes):
            most, (least_below, most_below) = span_of(hope.case.above)[1], span_of(hope.case.below)
            if least_below > 0:
                bound = to_fraction(max(most / least_below, most / most_below))
                hope = hope._replace(bound=bound if hope.bound is None else min(bound, hope.bound))
            if self._is_alive(hope) and decided(hope.case.guard, span_of) != FALSE:
                left.append(hope)
        return left

    def _ranges(self, node: Node) -> list[Range]:
        merged, quantities, ranges = self.merged, self.quantities, list(self.regions.widest)
        least_welfare = most_welfare = fmpq(0)
        for row, size in enumerate(map(to_fmpq, merged.market.demands)):
            i, (worst, best) = merged.type_of[row], ranges[quantities.value(row)]
            unit = (best - worst) / (max(merged.regrets[i]) or 1)
            least, most = best - unit * node.limits[i][1], best - unit * node.limits[i][0]
            ranges[quantities.value(row)] = least, most
            least_welfare, most_welfare = least_welfare + size * least, most_welfare + size * most
            for j in range(merged.m):
                if merged.share(i, j) in node.excluded:
                    ranges[quantities.total(row, j)] = fmpq(0), fmpq(0)
        ranges[quantities.welfare] = least_welfare, most_welfare
        return ranges

    def visit(self, node: Node | None, depth: int, hopes: list[_Hope]) -> None:
        if node is None:
            return
        hopes = self._within(hopes, partial(span, ranges=self._ranges(node).__getitem__))
        outcome = node.branch() if hopes else None
        if isinstance(outcome, tuple):
            self.stack += [_Open(node, move, depth + 1, hopes) for move in reversed(outcome)]
        elif outcome is not None:
            self._leaf(outcome, hopes)

    def _leaf(self, leaf: Case, hopes: list[_Hope]) -> None:
        hopes = [hope._replace(bound=None) for hope in hopes if (leaf, id(hope.case)) not in self.seen]
        self.seen.update((leaf, id(hope.case)) for hope in hopes)
        whole = before_normalizing(self.merged, leaf) if hopes else None
        if whole is None:
            return
        hopes = self._within(hopes, partial(self.regions.span, whole))
        for region in normalized(whole) if hopes else ():
            for hope in self._within(hopes, partial(self.regions.span, region)):
                for piece, atoms in self.regions.pieces(region, hope.case.guard):
                    self._piece(piece, atoms, hope)

    def _piece(self, piece: Region, atoms: list[Atom], hope: _Hope) -> None:
        for own in self._within([hope], partial(self.regions.span, piece)):
            if not piece.curved:
                self.settle(_Waiting(piece, atoms, own))
                continue
            for state in easy_members(piece):
                self._offer(own, state)
            self.waiting.append(_Waiting(piece, atoms, own))

    def _offer(self, hope: _Hope, state: State) -> None:
        self.best[hope.aim] = self.question.improved(self.best[hope.aim], hope.case, self.regions.evaluation(state))

    def settle(self, piece: _Waiting) -> None:
        hope = piece.hope
        if not self._is_alive(hope):
            return
        best = self.best[hope.aim]
        above = best.value if best and best.witness else None
        for limit, state in self.regions.tops(piece.region, piece.atoms, hope.case, above):
            best = self.best[hope.aim]
            if state is not None:
                self._offer(hope, state)
            elif limit is not None and (best is None or limit > best.value):
                self.best[hope.aim] = Best(limit, None)

    def standings(self) -> tuple[Standing, ...]:
        hopes = [hope for node in self.stack for hope in node.hopes] + [piece.hope for piece in self.waiting]
        found = []
        for aim, best in enumerate(self.best):
            bounds = [hope.bound for hope in hopes if hope.aim == aim and self._is_alive(hope)]
            known = [bound for bound in (*bounds, *([best.value] if best else [])) if bound is not None]
            found.append(Standing(best, None if None in bounds else max(known, default=None), not bounds))
        return tuple(found)

    def steps(self) -> Iterator[tuple[float, str]]:
        root = Node.root(self.merged)
        if root is None:
            raise InternalError("the search found no equilibrium, which contradicts Theorem 2.2")
        self.visit(root, 0, self.hopes)
        while self.stack:
            yield 1 - sum(0.5**node.depth for node in self.stack), "cases"
            parent, move, depth, hopes = self.stack.pop()
            if any(map(self._is_alive, hopes)):
                self.visit(parent.child(move), depth, hopes)
        self.waiting.sort(key=lambda piece: (piece.hope.bound is None, piece.hope.bound or 0))
        while self.waiting:
            yield 1.0, f"{len(self.waiting)} curved regions left"
            self.settle(self.waiting.pop())


def _all_optimal(case: Quotient) -> Quotient:
    return case._replace(guard=rewritten(case.guard, pareto=lambda own: TRUE if own.optimal else FALSE))


def search(question: Question) -> Iterator[News]:
    """In the last news every aim is settled."""
    walk = _Walk(question)
    told, due = None, 0.0
    for share, remark in walk.steps():
        if told != walk.best or not walk.stack or time.monotonic() > due:
            told, due = list(walk.best), time.monotonic() + _BETWEEN_NEWS
            yield News(share, remark, walk.standings())
    yield News(1.0, "", walk.standings())

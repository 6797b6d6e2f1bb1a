"""A question about all exact equilibria: the tree of cases, without the nodes that cannot change the answer.

What the question asks of the shares, and that the best value so far be reached, are more rows on a node's allocation
side. A node then bounds each value and rules out some totals; a leaf's polytopes bound every quantity. Curved regions
wait until the walk has ended, when the best value closes most of them.
"""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from typing import NamedTuple

from flint import fmpq_mpoly

from .._cases.allocation_side import Terms
from .._cases.leaves import Leaf, before_normalizing, normalized
from .._cases.members import easy_members
from .._cases.merged import merge
from .._cases.region import Region, State
from .._cases.tree import Case, Move, Node
from .._errors import InternalError
from .._numbers import Real, to_fmpq, to_fraction
from .._numbers.algebraic import enclosure
from .logic import FALSE, TRUE, Atom, Formula, Range, atom, decided, every, rewritten, span
from .question import Best, News, Question, Standing, beats
from .regions import Regions
from .translate import Quotient

_BETWEEN_NEWS = 0.1  # seconds
_BITS = 32  # of an irrational best value, as a floor for the search

Bound = Real | None
"""On a term. None is no bound."""


class _Open(NamedTuple):
    """The parent has these `rows` on its allocation side. Without a move it is the node itself."""

    parent: Node
    move: Move | None
    rows: list[Terms]
    depth: int
    bound: Bound


class _Piece(NamedTuple):
    region: Region
    atoms: list[Atom]
    bound: Bound


class _Board:
    """What the walks share: an equilibrium that one of them finds counts for every aim."""

    def __init__(self, question: Question) -> None:
        self.question = question
        quantities, self.cases = question.translated()
        self.regions = Regions(quantities, merge(question.market, question.cheapest, quantities.told_apart))
        self.best: list[Best | None] = [None] * len(self.cases)

    def offer(self, state: State) -> None:
        at = self.regions.evaluation(state)
        for aim, cases in enumerate(self.cases):
            for case in cases:
                self.best[aim] = self.question.improved(self.best[aim], case, at)


class _Walk:
    """The search for one case of one aim."""

    def __init__(self, board: _Board, aim: int, case: Quotient, root: Node) -> None:
        self.board, self.aim, self.regions, self.merged = board, aim, board.regions, root.merged
        if not any(map(self.merged.may_overpay, range(self.merged.n))):  # then all bundles are cheapest ones
            case = case._replace(guard=rewritten(case.guard, pareto=lambda own: TRUE if own.optimal else FALSE))
        self.case = case
        self.stack = [] if case.guard == FALSE else [_Open(root, None, [], 0, None)]
        self.waiting: list[_Piece] = []
        self._seen: set[Case] = set()
        self._conflicts: dict[int, int] = {}  # when each share last failed both ways
        self._last_failed: Node | None = None
        self._clock = count()
        self._floor: Best | None = None
        self._wanted: Formula = case.guard
        self._rows = self.regions.rows_for_tree(case.guard)

    def _matters(self, bound: Bound) -> bool:
        return bound is None or beats(bound, self.board.best[self.aim])

    def _raise_floor(self) -> None:
        best, case = self.board.best[self.aim], self.case
        if best is not None and best is not self._floor:
            floor = to_fmpq(enclosure(best.value, _BITS)[0])
            self._floor, self._wanted = best, every([case.guard, atom(case.above - case.below * floor, ">=")])
            self._rows = self.regions.rows_for_tree(self._wanted)

    def _bound(self, span_of: Callable[[fmpq_mpoly], Range], known: Bound = None) -> Bound:
        most, (least_below, most_below) = span_of(self.case.above)[1], span_of(self.case.below)
        if least_below <= 0:
            return known
        bound = to_fraction(max(most / least_below, most / most_below))
        return bound if known is None else min(bound, known)

    def _visit(self, entry: _Open) -> None:
        node = entry.parent if entry.move is None else entry.parent.child(entry.move)
        if node is not None and entry.rows != self._rows:
            node = node.confined(self._rows)
        if node is None:
            self._note_dead_end(entry)
            return
        span_of = partial(span, ranges=self.regions.ranges_at(node).__getitem__)
        bound = self._bound(span_of, entry.bound)
        if not self._matters(bound) or decided(self.case.guard, span_of) == FALSE:
            return
        outcome = self._branch(node)
        if isinstance(outcome, tuple):
            self.stack += [_Open(node, move, self._rows, entry.depth + 1, bound) for move in reversed(outcome)]
        elif outcome is not None and outcome not in self._seen:
            self._seen.add(outcome)
            self._leaf(outcome)

    def _note_dead_end(self, entry: _Open) -> None:
        if entry.move and entry.move[0] == "slack" and entry.parent is self._last_failed:
            self._conflicts[entry.move[1]] = next(self._clock)
        self._last_failed = entry.parent

    def _branch(self, node: Node) -> tuple[Move, Move] | Case | None:
        """A share that lately failed both ways comes first. That fault may well not be due to the last decisions."""
        outcome = node.branch()
        if not isinstance(outcome, tuple) or outcome[0][0] != "tight":
            return outcome
        held = node.shares.weights
        suspects = [share for share in self._conflicts if share in node.prices.open and share in held]
        if not suspects:
            return outcome
        share = max(suspects, key=self._conflicts.__getitem__)
        return ("tight", share), ("slack", share)

    def _leaf(self, case: Case) -> None:
        """Other nodes may end in the same leaf, so nothing that is known of this node is used."""
        whole = before_normalizing(self.merged, case)
        if whole is None or not self._matters(self._bound(partial(self.regions.span, whole))):
            return
        leaf = Leaf(self.merged, case)
        for region in filter(leaf.reaches, normalized(whole)):
            for part, atoms in self.regions.pieces(region, self.case.guard):
                piece = _Piece(part, atoms, self._bound(partial(self.regions.span, part)))
                if not part.curved:
                    self._settle(piece)
                elif self._matters(piece.bound):
                    for state in easy_members(part):
                        self.board.offer(state)
                    self.waiting.append(piece)

    def _settle(self, piece: _Piece) -> None:
        if not self._matters(piece.bound):
            return
        best = self.board.best[self.aim]
        above = best.value if best and best.witness else None
        for limit, state in self.regions.tops(piece.region, piece.atoms, self.case, above):
            best = self.board.best[self.aim]
            if state is not None:
                self.board.offer(state)
            elif limit is not None and (best is None or limit > best.value):
                self.board.best[self.aim] = Best(limit, None)

    def step(self) -> None:
        self._raise_floor()
        if self.stack:
            entry = self.stack.pop()
            if self._matters(entry.bound):
                self._visit(entry)
        else:
            self.waiting.sort(key=lambda piece: (piece.bound is None, piece.bound or 0))
            self._settle(self.waiting.pop())

    def open_bounds(self) -> list[Bound]:
        bounds = [entry.bound for entry in self.stack] + [piece.bound for piece in self.waiting]
        return list(filter(self._matters, bounds))


def _news(board: _Board, walks: list[_Walk]) -> News:
    standings = []
    for aim, best in enumerate(board.best):
        bounds = [bound for walk in walks if walk.aim == aim for bound in walk.open_bounds()]
        known = [bound for bound in (*bounds, best.value if best else None) if bound is not None]
        standings.append(Standing(best, None if None in bounds else max(known, default=None), is_settled=not bounds))
    left = sum(0.5**entry.depth for walk in walks for entry in walk.stack) / max(len(walks), 1)
    return News(1 - left, f"{sum(len(walk.waiting) for walk in walks)} curved regions wait", tuple(standings))


def search(question: Question) -> Iterator[News]:
    """The walks take turns. In the last news every aim is settled."""
    board = _Board(question)
    root = Node.root(board.regions.merged)
    if root is None:
        raise InternalError("the search found no equilibrium, which contradicts Theorem 2.2")
    walks = [_Walk(board, aim, case, root) for aim, cases in enumerate(board.cases) for case in cases]
    turns, told, due = deque(walks), list(board.best), 0.0
    while turns:
        walk = turns.popleft()
        if not (walk.stack or walk.waiting):
            continue
        if told != board.best or not walk.stack or time.monotonic() > due:
            told, due = list(board.best), time.monotonic() + _BETWEEN_NEWS
            yield _news(board, walks)
        walk.step()
        turns.append(walk)
    yield _news(board, walks)

"""A question about all exact equilibria: the walks of its aims, and the regions that they reach.

Every equilibrium that is found is offered to every aim. Work on a region that may be long waits for the end of the
walks; then the cheapest and most promising comes first, and may close the rest.
"""

from __future__ import annotations

import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial
from operator import attrgetter

from .._cases.leaves import Leaf, before_normalizing, normalized
from .._cases.merged import merge
from .._cases.region import Region, State
from .._cases.tree import Case
from .._numbers import Real
from .first import first_equilibrium
from .pareto import if_optimal
from .quantities import Evaluation
from .question import Best, News, Question, Standing
from .regions import Regions
from .sweeping import Approached
from .tops import Pause, Top
from .walk import Hope, Reached, Walk, walks

_BETWEEN_NEWS = 0.1  # seconds
_NODES_A_TURN = 20  # after so many, a region that waits gets a brief effort; a better value may prune the rest


@dataclass(eq=False)
class _Work:
    """On one region. Each of its `pauses` comes before a greater effort."""

    aim: int
    hope: Hope
    findings: Iterator[State | Approached | Pause]
    pauses: int = 0

    @property
    def promise(self) -> tuple[int, bool, Real | int]:
        return -self.pauses, self.hope.bound is None, self.hope.bound or 0


class _Search:
    def __init__(self, question: Question) -> None:
        self.question = question
        quantities, cases = question.translated()
        self.merged = merged = merge(question.market, question.cheapest, quantities.told_apart)
        self.regions = Regions(quantities, merged)
        if not any(map(merged.may_overpay, range(merged.n))):
            cases = [[case._replace(guard=if_optimal(case.guard)) for case in own] for own in cases]
        self.cases = cases
        self.best: list[Best | None] = [None] * len(cases)
        self.walks = [walk for aim, own in enumerate(cases) for walk in walks(self.regions, aim, own)]
        self.waiting: list[_Work] = []
        self.nodes = 0
        self._regions_of = cache(self._regions)
        self._done: set[tuple[Case, int | None, int]] = set()  # with a case's id; all cases are made above

    def offer(self, at: Evaluation) -> None:
        for aim, cases in enumerate(self.cases):
            for case in cases:
                self.best[aim] = self.question.improved(self.best[aim], case, at)

    def _regions(self, leaf: Case, free: int | None) -> list[Region]:
        whole = before_normalizing(self.merged, leaf)
        return list(filter(Leaf(self.merged, leaf).reaches, normalized(whole, free))) if whole else []

    def _begin(self, aim: int, reached: Reached) -> None:
        """Other nodes may end in the same leaf, so this node's bound is not used further."""
        leaf, free, case = reached
        if (leaf, free, id(case)) in self._done:
            return
        self._done.add((leaf, free, id(case)))
        for region in self._regions_of(leaf, free):
            for part, atoms in self.regions.pieces(region, case.guard):
                hope = Hope(case).within(partial(self.regions.span, part))
                top = Top(self.regions, part, atoms, case, lambda: self.best[aim])
                self.waiting.append(_Work(aim, hope, top.findings()))

    def _advance(self, work: _Work) -> None:
        best = self.best[work.aim]
        found = next(work.findings, None) if work.hope.matters(best) else None
        if found is None:
            self.waiting.remove(work)
        elif isinstance(found, Pause):
            work.pauses += 1
        elif isinstance(found, State):
            self.offer(self.regions.evaluation(found))
        elif best is None or found.value > best.value:
            self.best[work.aim] = Best(found.value, None)

    def _most_promising(self) -> _Work:
        return max(self.waiting, key=attrgetter("promise"))

    def _until_a_pause(self, work: _Work) -> Iterator[bool]:
        pauses = work.pauses
        while work in self.waiting and work.pauses == pauses:
            yield pauses > 0
            self._advance(work)

    def run(self) -> Iterator[bool]:
        """Whenever it yields, all that may still matter is in a walk or waiting. True comes before a long step."""
        yield True
        if found := first_equilibrium(self.question):
            self.offer(Evaluation(self.regions.quantities, found.market, found.prices, found.allocation))
        for walk in self._in_turn():
            yield False
            self.nodes += 1
            for reached in walk.step(self.best[walk.aim]):
                self._begin(walk.aim, reached)
            for work in [work for work in self.waiting if not work.pauses]:
                yield from self._until_a_pause(work)
            if self.nodes % _NODES_A_TURN == 0 and self.waiting and self._most_promising().pauses == 1:
                yield from self._until_a_pause(self._most_promising())
        while self.waiting:
            yield from self._until_a_pause(self._most_promising())

    def _in_turn(self) -> Iterator[Walk]:
        while unfinished := [walk for walk in self.walks if not walk.is_over]:
            yield from unfinished

    def _standing(self, aim: int) -> Standing:
        best = self.best[aim]
        hopes = [hope for walk in self.walks if walk.aim == aim for hope in walk.hopes]
        hopes += [work.hope for work in self.waiting if work.aim == aim]
        bounds = [hope.bound for hope in hopes if hope.matters(best)]
        known = [bound for bound in (*bounds, best.value if best else None) if bound is not None]
        return Standing(best, None if None in bounds else max(known, default=None), not bounds)

    def news(self) -> News:
        share = 1 - sum(walk.still_open for walk in self.walks) / max(len(self.walks), 1)
        return News(share, f"{self.nodes} nodes", tuple(map(self._standing, range(len(self.best)))))


def search(question: Question) -> Iterator[News]:
    """In the last news every aim is settled."""
    own = _Search(question)
    told, due = list(own.best), 0.0
    for is_long in own.run():
        if is_long or told != own.best or time.monotonic() > due:
            told, due = list(own.best), time.monotonic() + _BETWEEN_NEWS
            yield own.news()
    yield own.news()

"""The tree of cases for one aim, without the nodes that cannot improve on its best value.

Linear conditions go into the nodes themselves, and so does "better than the best so far". Other conditions are
tried on the ranges that a node leaves its quantities. If it names prices, the tree first says which good is free.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from flint import fmpq_mpoly

from .._cases.tree import Case, Move, Node
from .._numbers import Real, to_fraction
from .logic import FALSE, Atom, Range, choices, decided, literals, required, span, split, variables
from .question import Best, beats, better
from .regions import Regions
from .translate import Quotient

_MOST_WALKS = 4  # for one aim; each may cost as much as the whole tree


class Hope(NamedTuple):
    """A case of an aim's term, and a bound on it if one is known."""

    case: Quotient
    bound: Real | None = None

    def matters(self, best: Best | None) -> bool:
        return self.bound is None or beats(self.bound, best)

    def within(self, span_of: Callable[[fmpq_mpoly], Range]) -> Hope:
        most, (least_below, most_below) = span_of(self.case.above)[1], span_of(self.case.below)
        if least_below <= 0:
            return self
        bound = to_fraction(max(most / least_below, most / most_below))
        return Hope(self.case, bound if self.bound is None else min(bound, self.bound))


class Reached(NamedTuple):
    """A leaf, its first free good if that is known, and a case that may be better there."""

    leaf: Case
    free: int | None
    case: Quotient


class _Open(NamedTuple):
    """A node that is still to be made, and its share of the tree. `best` is the value that its parent took in."""

    make: Callable[[], Node | None]
    share: float
    hopes: list[Hope]
    best: Best | None


def _polys(cases: Sequence[Quotient]) -> list[fmpq_mpoly]:
    guards = [own.poly for case in cases for own in literals(case.guard) if isinstance(own, Atom)]
    return [*guards, *(poly for case in cases for poly in (case.above, case.below))]


class Walk:
    def __init__(self, regions: Regions, aim: int, cases: Sequence[Quotient]) -> None:
        self.aim, self._regions = aim, regions
        m = regions.merged.m
        self._goods = sorted({k for poly in _polys(cases) for k in variables(poly) if k < m})
        always = [own for own in required(cases[0].guard) if all(own in required(case.guard) for case in cases[1:])]
        self._only_case = cases[0] if len(cases) == 1 else None
        hopes = [Hope(case).within(partial(span, ranges=regions.widest.__getitem__)) for case in cases]
        frees = list(range(m)) if self._goods else [None]
        self._stack = [
            _Open(partial(regions.root, always, free), 1 / len(frees), hopes, None) for free in reversed(frees)
        ]

    @property
    def hopes(self) -> Iterator[Hope]:
        return (hope for entry in self._stack for hope in entry.hopes)

    @property
    def still_open(self) -> float:
        return sum(entry.share for entry in self._stack)

    @property
    def is_over(self) -> bool:
        return not self._stack

    def step(self, best: Best | None) -> list[Reached]:
        """Visit one node."""
        make, share, hopes, known = self._stack.pop()
        hopes = [hope for hope in hopes if hope.matters(best)]
        node = make() if hopes else None
        if node and self._only_case and known is not best:
            inequalities = self._regions.for_tree(required(better(self._only_case, best)))
            node = node.where(inequalities) if inequalities else node
        if node is None:
            return []
        span_of = partial(span, ranges=self._regions.ranges_at(node, self._goods).__getitem__)
        hopes = [hope.within(span_of) for hope in hopes if decided(hope.case.guard, span_of) != FALSE]
        hopes = [hope for hope in hopes if hope.matters(best)]
        outcome = node.branch() if hopes else None
        if isinstance(outcome, Case):
            return [Reached(outcome, node.prices.free, hope.case) for hope in hopes]
        moves: Sequence[Move] = outcome or ()
        self._stack += [_Open(partial(node.child, move), share / 2, hopes, best) for move in reversed(moves)]
        return []


def _without_choices(cases: Sequence[Quotient]) -> list[Quotient]:
    """The same, with an "or" split into cases for as long as that leaves few."""
    for k, case in enumerate(cases):
        for choice in choices(case.guard):
            if len(cases) - 1 + len(choice.parts) <= _MOST_WALKS:
                options = [case._replace(guard=guard) for guard in split(case.guard, choice)]
                return _without_choices([*cases[:k], *options, *cases[k + 1 :]])
    return list(cases)


def walks(regions: Regions, aim: int, cases: Sequence[Quotient]) -> list[Walk]:
    """A node can take in only what all its cases ask, so a few cases each get a walk of their own."""
    span_of = partial(span, ranges=regions.widest.__getitem__)
    cases = [case._replace(guard=decided(case.guard, span_of)) for case in cases]
    cases = _without_choices([case for case in cases if case.guard != FALSE])
    if len(cases) > _MOST_WALKS:
        return [Walk(regions, aim, cases)]
    return [Walk(regions, aim, [case]) for case in cases]

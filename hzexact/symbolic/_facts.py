"""A conjunction, sorted into the signs of single factors and the formulas that remain."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from flint import fmpq_mpoly

from .._real.projection import Factor
from ._box import Box
from ._logic import ANY, FALSE, Atom, Formula, Signs, conjuncts, reduced, signs_of, unit


@dataclass(frozen=True)
class Facts:
    signs: dict[Factor, Signs]
    pending: tuple[Formula, ...]
    box: Box

    @staticmethod
    def nothing() -> Facts:
        return Facts({}, (), Box({}))

    def known(self, factor: Factor) -> Signs:
        own = self.signs.get(factor, ANY)
        return own if len(own) == 1 else own & self.box.signs(factor)

    def of(self, poly: fmpq_mpoly) -> Signs:
        """The signs that the polynomial can have, and maybe more."""
        return signs_of(poly, self.known)

    def formulas(self) -> list[Formula]:
        return [*(unit(factor, signs) for factor, signs in self.signs.items()), *self.pending]

    def branches(self, formula: Formula) -> Iterator[list[Formula]]:
        """Conjunctions that together say the same as these facts, each knowing more about `formula`."""
        if isinstance(formula, Atom):
            factor = next(factor for factor, _ in formula.powers if len(self.known(factor)) > 1)
            choices: Iterable[Formula] = [unit(factor, frozenset([s])) for s in (1, -1, 0) if s in self.known(factor)]
            rest = self.formulas()
        else:
            choices, rest = formula.parts, [other for other in self.formulas() if other != formula]
        return ([*rest, choice] for choice in choices)


def gather(formulas: Iterable[Formula]) -> Facts | None:
    """Facts that say just what the formulas say together, or None if they plainly contradict each other."""
    signs: dict[Factor, Signs] = {}
    pending, box = list(formulas), Box({})
    while True:
        so_far = Facts(signs, (), box)  # it sees each sign as soon as that is found
        before, waiting = dict(signs), []
        for formula in pending:
            for part in conjuncts(reduced(formula, so_far.known)):
                if part == FALSE:
                    return None
                if isinstance(part, Atom) and len(part.powers) == 1:
                    signs[part.factor] = signs.get(part.factor, ANY) & part.signs
                    if not signs[part.factor]:
                        return None
                else:
                    waiting.append(part)
        for factor in signs:
            signs[factor] &= box.signs(factor)
        if not all(signs.values()):
            return None
        if signs == before:
            return Facts(signs, tuple(dict.fromkeys(waiting)), box)
        pending, box = waiting, Box(signs)

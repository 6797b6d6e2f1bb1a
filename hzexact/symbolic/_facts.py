"""A conjunction, sorted into the signs of single factors and the formulas that remain."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from flint import fmpq_mpoly

from .._real.projection import Factor
from ._box import Box
from ._logic import (
    ANY,
    FALSE,
    Atom,
    Formula,
    Signs,
    conjuncts,
    factored,
    reduced,
    times,
    unit,
)


@dataclass(frozen=True)
class Facts:
    signs: dict[Factor, Signs]
    pending: tuple[Formula, ...]
    box: Box

    def known(self, factor: Factor) -> Signs:
        own = self.signs.get(factor, ANY)
        return own if len(own) == 1 else own & self.box.signs(factor)

    def of(self, poly: fmpq_mpoly) -> Signs:
        """The signs that the polynomial can have, and maybe more."""
        sign, powers = factored(poly)
        signs = frozenset([sign])
        for factor, power in powers:
            signs = times(signs, frozenset(own**power for own in self.known(factor)))
        return signs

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
        facts, before, waiting = Facts(signs, (), box), dict(signs), []
        for formula in pending:
            for part in conjuncts(reduced(formula, facts.known)):
                if part == FALSE:
                    return None
                if isinstance(part, Atom) and len(part.powers) == 1:
                    factor = part.powers[0][0]
                    signs[factor] = signs.get(factor, ANY) & part.signs
                    if not signs[factor]:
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

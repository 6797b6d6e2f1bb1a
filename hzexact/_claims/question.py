"""Every question is the same one: how great can a term be, at an equilibrium that meets a condition?

To ask whether there is such an equilibrium at all, there is no term, which counts as 0.
"""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from .._core.equilibrium import Equilibrium, certify
from .._core.market import Market
from .._formula import tree
from .._numbers import Real, between, to_fmpq
from .logic import TRUE, Formula, atom
from .quantities import Evaluation, Quantities
from .translate import Quotient, Translator

_SHORT = 10**5  # a floor with a longer denominator would slow every exact pivot


class Aim(NamedTuple):
    condition: tree.Condition
    term: tree.Term | None = None


class Best(NamedTuple):
    """A value of the term. Without a witness, equilibria come as near to it as one likes."""

    value: Real
    witness: Equilibrium | None


class Standing(NamedTuple):
    """What is known of an aim. If it `is_settled` with no `best`, no equilibrium meets its condition.

    No value exceeds `bound`. None is no such knowledge.
    """

    best: Best | None = None
    bound: Real | None = None
    is_settled: bool = False


class News(NamedTuple):
    share: float
    remark: str
    standings: tuple[Standing, ...]


@dataclass(frozen=True)
class Question:
    """With a positive `eps`, an aim is settled once its best value is `within` this of its bound."""

    market: Market
    aims: tuple[Aim, ...]
    cheapest: bool
    eps: Fraction = Fraction(0)
    within: Fraction = Fraction(0)

    def translated(self, deadline: float | None = None) -> tuple[Quantities, list[list[Quotient]]]:
        """For each aim, the cases of its term, with its condition in their guards."""
        nodes = [node for aim in self.aims for node in aim if node]
        quantities = Quantities(len(self.market.agents), len(self.market.goods), nodes)
        translator, cases = Translator(quantities, deadline), []
        for aim in self.aims:
            condition = translator.formula(aim.condition)
            cases.append([case.where(condition) for case in translator.cases(aim.term or tree.NOUGHT)])
        return quantities, cases

    def improved(self, best: Best | None, case: Quotient, at: Evaluation) -> Best | None:
        """With one more equilibrium, which counts only if it is seen to meet the guard."""
        if not at.satisfies(case.guard):
            return best
        value = at(case.above) / at(case.below)
        if not beats(value, best):
            return best
        return Best(value, certify(self.market, at.prices, at.allocation, cheapest=self.cheapest, eps=self.eps))


def beats(value: Real, best: Best | None) -> bool:
    """Whether an equilibrium with this value would be news."""
    return best is None or value > best.value or (value == best.value and best.witness is None)


def _short_floor(value: Real) -> Fraction:
    if isinstance(value, Fraction) and value.denominator <= _SHORT:
        return value
    return between(value - abs(value) / _SHORT, value)


def better(case: Quotient, best: Best | None) -> Formula:
    """A rational condition that holds wherever the case's term `beats` the best."""
    if best is None:
        return TRUE
    floor = _short_floor(best.value)
    is_strict = best.witness is not None or floor < best.value
    return atom(case.above - case.below * to_fmpq(floor), ">" if is_strict else ">=")

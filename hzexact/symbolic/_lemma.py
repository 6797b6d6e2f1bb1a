"""What an argument hands out: its facts, and in the end its lemma. Neither counts unless an Argument made it."""

from __future__ import annotations

from dataclasses import dataclass

from .._core.record import Record
from .._formula.show import show
from .._formula.tree import Condition
from ._definition import Definition


@dataclass(frozen=True, eq=False, repr=False)
class Fact(Record):
    """A numbered line of an Argument, which later lines may cite.

    Attributes:
        number: Its place in the chain.
        reason: The definition, rule or lemma that gives it, and the lines that it cites.

    Example:
        >>> from hzexact.symbolic import Argument
        >>> Argument("Budget", "cost[any] <= 2", "eps <= 1").definition("budget", "any")
        (2) cost[any] <= 1 + eps  [definition: budget]
    """

    number: int
    reason: str
    _condition: Condition
    _case: tuple[Condition, ...]

    @property
    def text(self) -> str:
        """What it says, within the case in which it stands."""
        return show(self._condition)

    def __repr__(self) -> str:
        return f"{'| ' * len(self._case)}({self.number}) {self.text}  [{self.reason}]"


@dataclass(frozen=True, eq=False, repr=False)
class Lemma(Record):
    """The result of `Argument.qed`. It prints as its statement and its chain of facts.

    Attributes:
        name: The argument's.
        assuming: What its construction assumes throughout, of any of its gadgets, as text.
        hypotheses: As text.
        conclusion: As text.
        uses: The names of the lemmas and rules that its chain draws on directly.
        chain: Its facts, in order.

    Example:
        >>> from hzexact.symbolic import Argument
        >>> proof = Argument("Budget", "cost[any] <= 2", "eps <= 1")
        >>> proof.qed(proof.hypotheses, proof.definition("budget", "any")).conclusion
        ('cost[any] <= 2',)
    """

    name: str
    uses: tuple[str, ...]
    chain: tuple[Fact, ...]
    _hypotheses: tuple[Condition, ...]
    _conclusion: tuple[Condition, ...]
    _about: Definition

    @property
    def assuming(self) -> tuple[str, ...]:
        return tuple(show(condition) + where for condition, where in assumptions(self))

    @property
    def hypotheses(self) -> tuple[str, ...]:
        return tuple(map(show, self._hypotheses))

    @property
    def conclusion(self) -> tuple[str, ...]:
        return tuple(map(show, self._conclusion))

    def __repr__(self) -> str:
        return f"<Lemma {self.name!r}>"


def assumptions(lemma: Lemma) -> list[tuple[Condition, str]]:
    """What its construction assumes, each with the words that say where, unless that is here."""
    about = lemma._about
    found = [(condition, "") for condition in about.assumptions]
    for name, gadget in about.gadgets.items():
        if name != about.name:  # what it assumes comes in with any lemma about it
            found += [(condition, f" at each copy of {name}") for condition in gadget.assuming]
    return found

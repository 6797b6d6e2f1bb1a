"""The text of a claim or a formula, in the names of one market."""

from __future__ import annotations

from collections.abc import Sequence

from .._arguments import described, suggestion
from .._errors import InputError
from .._formula import tree
from .._formula.names import spellings
from .._formula.text import read_condition, read_term
from .._notes import within
from .._numbers import exact
from .._numbers.parse import quoted
from .quantities import numbered_names
from .translate import ParetoOptimal

UNMET = "assuming: no equilibrium meets it, so every claim would hold; weaken it"
_PARETO = "pareto_optimal"

Conditions = str | Sequence[str]


def _text(given: object) -> str:
    if not isinstance(given, str):
        raise InputError(f"give text in quotes, not {described(given)}")
    return given


def _texts(given: object) -> list[str]:
    return list(map(_text, given)) if isinstance(given, list | tuple) and given else [_text(given)]


def stated(given: Conditions) -> str:
    """Conditions that have been read, as one text."""
    texts = _texts(given)
    return texts[0] if len(texts) == 1 else " and ".join(f"({text})" for text in texts)


class Names:
    def __init__(self, agents: Sequence[str], goods: Sequence[str], parameter: str | None = None) -> None:
        n, m = len(agents), len(goods)
        self._agents, self._goods, self._plain = agents, goods, set(numbered_names(n, m))
        self._known = f"p_1 to p_{m}, x_1_1 to x_{n}_{m}, v_1 to v_{n}, welfare, p[good], x[agent, good] and v[agent]"
        if parameter in self._plain:
            raise InputError(
                f"{parameter} names both the parameter and a quantity of an equilibrium; rename the former"
            )
        if parameter:
            self._plain.add(parameter)

    def _meaning(self, name: str) -> tree.Term:
        if name in self._plain:
            return tree.Variable(name)
        if numbered := spellings(self._agents, self._goods, within=name).get(name):
            return tree.Variable(numbered)
        if name.lower() == _PARETO:
            raise InputError(f"{_PARETO} is a claim, and has no value")
        try:
            return tree.Number(exact(name))  # a parameter that has been set
        except InputError:
            raise InputError(f"this market has no {quoted(name)}; {self._hint(name)}") from None

    def _hint(self, name: str) -> str:
        kind, bracket, _ = name.partition("[")
        alike = (
            [own for own in spellings(self._agents, self._goods) if own.startswith(kind + bracket)] if bracket else []
        )
        return suggestion(name, alike, "it has") if alike else f"its names are {self._known}"

    def _resolved(self, node: tree.N) -> tree.N:
        return tree.substituted(node, {tree.Variable(name): self._meaning(name) for name in sorted(tree.names(node))})

    def condition(self, given: object, where: str) -> tree.Condition:
        """From one text, or from a list of them, which must all hold."""
        with within(where):
            parts = [read_condition(text, **{_PARETO: ParetoOptimal()}) for text in _texts(given)]
            return self._resolved(parts[0] if len(parts) == 1 else tree.And(tuple(parts)))

    def assumption(self, given: object) -> tree.Condition:
        return tree.ALWAYS if given is None else self.condition(given, "assuming")

    def term(self, text: object, where: str) -> tree.Term:
        with within(where):
            return self._resolved(read_term(_text(text)))

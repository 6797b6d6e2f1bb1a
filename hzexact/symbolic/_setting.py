"""What a caller says of a gadget, in hzexact's own form, and the names by which she speaks of its unknowns."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from .._errors import InputError
from .._formula import tree
from .._formula.declaration import Declaration
from .._formula.names import spellings
from .._formula.tree import Condition, Term, Variable
from .._notes import note
from .._numbers.parse import quoted
from ._input import Reader

_LIKE_AN_UNKNOWN = re.compile(r"p_\d+|x_\d+_\d+|[pxv]\[.*")


class Group(NamedTuple):
    size: Term
    utilities: Mapping[str, Term]


def read_groups(reader: Reader, agents: object, goods: Sequence[str]) -> dict[str, Group]:
    if not isinstance(agents, Mapping) or not agents:
        raise InputError('agents: give each group\'s size and utilities, as in {"A": (2, {"G1": "1/m", "G2": 1})}')
    groups = {}
    for name, group in agents.items():
        where = f"agents, {quoted(str(name))}"
        if not (isinstance(name, str) and isinstance(group, tuple | list) and len(group) == 2):
            raise InputError(f"{where}: give a name in quotes, and for it a pair (size, utilities)")
        groups[name] = Group(reader.rational_function(group[0], where), reader.by_good(group[1], where))
        if unknown := [good for good in groups[name].utilities if good not in goods]:
            raise InputError(f"{where}: there is no good {quoted(unknown[0])}; add it to goods or to outside_goods")
    return groups


class Unknowns:
    """A gadget's prices p_j and totals x_i_j.

    An outside good's p_j, p[good], x[group, good] and v[group] stand for formulas in those.
    """

    def __init__(self, groups: Mapping[str, Group], own_goods: Sequence[str], outside: Mapping[str, Term]) -> None:
        self.prices = {good: Variable(f"p_{j}") for j, good in enumerate(own_goods, 1)}
        self.shares: dict[str, dict[str, Variable]] = {group: {} for group in groups}
        priced = {**self.prices, **outside}
        numbered: dict[str, Term] = {}
        for j, (good, price) in enumerate(priced.items(), 1):
            numbered[f"p_{j}"] = price
            for i, group in enumerate(groups, 1):
                numbered[f"x_{i}_{j}"] = self.shares[group][good] = Variable(f"x_{i}_{j}")
        self.values = self._values(groups)
        known = numbered | self.values
        spelled = spellings(list(groups), list(priced))
        named = {name: known[own] for name, own in spelled.items()}
        self.meanings: dict[Term, Term] = {Variable(name): term for name, term in (numbered | named).items()}

    def _values(self, groups: Mapping[str, Group]) -> dict[str, Term]:
        """Each v_i, and the welfare of the gadget's own groups."""
        values, worths = {}, []
        for i, (name, group) in enumerate(groups.items(), 1):
            parts = [tree.Product((u, self.shares[name][good])) for good, u in group.utilities.items()]
            worths.append(tree.Sum((tree.NOUGHT, *parts)))
            values[f"v_{i}"] = tree.Product((worths[-1], tree.Power(group.size, Fraction(-1))))
        return values | {"welfare": tree.Sum((tree.NOUGHT, *worths))}

    def note_own(self, symbols: Set[str], where: str) -> None:
        """Of the symbols that a condition brings in, those that could have been meant as values."""
        for name in sorted(symbols & self.values.keys()):
            note(f"{where}: {name} is taken for a symbol of your own; write v[group] for the value of one agent")

    def variables(self) -> list[Variable]:
        return [*self.prices.values(), *(share for row in self.shares.values() for share in row.values())]

    def refuse_in(self, data: Sequence[Term]) -> None:
        """The data may not use these names, but an outside good's price may be called by its own."""
        own = self.variables()
        for variable in map(Variable, sorted(tree.names(*data))):
            if variable in own or self.meanings.get(variable, variable) != variable:
                raise InputError(
                    f"{variable.name} stands for one of the gadget's prices, totals or values; rename your symbol"
                )

    def resolved(self, node: tree.N, reader: Reader, parameters: set[str]) -> tree.N:
        """With what each name stands for. Only one of the `parameters` may look like an unknown and be none."""
        for name in sorted(tree.names(node)):
            meaning = self.meanings.get(Variable(name))
            if meaning is None and name not in parameters and _LIKE_AN_UNKNOWN.fullmatch(name):
                raise InputError(f"the gadget has no price, total or value {name}; correct it, or rename your symbol")
            if meaning not in (None, Variable(name)) and reader.declared.get(name, Declaration()) != Declaration():
                raise InputError(
                    f"{name} is another name for a price, a total or a value; use a symbol without declarations"
                )
        return tree.substituted(node, self.meanings)


@dataclass(frozen=True)
class Setting:
    groups: Mapping[str, Group]
    supplies: Mapping[str, Term]
    outside_prices: Mapping[str, Term]
    outside_demand: Mapping[str, Term]
    given: Sequence[Condition]
    declared: Mapping[str, Declaration]
    unknowns: Unknowns
    leftovers: bool
    cheapest: bool


def data_of(groups: Mapping[str, Group], *by_good: Mapping[str, Term]) -> list[Term]:
    data = [term for terms in by_good for term in terms.values()]
    for group in groups.values():
        data += [group.size, *group.utilities.values()]
    return data

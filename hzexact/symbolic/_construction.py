"""A family of markets, each made of copies of a few gadgets. This file reads and checks its description."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache

from .._arguments import check_keys
from .._core.market import Market
from .._errors import InputError
from .._formula import tree
from .._formula.declaration import Declaration
from .._formula.show import show
from .._formula.tree import Comparison, Condition, Term, Variable
from .._notes import within
from .._numbers import NumberLike, rational
from .._numbers.floats import FloatMode, takes_floats
from .._numbers.parse import quoted
from .._work.runner import Run
from ._copies import LEVEL, Assembly, End, Gadget, Group, Values, fewest_copies, read_copies, require, whole
from ._entail import conjuncts, counterexample
from ._input import ByGood, Conditions, Expression, Reader
from ._question import Question, vacuous
from ._solved import is_solution

ONE = tree.Number(Fraction(1))
MARKET_SYMBOLS = frozenset({"n", "eps", "prices", "waste"})
_RESERVED = ("any", "member", "S", "rest", "worthless", "free", "favourite", "others", "strangers")
_NAME = re.compile(r"\w+(\[[^\[\]]*\])?")
_REMEMBERED = 4096  # texts


def _undeclared(reader: Reader) -> None:
    """A declaration would be an assumption that no lemma states."""
    for name, declaration in reader.declared.items():
        if declaration != Declaration():
            raise InputError(f"{name} has a declaration; use a plain symbol, and state what is assumed of it")


@lru_cache(maxsize=_REMEMBERED)
def _from_text(text: str, where: str) -> tuple[Condition, ...]:
    return tuple(Reader().conditions(text, where))


def read_conditions(given: object, where: str) -> tuple[Condition, ...]:
    if isinstance(given, str):
        return _from_text(given, where)
    if isinstance(given, list | tuple) and not any(map(is_solution, given)):
        return tuple(condition for item in given for condition in read_conditions(item, where))
    reader = Reader()
    conditions = reader.conditions(given, where)
    _undeclared(reader)
    return tuple(conditions)


def read_term(given: object, where: str) -> Term:
    reader = Reader()
    term = reader.term(given, where)
    _undeclared(reader)
    return term


def spelled(name: object) -> str:
    """The name of a group or a gadget, as it stands between the brackets of a symbol."""
    if not (isinstance(name, str) and _NAME.fullmatch(name)):
        raise InputError(f'{name!r} cannot name a group or a gadget; write a name such as "A", "G_1" or "G[v,1]"')
    return ", ".join(part.strip() for part in name.split(","))


@dataclass(frozen=True)
class GadgetTable:
    """The sizes and utilities of one kind of gadget, for a `Construction`.

    Args:
        agents: For each group, (size, utilities). A listed utility is above 0 and at most 1, and any other good is
            worth 0. With (size, utilities, levels) there is one such group for each level l = 1, ..., levels.
        goods: The supply of each of the gadget's own groups of goods.
        ends: The other gadgets that each copy is attached to, and whose goods its agents may value. With
            {"out": ("v", "u")} it has one end at a copy of the gadget "v", whose good "G[v]" it calls "G[u]". There,
            degree[out] counts the copies that are attached in this way. The ends of a copy all differ.
        assuming: Conditions on the degrees, which each copy meets.

    Example:
        >>> from hzexact.symbolic import GadgetTable
        >>> GadgetTable(agents={"A": ("2*k", {"G": 1})}, goods={"G": "k"}).goods
        {'G': 'k'}
    """

    agents: Mapping[str, tuple[Expression, ByGood] | tuple[Expression, ByGood, Expression]]
    goods: Mapping[str, Expression]
    ends: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    assuming: Conditions = ()


def _mapping(given: object, where: str) -> Mapping[str, object]:
    if not isinstance(given, Mapping):
        raise InputError(f"{where}: expected a dictionary")
    _distinct([spelled(name) for name in given])
    return {spelled(name): value for name, value in given.items()}


def _distinct(names: Sequence[str]) -> None:
    for name, count in Counter([*_RESERVED, *names]).items():
        if count > 1:
            raise InputError(f"the name {quoted(name)} is taken; give each group, gadget and end a name of its own")


def _terms(given: object, where: str) -> dict[str, Term]:
    return {name: read_term(value, f"{where}, {name}") for name, value in _mapping(given, where).items()}


def _group(given: object, where: str) -> Group:
    if not (isinstance(given, tuple | list) and len(given) in (2, 3)):
        raise InputError(f"{where}: give (size, utilities), or (size, utilities, levels)")
    size, utilities, *levels = given
    return Group(read_term(size, where), _terms(utilities, where), read_term(levels[0], where) if levels else None)


def _end(given: object, tables: Mapping[str, GadgetTable], where: str) -> End:
    match given:
        case (str(gadget), str(alias)) if gadget in tables and not tables[gadget].ends and alias.isidentifier():
            goods = _mapping(tables[gadget].goods, "goods")
            index = re.compile(rf"(?<!\w){re.escape(gadget)}(?!\w)")
            return End(gadget, alias, {good: index.sub(alias, good) for good in goods})
    raise InputError(f"{where}: give a gadget that has no ends of its own, and a letter for its copy")


def _gadget(table: GadgetTable, tables: Mapping[str, GadgetTable]) -> Gadget:
    groups = {name: _group(group, f"agents, {name}") for name, group in _mapping(table.agents, "agents").items()}
    ends = {name: _end(end, tables, f"ends, {name}") for name, end in _mapping(table.ends, "ends").items()}
    if not groups:
        raise InputError("agents: a gadget needs at least one group")
    return Gadget(groups, _terms(table.goods, "goods"), ends, read_conditions(table.assuming, "assuming"))


class Construction:
    """All the markets that consist of copies of some gadgets, one or more in all, and of some other agents.

    Such a market may have further goods, which no agent of a gadget values. Its sizes and supplies are whole.

    Args:
        gadgets: A GadgetTable for each kind of gadget, by name.
        assuming: Conditions on the parameters, such as "m >= 2".
        others: How many agents belong to no gadget. They may have any utilities from 0 to 1.
        floats: How floats that look rounded are read, as in `hzexact.exact`.
        time_limit: Seconds for checking that the tables make a market, after which it raises NotSettled.

    Example:
        >>> from hzexact.symbolic import Construction, GadgetTable
        >>> Construction({"g": GadgetTable({"A": ("2*k", {"G": 1})}, {"G": "k"})}, "k >= 1", others=3)
        <Construction of g, assuming k >= 1>
    """

    @takes_floats
    def __init__(
        self,
        gadgets: Mapping[str, GadgetTable],
        assuming: Conditions = (),
        *,
        others: Expression = 0,
        floats: FloatMode | None = None,
        time_limit: float | None = None,
    ) -> None:
        if not all(isinstance(table, GadgetTable) for table in _mapping(gadgets, "gadgets").values()):
            raise InputError("gadgets: give a GadgetTable for each name")
        if not all(name.isidentifier() for name in gadgets):
            raise InputError('gadgets: name each by a word or a letter, such as "v"')
        self._gadgets = {name: _gadget(table, gadgets) for name, table in gadgets.items()}
        self._assuming = read_conditions(assuming, "assuming")
        self._others = read_term(others, "others")
        self._parameters = self._plain(*self._assuming, self._others)
        self._parameters = Run.of(time_limit).call(self._checked)

    def _checked(self) -> frozenset[str]:
        """All the parameters, once the tables are seen to make a market."""
        if Question(self._assuming, {}).example() is None:
            raise vacuous()
        self._require(Comparison(self._others, ">=", tree.NOUGHT), [], "others")
        names = list(self._gadgets)
        for gadget in self._gadgets.values():
            names += [*gadget.groups, *gadget.supplies, *gadget.ends]
        _distinct(names)
        for name, gadget in self._gadgets.items():
            foreign = {good for end in gadget.ends.values() for good in end.goods}
            _distinct([*(own for own in names if own not in foreign), *gadget.foreign_goods()])
            self._check(name, gadget)
        return self._parameters

    def __repr__(self) -> str:
        return f"<Construction of {', '.join(self._gadgets)}, assuming {show(tree.And(self._assuming))}>"

    @takes_floats
    def at(
        self,
        values: Mapping[str, NumberLike] | None = None,
        *,
        copies: Mapping[str, int | Sequence[Mapping[str, int]]] | None = None,
        others: Mapping[str, NumberLike] | Sequence[Mapping[str, NumberLike]] | None = None,
        floats: FloatMode | None = None,
    ) -> Market:
        """One market of the family, on which a formula or a lemma can be tried with `hzexact.solve`.

        Args:
            values: A rational for each parameter, by name or by sympy symbol. They must meet the assumptions.
            copies: For each gadget, how many copies there are. For one with ends, a list that says for each copy
                where they are: {"v": 2, "e": [{"out": 1, "in": 2}]}. By default there is one copy of each gadget,
                and as many more as the ends need.
            others: The other agents' utilities by good: one dictionary for all, or a list with one for each agent.
                By default they value nothing.
            floats: How floats that look rounded are read, as in `hzexact.exact`.

        Returns:
            A Market with the gadgets' names, as in "G", "G #2" in a second copy, and "A level 3". A last good, "rest",
            makes up the total supply.

        Example:
            >>> from hzexact.symbolic import Construction, GadgetTable
            >>> market = Construction({"g": GadgetTable({"A": ("2*k", {"G": 1})}, {"G": "k"})}, "k >= 1").at({"k": 3})
            >>> print(*market.goods, *market.supplies)
            G rest 3 3
        """
        with within("values"):
            point = self._point({} if values is None else values)
        require(self._assuming, point, "values")
        with within("copies"):
            chosen = fewest_copies(self._gadgets) if copies is None else read_copies(self._gadgets, copies)
        count = whole(self._others, point, "the number of other agents")
        return Assembly(self._gadgets, chosen, point).market(count, others)

    def _point(self, values: object) -> Values:
        if not isinstance(values, Mapping):
            raise InputError('give a dictionary, such as {"k": 3}')
        by_name = {str(name): value for name, value in values.items()}
        if len(by_name) < len(values):
            raise InputError("a parameter is given twice")
        check_keys(by_name, "it", sorted(self._parameters))
        return {Variable(name): tree.Number(rational(value)) for name, value in by_name.items()}

    @staticmethod
    def _plain(*data: tree.Node, but: Sequence[str] = ()) -> frozenset[str]:
        """The parameters. The data cannot speak of an equilibrium."""
        names = tree.names(*data).difference(but)
        for name in sorted(names):
            if name in MARKET_SYMBOLS or name == LEVEL.name or not name.isidentifier():
                raise InputError(f"{name} has a meaning of its own, and cannot stand here in a construction; rename it")
            if read_term(name, "a parameter") != Variable(name):  # the facts are written as text
                raise InputError(f"{name} would be read as something else in text; rename it")
        return frozenset(names)

    def _require(self, claim: Condition, given: Sequence[Condition], what: str) -> None:
        known = tuple(conjuncts(*self._assuming, *given))
        if counterexample(claim, known, frozenset(), self._parameters) is not None:
            raise InputError(f"{what}: {show(claim)} does not follow from the assumptions; add what it needs")

    def _check(self, name: str, gadget: Gadget) -> None:
        ends = [link for own in self._gadgets.values() for link, end in own.ends.items() if end.gadget == name]
        degrees = [f"degree[{link}]" for link in ends]
        self._parameters |= self._plain(*gadget.supplies.values(), *gadget.assuming, but=degrees)
        known = [*(Comparison(Variable(degree), ">=", tree.NOUGHT) for degree in degrees), *gadget.assuming]
        if Question([*self._assuming, *known], {}).example() is None:
            raise vacuous()
        for good, supply in gadget.supplies.items():
            self._require(Comparison(supply, ">=", ONE), known, f"the supply of {good}")
        for agents, group in gadget.groups.items():
            levels = group.levels or ONE
            self._parameters |= self._plain(group.size, levels)
            self._parameters |= self._plain(*group.utilities.values(), but=[LEVEL.name] if group.levels else [])
            for count in group.size, levels:
                self._require(Comparison(count, ">=", ONE), known, f"the size of {agents}")
            at_a_level = [*known, Comparison(LEVEL, ">=", ONE), Comparison(LEVEL, "<=", levels)]
            for good, utility in group.utilities.items():
                if good not in (*gadget.supplies, *gadget.foreign_goods()):
                    raise InputError(f"agents, {agents}: there is no good {quoted(good)} in the gadget or at its ends")
                in_range = tree.And((Comparison(tree.NOUGHT, "<", utility), Comparison(utility, "<=", ONE)))
                self._require(in_range, at_a_level, f"the utility of {good} to {agents}")

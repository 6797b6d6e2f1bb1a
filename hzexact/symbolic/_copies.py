"""A construction's gadgets as they were read, and the market that some copies of them make at given values."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from .._arguments import as_whole, check_keys
from .._core.market import Market
from .._errors import InputError
from .._formula import tree
from .._formula.show import show
from .._formula.tree import Comparison, Condition, Number, Term, Variable
from .._limits import allow_entries
from .._notes import within
from .._numbers import rational
from ._output import Writer
from ._question import Question

LEVEL = Variable("l")

Values: TypeAlias = Mapping[Term, Term]
Attachment: TypeAlias = Mapping[str, int]
"""For each end of one copy, the copy that it is at, counted from 1."""


class Group(NamedTuple):
    size: Term
    utilities: Mapping[str, Term]
    levels: Term | None


class End(NamedTuple):
    """`goods` maps that gadget's names for its goods to those that the attached one uses."""

    gadget: str
    alias: str
    goods: Mapping[str, str]


class Gadget(NamedTuple):
    groups: Mapping[str, Group]
    supplies: Mapping[str, Term]
    ends: Mapping[str, End]
    assuming: tuple[Condition, ...]

    def foreign_goods(self) -> list[str]:
        return [good for end in self.ends.values() for good in end.goods.values()]


class Row(NamedTuple):
    name: str
    size: int
    utilities: Mapping[str, Fraction]


def _value(term: Term, values: Values) -> Fraction:
    with within(show(term)):
        return rational(Writer({}, {}).stated([tree.substituted(term, values)])[0].doit())


def whole(term: Term, values: Values, what: str) -> int:
    value = _value(term, values)
    if value.denominator != 1:
        raise InputError(f"{what} is {value} at these values, and must be whole")
    return int(value)


def require(conditions: Sequence[Condition], values: Values, where: str) -> None:
    equations = [Comparison(name, "=", value) for name, value in values.items()]
    for condition in conditions:
        if Question([condition, *equations], {}).example() is None:
            raise InputError(f"{where}: the construction assumes that {show(condition)}")


def fewest_copies(gadgets: Mapping[str, Gadget]) -> dict[str, list[Attachment]]:
    """One copy of each gadget, and more where the ends of a copy must differ."""
    copies: dict[str, list[Attachment]] = {name: [{}] for name in gadgets}
    for name, gadget in gadgets.items():
        used: Counter[str] = Counter()
        attachment = {}
        for link, end in gadget.ends.items():
            used[end.gadget] += 1
            attachment[link] = used[end.gadget]
            if len(copies[end.gadget]) < used[end.gadget]:
                copies[end.gadget].append({})
        copies[name][0] = attachment
    return copies


def read_copies(gadgets: Mapping[str, Gadget], given: object) -> dict[str, list[Attachment]]:
    """A number of copies for each gadget, or for one with ends, a list of their attachments."""
    check_keys(given, "it", list(gadgets))
    assert isinstance(given, dict)
    counts = {name: as_whole(given[name], name, least=0) for name, gadget in gadgets.items() if not gadget.ends}
    allow_entries(sum(counts.values()), sum(counts.values()))
    copies: dict[str, list[Attachment]] = {}
    for name, gadget in gadgets.items():
        if not gadget.ends:
            copies[name] = [{}] * counts[name]
        elif isinstance(given[name], list | tuple):
            copies[name] = [_attachment(own, name, gadget, counts) for own in given[name]]
        else:
            raise InputError(f"{name} has ends; give a list of its copies, each a dictionary of where its ends are")
    if not any(copies.values()):
        raise InputError("give at least one copy")
    return copies


def _attachment(given: object, name: str, gadget: Gadget, counts: Mapping[str, int]) -> Attachment:
    check_keys(given, f"a copy of {name}", list(gadget.ends))
    assert isinstance(given, dict)
    places = {link: as_whole(given[link], link, least=1) for link in gadget.ends}
    for link, end in gadget.ends.items():
        if places[link] > counts[end.gadget]:
            raise InputError(f"{link}: there is no copy {places[link]} of {end.gadget}")
    if len({(end.gadget, places[link]) for link, end in gadget.ends.items()}) < len(places):
        raise InputError(f"the ends of a copy of {name} must all differ")
    return places


class Assembly:
    """The copies, each with its own degrees. Where a gadget has several, the second calls its good G "G #2"."""

    def __init__(self, gadgets: Mapping[str, Gadget], copies: Mapping[str, list[Attachment]], values: Values) -> None:
        self._gadgets, self._copies, self._values = gadgets, copies, values
        self.supplies: dict[str, int] = {}
        self.rows: list[Row] = []
        every = [(name, number) for name in gadgets for number in range(1, len(copies[name]) + 1)]
        for name, number in every:
            self._add_goods(name, number)
        for name, number in every:
            self._add_groups(name, number)

    def _named(self, own: str, gadget: str, number: int) -> str:
        return own if len(self._copies[gadget]) == 1 else f"{own} #{number}"

    def _degrees(self, name: str, number: int) -> Iterator[tuple[Term, Term]]:
        for other, gadget in self._gadgets.items():
            for link, end in gadget.ends.items():
                if end.gadget == name:
                    degree = sum(attachment[link] == number for attachment in self._copies[other])
                    yield Variable(f"degree[{link}]"), Number(Fraction(degree))

    def _add_goods(self, name: str, number: int) -> None:
        gadget, values = self._gadgets[name], {**self._values, **dict(self._degrees(name, number))}
        require(gadget.assuming, values, f"copy {number} of {name}")
        for good, supply in gadget.supplies.items():
            self.supplies[self._named(good, name, number)] = whole(supply, values, f"the supply of {good}")

    def _add_groups(self, name: str, number: int) -> None:
        gadget, attachment = self._gadgets[name], self._copies[name][number - 1]
        goods = {good: self._named(good, name, number) for good in gadget.supplies}
        for link, end in gadget.ends.items():
            goods |= {alias: self._named(good, end.gadget, attachment[link]) for good, alias in end.goods.items()}
        for agents, group in gadget.groups.items():
            size = whole(group.size, self._values, f"the size of {agents}")
            levels = whole(group.levels, self._values, f"the number of levels of {agents}") if group.levels else 1
            allow_entries(len(self.rows) + levels, len(self.supplies))
            for level in range(1, levels + 1):
                values = {**self._values, LEVEL: Number(Fraction(level))}
                utilities = {goods[good]: _value(utility, values) for good, utility in group.utilities.items()}
                ending = f" level {level}" if group.levels else ""
                self.rows.append(Row(self._named(agents, name, number) + ending, size, utilities))

    def market(self, others: int, utilities: object) -> Market:
        """With so many other agents, and with the good "rest" if the agents outnumber the gadgets' goods."""
        rows, supplies = list(self.rows), dict(self.supplies)
        agents, goods = others + sum(row.size for row in rows), sum(supplies.values())
        if goods > agents:
            raise InputError(f"there is no such market: it would have {goods} goods for {agents} agents")
        if goods < agents:
            supplies["rest"] = agents - goods
        with within("others"):
            rows += _other_rows(others, utilities, list(supplies))
        table = [[row.utilities.get(good, 0) for good in supplies] for row in rows]
        return Market(table, [row.size for row in rows], supplies.values(), [row.name for row in rows], list(supplies))


def _other_rows(count: int, given: object, goods: Sequence[str]) -> list[Row]:
    if not isinstance(given, list | tuple):
        utilities = _other_utilities({} if given is None else given, goods)
        return [Row("others", count, utilities)] if count else []
    if len(given) != count:
        raise InputError(f"found {len(given)} agents; at these values there are {count}")
    return [Row(f"others #{k}", 1, _other_utilities(own, goods)) for k, own in enumerate(given, 1)]


def _other_utilities(given: object, goods: Sequence[str]) -> dict[str, Fraction]:
    if not isinstance(given, dict):
        raise InputError(f'give utilities by good, as in {{"{goods[0]}": 1}}, or a list of those')
    check_keys(given, "the utilities", (), goods)
    utilities = {good: rational(utility) for good, utility in given.items()}
    if not all(0 <= utility <= 1 for utility in utilities.values()):
        raise InputError("utilities are from 0 to 1")
    return utilities

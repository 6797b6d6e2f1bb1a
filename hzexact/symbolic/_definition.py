"""What Definition 2.3 says, in symbols, of one copy of a gadget in an ε-equilibrium with normalized prices.

This file and the rules of _argument.py are all that an argument trusts, besides the decision of its steps.
docs/prove-a-lemma.md gives the meaning of each symbol and the proof of each fact.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from .._formula import tree
from .._formula.show import bracketed
from .._formula.tree import Condition, Term, Variable
from ._construction import MARKET_SYMBOLS, ONE, Construction, read_conditions, read_term
from ._copies import LEVEL, Gadget, Group

ANY, MEMBER, SET = "any", "member", "S"
_OF_A_BUNDLE = ("x", "cost", "worth")  # the quantities in which identical agents may differ


class Quantity(NamedTuple):
    kind: str
    of: tuple[str, ...]

    @property
    def name(self) -> str:
        return f"{self.kind}[{', '.join(self.of)}]"


class Range(NamedTuple):
    """What a sum runs over. `varying` are the symbols that differ within it, and `sums` what some of them add up to."""

    size: Term
    varying: frozenset[str]
    sums: Mapping[Term, Term]


def _sum(terms: Iterable[str]) -> str:
    return " + ".join(terms) or "0"


class Definition:
    """The symbols and facts of a copy of the gadget `name`. With None, those of the market as a whole."""

    def __init__(self, market: Construction, name: str | None) -> None:
        self.market, self.name = market, name
        self.gadgets, self.parameters = market._gadgets, market._parameters
        self.gadget = Gadget({}, {}, {}, ()) if name is None else self.gadgets[name]
        self.assumptions: tuple[Condition, ...] = (*market._assuming, *self.gadget.assuming)
        self.assumptions += read_conditions("n >= 1", "n")
        self.links = {
            link: other for other, own in self.gadgets.items() for link, end in own.ends.items() if end.gadget == name
        }
        self.quantities: dict[str, Quantity] = {}
        self.facts: dict[tuple[str, ...], str] = {}
        self.ranges: dict[str, Range] = {}
        self.sets: dict[str, list[str]] = {}  # of each agent, the sets of goods that have symbols

        others = bracketed(market._others)
        self._agent(ANY, [SET])
        self._range(ANY, "n", {"cost[any]": "prices"})  # every good is sold
        if self.gadgets:
            self._agent(MEMBER, [])
            self._range(MEMBER, f"n - {others}", {"cost[member, worthless]": "waste"})
        if name is not None:
            self._copy(name, others)
        self.nonnegative = MARKET_SYMBOLS | {own.name for own in self.quantities.values() if own.kind != "mu"}

    def _symbol(self, kind: str, *of: str) -> str:
        quantity = Quantity(kind, of)
        self.quantities[quantity.name] = quantity
        return quantity.name

    def _range(self, agent: str, count: str, sums: Mapping[str, str], identical: bool = False) -> None:
        own = [
            quantity for quantity in self.quantities.values() if quantity.of[0] == agent and quantity.kind != "total"
        ]
        varying = frozenset(quantity.name for quantity in own if quantity.kind in _OF_A_BUNDLE or not identical)
        totals: dict[Term, Term] = {Variable(term): Variable(total) for term, total in sums.items()}
        self.ranges[agent] = Range(read_term(count, "count"), varying, totals)

    def _agent(self, a: str, sets: list[str]) -> None:
        """One agent, whatever her utilities."""
        alpha, mu, value, top = (self._symbol(kind, a) for kind in ("alpha", "mu", "value", "top"))
        cost, worth = self._symbol("cost", a), self._symbol("worth", a)
        favourite = self._symbol("p", a, "favourite")
        self.facts["budget", a] = f"{cost} <= 1 + eps"
        self.facts["optimality", a] = f"{worth} >= {value} - eps"
        self.facts["duality", a] = f"{value} = {alpha} + {mu}"
        self.facts["top", a] = f"{value} <= {top} <= 1"
        self.facts["favourite", a] = f"{favourite} <= prices and {alpha}*{favourite} + {mu} >= {top}"
        self.facts["free", a] = f"{mu} >= {self._symbol('u', a, 'free')}"
        self.sets[a] = [*sets, "worthless"]
        for goods in self.sets[a]:
            x, paid, got, gap = (self._symbol(kind, a, goods) for kind in ("x", "cost", "worth", "gap"))
            self.facts["part", a, goods] = f"{x} <= 1 and {paid} <= {cost} and {paid} <= prices*{x}"
            self.facts["shortfall", a, goods] = (
                f"{got} + {gap}*{x} <= {alpha}*{paid} + {mu}*{x} "
                f"and {worth} - {got} <= {alpha}*({cost} - {paid}) + {mu}*(1 - {x})"
            )
        self.facts["worthless", a] = f"worth[{a}, worthless] = 0"

    def _group(self, a: str, group: Group) -> None:
        """One agent of a group, who values nothing in the `rest` of the market."""
        goods = list(dict.fromkeys([*group.utilities, *self.gadget.supplies]))
        self._agent(a, [*goods, "rest"])
        utilities = dict(group.utilities)
        if group.levels:
            level = Variable(self._symbol("level", a))
            utilities = {good: tree.substituted(utility, {LEVEL: level}) for good, utility in utilities.items()}
            self.facts["level", a] = f"1 <= {level.name} <= {bracketed(group.levels)}"
        u = {good: bracketed(utility) for good, utility in utilities.items()}
        x = {good: f"x[{a}, {good}]" for good in [*goods, "rest"]}
        spent = _sum(f"p[{good}]*{x[good]}" for good in goods)
        lost = _sum(f"gap[{a}, {good}]*{x[good]}" for good in goods)

        self.facts["bundle", a] = f"{_sum(x.values())} = 1"
        self.facts["budget", a] = f"{spent} <= {self.facts['budget', a]}"
        self.facts["optimality", a] += f" and worth[{a}] = {_sum(f'{u[good]}*{x[good]}' for good in u)}"
        self.facts["shortfall", a] = f"{lost} + mu[{a}]*{x['rest']} + alpha[{a}]*(1 - ({spent})) <= eps"
        self.facts["utilities", a] = f"top[{a}] = max({', '.join(['0', *u.values()])})"
        for good in goods:
            utility = u.get(good, "0")
            self.facts["gap", a, good] = f"gap[{a}, {good}] = alpha[{a}]*p[{good}] + mu[{a}] - {utility}"
            self.facts["favourite", a, good] = f"top[{a}] = {utility} implies p[{a}, favourite] <= p[{good}]"
        self.facts["gap", a, "rest"] = f"gap[{a}, rest] >= mu[{a}]"
        totals = {share: self._symbol("total", a, good) for good, share in x.items()}
        self._range(a, self._count(group), totals, identical=group.levels is None)

    @staticmethod
    def _count(group: Group) -> str:
        return bracketed(tree.Product((group.size, group.levels or ONE)))

    def _copy(self, name: str, others: str) -> None:
        """One copy of a gadget, and those who buy its goods."""
        gadget = self.gadget
        for good in (*gadget.supplies, *gadget.foreign_goods()):
            self._symbol("p", good)
        for a, group in gadget.groups.items():
            self._group(a, group)
        near = [gadget, *(self.gadgets[end.gadget] for end in gadget.ends.values())]
        self.facts["size",] = f"n >= {_sum(self._count(group) for own in near for group in own.groups.values())}"
        for link in self.links:
            degree = self._symbol("degree", link)
            self.facts["degree", link] = f"{degree} = 0 or {degree} >= 1"

        for good, supply in gadget.supplies.items():
            buyers = [*gadget.groups, *self.links, "others", "strangers"]
            sold = _sum(self._symbol("total", buyer, good) for buyer in buyers)
            self.facts["clearing", good] = f"{sold} = {bracketed(supply)}"
        for good in gadget.foreign_goods():
            wanted = _sum(f"total[{a}, {good}]" for a, group in gadget.groups.items() if good in group.utilities)
            self.facts["total", good] = f"{self._symbol('total', name, good)} = {wanted}"

        taken = _sum(f"total[others, {good}]" for good in gadget.supplies)
        paid = _sum(f"p[{good}]*total[others, {good}]" for good in gadget.supplies)
        wasted = _sum(f"p[{good}]*total[strangers, {good}]" for good in gadget.supplies)
        self.facts["others",] = f"{taken} <= {others} and {paid} <= {others}*(1 + eps)"
        self.facts["strangers",] = f"{wasted} <= waste"

    def attached(self, link: str) -> tuple[Definition, Range]:
        """Of the copies that have the end `link` at this one."""
        there = Definition(self.market, self.links[link])
        goods = there.gadget.ends[link].goods
        sums: dict[Term, Term] = {
            Variable(f"total[{there.name}, {theirs}]"): Variable(f"total[{link}, {ours}]")
            for ours, theirs in goods.items()
        }
        return there, Range(Variable(f"degree[{link}]"), frozenset(there.quantities), sums)

"""The meaning of an argument's symbols in one equilibrium of one market, computed as the manual defines them."""

import operator
import random
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from math import prod

import hzexact
from hzexact._formula import tree
from hzexact._formula.text import read_condition, read_term

from ..soundness.terms import RELATIONS

_condition = cache(read_condition)


def evaluate(node, value):
    """`value` gives that of a name. A term is None where it divides by zero."""
    if isinstance(node, tree.Number):
        return node.value
    if isinstance(node, tree.Variable):
        return value(node.name)
    parts = [evaluate(child, value) for child in tree.children(node)]
    if any(part is None for part in parts):
        return False if isinstance(node, tree.Comparison) else None
    match node:
        case tree.Comparison(_, relation):
            return RELATIONS[relation](*parts)
        case tree.Power(_, exponent):
            return None if exponent < 0 and parts[0] == 0 else (parts[0] * Fraction(1)) ** int(exponent)
        case tree.Implies():
            return parts[1] or not parts[0]
        case tree.Not():
            return not parts[0]
    kinds = {tree.Sum: sum, tree.Product: prod, tree.Min: min, tree.Max: max, tree.And: all, tree.Or: any}
    return kinds[type(node)](parts)


def _arguments(text):
    """Split at the commas outside brackets. Names lose their spaces."""
    parts, depth = [""], 0
    for letter in text:
        depth += (letter in "[(") - (letter in "])")
        if letter == "," and not depth:
            parts.append("")
        elif letter != " ":
            parts[-1] += letter
    return parts


@dataclass(eq=False)
class Copy:
    """Of a gadget. `agents` gives each group's rows with their levels, and `goods` the columns of its goods."""

    gadget: str | None
    agents: dict = field(default_factory=dict)
    goods: dict = field(default_factory=dict)
    ends: dict = field(default_factory=dict)

    def rows(self):
        return [row for rows in self.agents.values() for row in rows]


class World:
    """A verified ε-equilibrium with normalized prices, and the copies of which its market consists."""

    def __init__(self, market, prices, allocation, eps, copies=(), **parameters):
        assert min(prices) == 0 and hzexact.verify(market, prices, allocation, eps=eps)
        self.market, self.prices, self.allocation, self.copies = market, prices, allocation, list(copies)
        self.demands = hzexact.demand(market, prices)
        self.everyone, self.all_goods = range(len(market.agents)), range(len(prices))
        self.members = [row for copy in copies for row in copy.rows()]
        self.known = {name: Fraction(value) for name, value in parameters.items()}
        self.known |= {"eps": eps, "n": sum(market.demands), "prices": sum(map(operator.mul, prices, market.supplies))}
        self.known["waste"] = sum(prices[j] * allocation[i][j] for i in self.members for j in self.worthless(i))

    def worthless(self, i):
        return [j for j in self.all_goods if self.market.utilities[i][j] == 0]

    def choose(self, copy, chance, **free):
        """The values of the names, for some choice of the agents and of the set S."""
        rows = {"any": chance.choice(self.everyone), "member": chance.choice(self.members or [None])}
        rows |= {name: chance.choice(list(own)) for name, own in copy.agents.items()}
        goods = [j for j in self.all_goods if chance.random() < 0.4]
        return Values(self, copy, rows, goods, free)

    def each(self, lemma, times, seed=0, **free):
        """Choices, `times` for each copy that the lemma is about."""
        chance, gadget = random.Random(seed), lemma._about.name
        copies = [copy for copy in self.copies if copy.gadget == gadget] if gadget else [Copy(None)]
        return [self.choose(copy, chance, **free) for copy in copies for _ in range(times)]


class Values(dict):
    def __init__(self, world, copy, rows, goods, free):
        super().__init__(world.known | free)
        self.world, self.copy, self.rows, self.chosen = world, copy, rows, goods

    def holds(self, text):
        return evaluate(_condition(text), self.__getitem__)

    def broken(self, lemma):
        """The facts of its chain that are false here."""
        found = []
        for fact in lemma.chain:
            if fact.reason.startswith("let"):
                self[fact._condition.left.name] = evaluate(fact._condition.right, self.__getitem__) or 0
            if not evaluate(tree.Implies(tree.And(fact._case), fact._condition), self.__getitem__):
                found.append(fact)
        return found

    def __missing__(self, name):
        kind, _, inside = name[:-1].partition("[")
        first, *more = _arguments(inside)
        if kind == "p" and not more:
            value = min(self.world.prices[j] for j in self.copy.goods[first])
        elif kind == "degree":
            value = len(self.attached(first))
        elif kind == "sum":
            term = read_term(inside.partition(",")[2])
            value = sum(evaluate(term, Values(self.world, own, {}, [], {}).__getitem__) for own in self.attached(first))
        elif kind == "total":
            value = self.total(first, *more)
        else:
            value = self.of_an_agent(kind, first, *more)
        self[name] = value
        return value

    def attached(self, link):
        return [copy for copy in self.world.copies if copy.ends.get(link) is self.copy]

    def columns(self, row, goods):
        if goods == "rest":
            own = {j for name, columns in self.copy.goods.items() if not self.is_foreign(name) for j in columns}
            return [j for j in self.world.worthless(row) if j not in own]
        return {"S": self.chosen, "worthless": self.world.worthless(row), **self.copy.goods}[goods]

    def is_foreign(self, good):
        return any(self.copy.goods[good] in end.goods.values() for end in self.copy.ends.values())

    def total(self, who, goods):
        world = self.world
        if who in self.copy.agents:
            return sum(world.allocation[i][j] for i in self.copy.agents[who] for j in self.columns(i, goods))
        columns = self.copy.goods[goods]
        fans = {i for i in world.members if world.market.utilities[i][columns[0]]}
        if who == "others":
            rows = set(world.everyone) - set(world.members)
        elif who == "strangers":
            rows = set(world.members) - fans - set(self.copy.rows())
        else:
            copies = [self.copy] if who == self.copy.gadget else self.attached(who)
            rows = fans & {i for copy in copies for i in copy.rows()}
        return sum(world.allocation[i][j] for i in rows for j in columns)

    def of_an_agent(self, kind, agent, goods=None):
        world, i = self.world, self.rows[agent]
        utilities, prices, her = world.market.utilities[i], world.prices, world.demands[i]
        if kind in ("alpha", "mu", "value"):
            return getattr(her, kind)
        if kind == "level":
            return self.copy.agents[agent][i]
        if kind == "top":
            return max(utilities)
        if goods == "favourite":
            return min(price for price, u in zip(prices, utilities, strict=True) if u == max(utilities))
        if goods == "free":
            return utilities[list(prices).index(0)]
        columns = world.all_goods if goods is None else self.columns(i, goods)
        if kind == "gap":
            return min((her.alpha * prices[j] + her.mu - utilities[j] for j in columns), default=her.mu)
        weights = {"x": [1] * len(prices), "cost": prices, "worth": utilities}[kind]
        return sum(weights[j] * world.allocation[i][j] for j in columns) / world.market.demands[i]


def shaken(market, prices, allocation, chance, strength):
    """Prices and shares near these, and the least ε at which they are an equilibrium. Each row is one agent."""
    size = len(prices)
    order = chance.sample(range(size), size)
    moved = [price + strength * Fraction(chance.randrange(5), 4) for price in prices]
    moved[list(prices).index(0)] = Fraction(0)
    mixed = [[(1 - strength) * allocation[i][j] + strength * (order[i] == j) for j in range(size)] for i in range(size)]
    return moved, mixed, hzexact.verify(market, moved, mixed).least_eps

"""Gadgets: every way in which a sub-market can be in equilibrium inside a larger one.

Each group is in exactly one of the cases of `_support`, and a case is dropped only when its conditions are proved
to contradict each other. So the cases that remain are disjoint, and hold every equilibrium.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any

import sympy

from .._core.record import Listing
from .._errors import InputError, InternalError
from .._numbers import exact
from .._numbers.parse import quoted
from .._real import Point
from ._cases import Assumptions, essential, sample
from ._eliminate import Branch, Eliminator
from ._facts import gather
from ._input import conditions, expression, named, number
from ._logic import all_of, conjuncts, factors_of, holds, negation
from ._prove import Proof, solution, timed
from ._quotient import Quotient, variables
from ._scope import Scope
from ._submarket import Submarket
from ._support import Support


@dataclass(frozen=True)
class GadgetCase:
    """The equilibria in which each group's best goods are `supports[group]`. The allocation is in group totals.

    They are the values of `prices` and `allocation` at the points that meet `condition`. That speaks of the
    parameters and of the `unknowns`: prices and shares that vary in a family, or are roots of an equation in it.
    `example` is one such point, or None if it was not settled whether there is one.
    """

    supports: Mapping[str, tuple[str, ...]]
    prices: Mapping[str, Any]
    allocation: Mapping[str, Mapping[str, Any]]
    condition: Any
    unknowns: tuple[Any, ...]
    example: Mapping[Any, Any] | None
    _system: tuple[Any, ...] = field(repr=False, compare=False)


@dataclass(frozen=True)
class GadgetCases(Listing[GadgetCase]):
    """Under `assuming`, each equilibrium is in exactly one case. `prices` and `allocation` hold their symbols."""

    assuming: tuple[Any, ...]
    prices: Mapping[str, Any]
    allocation: Mapping[str, Mapping[str, Any]]
    cases: tuple[GadgetCase, ...]
    _symbols: tuple[Any, ...] = field(repr=False, compare=False)
    _listed = "cases"

    def _search(self, given: Sequence[Any], denied: Sequence[Any]) -> dict[Any, Any] | None:
        scope = Scope([*self._symbols, *given, *denied])
        extra = [*map(scope.formula, given), *scope.declared()]
        if denied:
            extra.append(negation(all_of(map(scope.formula, denied))))
        for case in self.cases:
            if (point := solution(scope, [*map(scope.formula, case._system), *extra])) is not None:
                return scope.values(point)
        return None

    def example(self, condition: Any = (), *, time_limit: float | None = None) -> dict[Any, Any] | None:
        """Parameters, prices and shares of an equilibrium that meets the condition; None if there is none."""
        given = conditions(condition, "condition")
        return self._search(given, ()) if time_limit is None else timed(time_limit, self._search, given, ())

    def prove(self, claim: Any, assuming: Any = (), *, time_limit: float | None = None) -> Proof:
        """Decide a claim about the symbols, prices and shares of every equilibrium that meets `assuming`."""
        claims, given = conditions(claim, "claim"), conditions(assuming, "assuming")
        if time_limit is not None:
            return timed(time_limit, self.prove, claims, given)
        if not claims:
            raise InputError("claim: the list is empty; give at least one condition to prove")
        systems = (item for case in self.cases for item in case._system)
        known = {str(s) for item in (*self._symbols, *self.assuming, *given, *systems) for s in item.free_symbols}
        if strange := sorted({str(s) for item in claims for s in item.free_symbols} - known):
            prices = ", ".join(map(str, self.prices.values()))
            raise InputError(f"claim: {strange[0]} is not a symbol of the gadget; its prices are {prices}")
        point = self._search(given, claims)
        if point is None and self._search(given, ()) is None:
            raise InputError("assuming: no equilibrium meets the assumptions, so anything would follow; weaken them")
        return Proof(tuple(claims), (*self.assuming, *given), point)


def _groups(agents: Any, goods: Sequence[str]) -> dict[str, tuple[Any, dict[str, Any]]]:
    if not isinstance(agents, Mapping) or not agents:
        raise InputError('agents: give each group\'s size and utilities, as in {"A": (2, {"G1": "1/m", "G2": 1})}')
    groups = {}
    for name, group in agents.items():
        where = f"agents, {quoted(str(name))}"
        if not (isinstance(name, str) and isinstance(group, tuple | list) and len(group) == 2):
            raise InputError(f"{where}: give a name in quotes, and for it a pair (size, utilities)")
        groups[name] = expression(group[0], where), named(group[1], where)
        if unknown := [good for good in groups[name][1] if good not in goods]:
            raise InputError(f"{where}: there is no good {quoted(unknown[0])}; add it to goods or to outside_goods")
    return groups


def gadget(
    agents: Mapping[str, tuple[Any, Any]],
    goods: Any,
    *,
    outside_goods: Mapping[str, Any] = MappingProxyType({"free": 0}),
    outside_demand: Mapping[str, Any] = MappingProxyType({}),
    assuming: Any = (),
    leftovers: bool = False,
    cheapest: bool = False,
    time_limit: float | None = None,
) -> GadgetCases:
    """The cases of a sub-market's equilibria, with the prices, the allocation and the condition of each.

    `agents` gives each group's (size, utilities), and `goods` each good's supply. The groups may also buy any
    amount of the `outside_goods`, at the prices given: by default one good, free and worthless. Agents outside
    take `outside_demand` of the gadget's goods and, with `leftovers`, whatever remains of a good of price 0.
    Prices are not normalized. The price of good j is the symbol p_j, and group i's total of it is x_i_j, counted
    from 1 with the outside goods last; `assuming` and `outside_demand` may use them.
    """
    supplies, fixed = named(goods, "goods"), named(outside_goods, "outside_goods")
    taken, given = named(outside_demand, "outside_demand"), conditions(assuming, "assuming")
    if not supplies:
        raise InputError('goods: give the supply of at least one good, as in {"G1": 1, "G2": "m"}')
    if both := [good for good in fixed if good in supplies]:
        raise InputError(f"outside_goods: {quoted(both[0])} is also one of the goods; rename one of the two")
    if unknown := [good for good in taken if good not in supplies]:
        raise InputError(f"outside_demand: {quoted(unknown[0])} is not one of the gadget's goods")
    names = [*supplies, *fixed]
    groups = _groups(agents, names)
    if time_limit is not None:
        setting = {"outside_goods": fixed, "outside_demand": taken, "assuming": given}
        return timed(time_limit, gadget, groups, supplies, leftovers=leftovers, cheapest=cheapest, **setting)
    prices = [sympy.Symbol(f"p_{j}") for j in range(1, len(supplies) + 1)]
    shares = [[sympy.Symbol(f"x_{i}_{j}") for j in range(1, len(names) + 1)] for i in range(1, len(groups) + 1)]
    unknowns = [*prices, *(share for row in shares for share in row)]
    data = [*supplies.values(), *fixed.values(), *(v for size, row in groups.values() for v in (size, *row.values()))]
    if clash := {str(symbol) for item in data for symbol in item.free_symbols} & set(map(str, unknowns)):
        raise InputError(f"{min(clash)} stands for one of the gadget's own unknowns; rename your symbol")

    scope, zero = Scope([*given, *data, *taken.values()], last=unknowns), sympy.S.Zero
    if any(not s.is_Symbol and set(map(str, s.free_symbols)) & set(map(str, unknowns)) for s in scope.symbols):
        raise InputError("assuming: a price or a total stands under a root; raise both sides to a power instead")
    assumed = Assumptions(scope, given)
    left = [assumed.read(supply, "goods", good, ">") for good, supply in supplies.items()]
    market = Submarket(
        [assumed.read(size, "agents", name, ">") for name, (size, _) in groups.items()],
        [[assumed.read(row.get(g, zero), "agents", name) for g in names] for name, (_, row) in groups.items()],
        [s - assumed.read(taken.get(g, zero), "outside_demand", g, ">=") for g, s in zip(supplies, left, strict=True)],
        [*map(scope.variable, prices), *(assumed.read(p, "outside_goods", g, ">=") for g, p in fixed.items())],
        [list(map(scope.variable, row)) for row in shares],
        leftovers,
        cheapest,
        scope.size,
    )
    eliminator = Eliminator(scope.index(prices[0]), scope.index(shares[0][0]), scope.size)
    outer = [f for f in assumed.formulas if all(factor.level < eliminator.prices for factor in factors_of(f))]
    facts = gather(outer)

    def case(chosen: list[Support], branch: Branch, point: Point | None) -> GadgetCase:
        branch = eliminator.tidy(branch, facts) if point and facts else branch
        condition = essential(branch.rest, outer, scope.size)
        if point and not (
            holds(condition, point) and all(q.at(point) == point.values[k] for k, q in branch.solved.items())
        ):
            raise InternalError("the formulas of a case do not agree with a point of it")
        radical = {}
        if root := branch.root:
            c, b, a = map(Quotient, root.coefficients)
            offset = root.side * sympy.sqrt(scope.expression(b * b - 4 * a * c, point)) / scope.expression(2 * a, point)
            radical[scope.symbols[root.variable]] = scope.expression(-b / (2 * a), point) + offset

        def value(unknown: Quotient) -> Any:
            for variable in variables(unknown.numerator) & set(branch.solved):
                unknown = branch.solved[variable]
            formula = scope.expression(unknown, point).xreplace(radical)
            return number(exact(formula)) if formula.is_number else formula

        return GadgetCase(
            {name: tuple(names[j] for j in s.goods) for name, s in zip(groups, chosen, strict=True)},
            dict(zip(supplies, map(value, market.p), strict=False)),
            {name: dict(zip(names, map(value, row), strict=True)) for name, row in zip(groups, market.x, strict=True)},
            scope.condition(condition, facts, point),
            tuple(scope.symbols[k] for k in range(eliminator.prices, scope.size) if k not in branch.solved),
            scope.values(point) if point else None,
            tuple(map(scope.condition, conjuncts(all_of(branch.system)))),
        )

    cases = []
    for chosen, system in market.systems(assumed.formulas):
        if sample(system, scope.size)[0]:
            for branch in eliminator.solve(Branch(tuple(system), tuple(system))):
                listed, point = sample(branch.system, scope.size)
                if listed:
                    cases.append(case(chosen, branch, point))
    own = [[scope.symbols[scope.index(symbol)] for symbol in row] for row in (prices, *shares)]
    allocation = {name: dict(zip(names, row, strict=True)) for name, row in zip(groups, own[1:], strict=True)}
    symbols = dict(zip(supplies, own[0], strict=True))
    return GadgetCases(tuple(assumed.stated), symbols, allocation, tuple(cases), tuple(scope.symbols))

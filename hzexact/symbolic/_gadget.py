"""Gadgets: every way in which a sub-market can be in equilibrium inside a larger one.

Each group is in exactly one of the cases of `_support`, and a case is dropped only when its conditions are proved
to contradict each other. So the cases that remain are disjoint, and hold every equilibrium.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction
from types import MappingProxyType

from .._arguments import as_flag
from .._errors import InputError, InternalError
from .._formula import tree
from .._formula.tree import NOUGHT, Condition, Power, Term
from .._numbers.floats import FloatMode, takes_floats
from .._numbers.parse import quoted
from .._numbers.quotient import Quotient
from .._real import Point
from .._work.runner import Run
from ._cases import Assumptions, essential, sample
from ._eliminate import Branch, Eliminator, Root
from ._facts import gather
from ._gadget_cases import GadgetCase, GadgetCases
from ._input import ByGood, Conditions, Expression, Reader
from ._logic import all_of, factors_of, holds
from ._polynomials import value_at
from ._scope import Scope
from ._setting import Setting, Unknowns, data_of, read_groups
from ._submarket import Submarket
from ._support import Support
from ._wording import Wording


def _submarket(setting: Setting, assumed: Assumptions) -> Submarket:
    scope, unknowns, datum = assumed.scope, setting.unknowns, assumed.datum
    goods = [*setting.supplies, *setting.outside_prices]
    supplies = {good: datum(supply, "goods", good, ">") for good, supply in setting.supplies.items()}
    sizes = [datum(group.size, "agents", name, ">") for name, group in setting.groups.items()]
    utilities = []
    for name, group in setting.groups.items():
        utilities.append([datum(group.utilities.get(good, NOUGHT), "agents", name) for good in goods])
    left = []
    for good, supply in supplies.items():
        left.append(supply - datum(setting.outside_demand.get(good, NOUGHT), "outside_demand", good, ">="))
    prices = [scope.variable(price) for price in unknowns.prices.values()]
    prices += [datum(price, "outside_goods", good, ">=") for good, price in setting.outside_prices.items()]
    shares = [list(map(scope.variable, row.values())) for row in unknowns.shares.values()]
    return Submarket(sizes, utilities, left, prices, shares, setting.leftovers, setting.cheapest, scope.size)


class _Derivation:
    """Its cases still hold hzexact's own form in place of sympy's."""

    def __init__(self, setting: Setting) -> None:
        self.setting = setting
        unknowns = setting.unknowns.variables()
        data = data_of(setting.groups, setting.supplies, setting.outside_prices)
        self.scope = scope = Scope(
            [*setting.given, *data, *setting.outside_demand.values()], setting.declared, last=unknowns
        )
        roots = [term for term in scope.terms if isinstance(term, tree.RootOrZero)]
        if tree.names(*roots) & tree.names(*unknowns):
            raise InputError("assuming: a price or a total stands under a root; raise both sides to a power instead")
        self.assumed = Assumptions(scope, setting.given)
        self.market = _submarket(setting, self.assumed)
        first_price = scope.index[unknowns[0]]
        self.eliminator = Eliminator(first_price, first_price + len(setting.supplies), scope.size)
        self.on_parameters = [
            formula for formula in self.assumed.formulas if all(f.level < first_price for f in factors_of(formula))
        ]
        self.facts = gather(self.on_parameters)
        self.wording = Wording(scope, self.on_parameters)

    def cases(self) -> Iterator[GadgetCase]:
        for chosen, system in self.market.systems(self.assumed.formulas):
            if not sample(self.scope, system).listed:
                continue
            for branch in self.eliminator.solve(Branch(tuple(system), tuple(system))):
                listed, point = sample(self.scope, branch.system)
                if listed:
                    yield self._case(chosen, branch, point)

    def _quadratic_formula(self, root: Root, point: Point | None) -> Term:
        c, b, a = map(Quotient, root.coefficients)
        radical = Power(self.wording.term(b * b - 4 * a * c, point), Fraction(1, 2))
        divisor = Power(self.wording.term(2 * a, point), Fraction(-1))
        offset = tree.Product((tree.Number(Fraction(root.side)), radical, divisor))
        return tree.Sum((self.wording.term(-b / (2 * a), point), offset))

    def _case(self, chosen: list[Support], branch: Branch, point: Point | None) -> GadgetCase:
        scope, unknowns = self.scope, self.setting.unknowns
        if point and self.facts:
            branch = self.eliminator.tidy(branch, self.facts)
        condition = essential(branch.rest, self.on_parameters, scope.size)
        if point:
            agree = all(value_at(value, point) == point.values[k] for k, value in branch.solved.items())
            if not (agree and holds(condition, point)):
                raise InternalError("the formulas of a case do not agree with a point of it")
        radical = {}
        if branch.root:
            radical[scope.terms[branch.root.variable]] = self._quadratic_formula(branch.root, point)

        def formulas(by_good: Mapping[str, Term]) -> dict[str, Term]:
            values = {good: branch.solved.get(scope.index[own], scope.variable(own)) for good, own in by_good.items()}
            return {good: tree.substituted(self.wording.term(value, point), radical) for good, value in values.items()}

        goods = [*self.setting.supplies, *self.setting.outside_prices]
        best = [tuple(goods[j] for j in support.goods) for support in chosen]
        return GadgetCase(
            supports=dict(zip(self.setting.groups, best, strict=True)),
            prices=formulas(unknowns.prices),
            allocation={group: formulas(row) for group, row in unknowns.shares.items()},
            condition=self.wording.condition(condition, self.facts, point),
            unknowns=tuple(own for own in unknowns.variables() if scope.index[own] not in branch.solved),
            example=scope.values(point) if point else None,
            _system=Wording(scope).condition(all_of(branch.system)),
        )


def _derive(setting: Setting) -> tuple[list[Term], list[Condition], list[GadgetCase]]:
    """The variables, the assumptions that were added, and the cases."""
    derivation = _Derivation(setting)
    return derivation.scope.terms, derivation.assumed.added, list(derivation.cases())


@takes_floats
def gadget(
    agents: Mapping[str, tuple[Expression, ByGood]],
    goods: ByGood,
    *,
    outside_goods: Mapping[str, Expression] = MappingProxyType({"free": 0}),
    outside_demand: Mapping[str, Expression] = MappingProxyType({}),
    assuming: Conditions = (),
    leftovers: bool = False,
    cheapest: bool = False,
    time_limit: float | None = None,
    floats: FloatMode | None = None,
) -> GadgetCases:
    """Derive the cases of a sub-market's equilibria, with the prices, the allocation and the condition of each.

    Prices are not normalized. The price of good j is p_j, and group i's total of it is x_i_j, counted from 1 with
    the outside goods last; or by name, p[G1] and x[A, G1]. `assuming` and `outside_demand` may use them, and one
    agent's value v[A].

    Args:
        agents: For each group's name, its (size, utilities). A good that it does not list is worth 0.
        goods: The supply of each of the gadget's own goods.
        outside_goods: The prices of goods that the groups may buy without limit. By default there is one, which
            is free. With {}, the gadget is a whole market.
        outside_demand: How much of each own good goes to agents outside.
        assuming: Conditions, as for `prove`.
        leftovers: Whether a good of price 0 need not sell out.
        cheapest: Whether each agent takes a cheapest optimal bundle.
        time_limit: Seconds after which to raise NotSettled.
        floats: How floats that look rounded are read, as in `hzexact.exact`.

    Returns:
        GadgetCases, a sequence of GadgetCase, which can also `prove` a claim about all the equilibria.

    Example:
        >>> from hzexact.symbolic import gadget
        >>> (case,) = gadget({"A": (2, {"G1": 1})}, {"G1": 1}, outside_demand={"G1": "y"}, assuming="0 <= y < 1")
        >>> case.prices
        {'G1': 2/(1 - y)}
    """
    reader = Reader()
    supplies, fixed = reader.by_good(goods, "goods"), reader.by_good(outside_goods, "outside_goods")
    taken, given = reader.by_good(outside_demand, "outside_demand"), reader.conditions(assuming, "assuming")
    if not supplies:
        raise InputError('goods: give the supply of at least one good, as in {"G1": 1, "G2": "m"}')
    if both := [good for good in fixed if good in supplies]:
        raise InputError(f"outside_goods: {quoted(both[0])} is also one of the goods; rename one of the two")
    if unknown := [good for good in taken if good not in supplies]:
        raise InputError(f"outside_demand: {quoted(unknown[0])} is not one of the gadget's goods")
    groups = read_groups(reader, agents, [*supplies, *fixed])
    leftovers, cheapest = as_flag(leftovers, "leftovers"), as_flag(cheapest, "cheapest")

    unknowns, data = Unknowns(groups, list(supplies), fixed), data_of(groups, supplies, fixed)
    unknowns.refuse_in(data)
    parameters = tree.names(*data, *taken.values())
    taken = {good: unknowns.resolved(amount, reader, parameters) for good, amount in taken.items()}
    unknowns.note_own(tree.names(*given) - parameters, "assuming")
    given = [unknowns.resolved(condition, reader, parameters) for condition in given]
    reader.note_lost_assumption()

    setting = Setting(groups, supplies, fixed, taken, given, reader.declared, unknowns, leftovers, cheapest)
    terms, added, cases = Run.of(time_limit).call(_derive, setting)
    writer = reader.writer()
    return GadgetCases(
        assuming=writer.stated(given) + writer.derived(added),
        prices=writer.derived(unknowns.prices),
        allocation=writer.derived(unknowns.shares),
        cases=writer.derived(cases),
        _terms=terms,
        _unknowns=unknowns,
        _symbols=list(reader.symbols.values()),
    )

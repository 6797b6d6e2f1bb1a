"""The two sides of the welfare gap of Section 4, with every lower-order term made explicit."""

from __future__ import annotations

from fractions import Fraction

from .._core.demand import demand
from .._core.market import Market
from .._numbers import rational
from . import gadgets


def satisfiable_welfare(clauses: int, variables: int) -> Fraction:
    """The welfare of the equilibrium of Section 4.2, which does not depend on the formula."""
    k = gadgets.scale(clauses)

    def worth(groups: tuple[gadgets.Group, ...], part: gadgets.Completeness) -> Fraction:
        pairs = zip(groups, part.totals, strict=True)
        return Fraction(sum(u * row.get(good, 0) for group, row in pairs for good, u in group.utilities.items()))

    clause = worth((gadgets.clause_star(k), gadgets.clause_agent(["x"])), gadgets.clause_equilibrium(k, "x"))
    return clauses * clause + variables * worth(gadgets.variable_agents(k), gadgets.variable_equilibrium(k, True, 0))


def welfare_bound(clauses: int, variables: int, satisfied: int) -> Fraction:
    """No exact equilibrium has more welfare, if no assignment satisfies more than `satisfied` clauses.

    G_j costs at least 2, or A_{j,*} would want more than there is. If outsiders buy from a variable's gadget, one
    of its groups takes a free good, so G_{i,2} costs at most twice that group's literal; and the gadget's agents
    spend 4K on its goods, so the two literals do not both cost less than 2/3. Hence the literals that are bought
    below 2/3 extend to an assignment, and the agent of a clause that it leaves false pays at least 2/3. All other
    agents together get no more than their gadgets' goods are worth to them.
    """
    k = gadgets.scale(clauses)
    utilities = [*gadgets.clause_agent(["x"]).utilities.values(), Fraction(0)]
    agent = Market([utilities], demands=[3])
    true, false = (demand(agent, (2, p, 0))[0].value for p in (0, Fraction(2, 3)))

    def most(goods: dict[str, int], *groups: gadgets.Group) -> Fraction:
        best = {good: max(group.utilities.get(good, 0) for group in groups) for good in goods}
        return Fraction(sum(supply * best[good] for good, supply in goods.items()))

    others = variables * most(gadgets.variable_goods(k), *gadgets.variable_agents(k))
    others += clauses * most(gadgets.clause_goods(k), gadgets.clause_star(k))
    return rational(satisfied * true + (clauses - satisfied) * false + others)

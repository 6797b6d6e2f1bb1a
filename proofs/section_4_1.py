"""The remarks on the construction of Section 4.1."""

from sympy import Gt, symbols

from hzexact._reductions import gadgets as _gadgets
from proofs import Finding, claim, main
from proofs._steps import equal, follows

k, m, n, alpha, mu, utility, price, twin = symbols("K m n alpha mu utility price twin")


@claim("Section 4.1, counts", section="4.1")
def counts() -> Finding:
    """There are 4Kn + Km goods and 4Kn + (2K + 1)m agents, and so (K + 1)m dummy goods."""
    goods = n * sum(_gadgets.variable_goods(k).values()) + m * sum(_gadgets.clause_goods(k).values())
    agents = n * sum(group.size for group in _gadgets.variable_agents(k))
    agents += m * (_gadgets.clause_star(k).size + _gadgets.clause_agent([]).size)
    stated = 4 * k * n + k * m, 4 * k * n + (2 * k + 1) * m, agents
    follows(list(map(equal, (goods, agents, goods + _gadgets.sat_dummies(k, m)), stated)), [], "the counts")
    return Finding("holds", "steps", "For all K, m and n.")


@claim("Section 4.1, prices of groups", section="4.1")
def groups() -> Finding:
    """In an exact, normalized equilibrium, the goods of a group have one price, and the dummy goods cost 0."""
    # An agent who can afford a favourite buys only favourites. None can, as its admirers outnumber it.
    for fans, goods in (
        (_gadgets.variable_agents(k), _gadgets.variable_goods(k)),
        ([_gadgets.clause_star(k), _gadgets.clause_agent(["G[i,1]"])], _gadgets.clause_goods(k)),
    ):
        best = "G[i,2]" if "G[i,2]" in goods else "G[j]"
        others = [Gt(fan.utilities[best], u) for fan in fans for good, u in fan.utilities.items() if good != best]
        follows([*others, sum(fan.size for fan in fans) > goods[best]], k >= 1, f"{best} would be oversold")
    # So every agent has α > 0, and the buyer of a good has it on her dual line.
    bought = [alpha > 0, equal(alpha * price + mu, utility)]
    follows(price <= twin, [*bought, alpha * twin + mu >= utility], "a good that is sold is the cheapest of its group")
    follows(price <= 0, [*bought, equal(utility, 0), mu >= 0], "a worthless good that is sold is free")
    return Finding("holds", "steps", "For all K >= 1, since no agent can afford a unit of her favourite good.")


if __name__ == "__main__":
    main()

"""The closing remark of Section 4, for which the paper gives no construction. Here is one.

Add one good H, of utility 1 to every agent but the A_j; N = 16K² agents who value only H; and N - 1 dummy goods.
Those agents force p(H) >= N. At that price nobody else buys H, so the rest of the market has the equilibria that
it had, and the welfare is larger by 1.
"""

from sympy import symbols

from hzexact._reductions import gadgets as _gadgets
from proofs import Finding, claim, main, require, section_4_1
from proofs._steps import demand, follows, rests_on, within

k, dear, price, other = symbols("K dear price other")
CROWD = 16 * k**2


@claim("Section 4.2, utilities from 0 to 1", section="4.2")
def check() -> Finding:
    """The construction is easily modified so that every agent's least utility is 0 and her greatest is 1."""
    rests_on(section_4_1.counts)
    follows(dear >= CROWD, [k >= 8, dear > 0, CROWD / dear <= 1], "H is oversold at a lower price")
    goods = _gadgets.variable_goods(k) | _gadgets.clause_goods(k)
    pair, star = _gadgets.variable_agents(k), _gadgets.clause_star(k)
    for groups, best, buyers in (pair, "G[i,2]", 0), ([star], "G[j]", _gadgets.clause_agent([]).size):
        fans = sum(group.size for group in groups)
        follows(fans > goods[best] + 1, k >= 8, f"{best} and H cannot serve the gadget's agents")
        # Only those who value the good pay for it.
        known = [k >= 8, within(price, 0, (fans + buyers) / goods[best]), dear >= CROWD]
        for group in groups:
            prices = dict.fromkeys(group.utilities, other) | {best: price, "H": dear, "free": 0}
            cases = demand(group.utilities | {"H": 1}, prices, known)
            for case in cases:
                bought = {good for bundle in case.bundles for good, share in bundle.items() if share != 0}
                alone = bought <= {best, "H"}
                require(alone or "H" not in bought, f"she mixes H only with {best}")
                step = price <= 1 if alone else price > 1
                follows(step, [*cases.assuming, case.condition], f"she keeps to those two just when {best} costs <= 1")
    totals = _gadgets.variable_equilibrium(k, True, 0).totals[0]
    scaled = totals["G[i,2]"]  # what A_{i,1} would get from its favourite alone, were that worth 1
    follows(scaled > k, k >= 8, "scaled up, one variable outweighs all m <= K clauses")
    return Finding(
        "holds",
        "steps",
        "The paper gives no construction, and scaling the small utilities up would swamp the gap. This serves, for "
        "all m >= 2: add one good of utility 1 to all but the A_j, 16K² agents who value only it, and 16K² - 1 dummy "
        "goods. Nobody else buys the new good, and every welfare rises by 1.",
    )


if __name__ == "__main__":
    main()

"""Lemma 4.3: G_j is shared by A_{j,*} and the one clause agent, who buys y of it."""

from sympy import symbols

from hzexact._reductions import gadgets as _gadgets
from proofs import Finding, claim, main, require, section_4_1
from proofs._steps import gadget, in_every_equilibrium, rests_on, text, within

m, y = symbols("m y")


@claim("Lemma 4.3", section="4.2")
def check() -> Finding:
    """p(G_j) = 2 + O(1/m²)."""
    rests_on(section_4_1.groups)
    k, size = _gadgets.scale(m), _gadgets.clause_agent([]).size
    known = [m >= 2, within(y, 0, size)]
    agents, goods = {"A": _gadgets.clause_star(k)}, _gadgets.clause_goods(k)
    cases = gadget(agents, goods, outside_demand={"G[j]": y}, leftovers=True, assuming=known)
    require(len(cases) == 1, "there is one case")
    price = cases.prices["G[j]"]
    in_every_equilibrium(cases, within(price, 2, 2 + 1 / m**3), price * y <= size, "the price")
    return Finding(
        "holds",
        "steps",
        f"For all m >= 2, 2 <= p(G_j) <= 2 + 1/m^3. It is {text(cases[0].prices['G[j]'])}, if A_j buys y of it.",
    )


if __name__ == "__main__":
    main()

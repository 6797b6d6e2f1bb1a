"""Lemma 4.3: G_j would be oversold below the price 2, and only A_{j,*} and the m clause agents pay for it."""

from sympy import symbols

from hzexact._reductions import gadgets as _gadgets
from hzexact.symbolic import Lemma
from proofs import Finding, claim, main, once, proved, require, section_4_1, section_4_2_waste
from proofs._markets import m
from proofs._section_4 import about
from proofs._steps import gadget, in_every_equilibrium, rests_on, text, within

y = symbols("y")


@once
def lemma() -> Lemma:
    proof = about("j", "Lemma 4.3", "2 <= p[G[j]] <= 2 + 1/m^2")
    exact = proof.hypotheses
    least = proof.step("p[G[j]] >= 2", proof.use(section_4_2_waste.clause(), exact))
    paid = proof.add_up("A[j,0]", "p[G[j]]*x[A[j,0], G[j]] <= 1", exact, proof.definition("budget", "A[j,0]"))
    outside = proof.use(section_4_2_waste.lemma(), exact), proof.definition("strangers"), proof.definition("others")
    buyers = " + ".join(f"total[{buyer}, G[j]]" for buyer in ("A[j,0]", "others", "strangers"))
    supply = _gadgets.clause_goods(_gadgets.scale(m))["G[j]"]
    sold = proof.step(f"p[G[j]]*({buyers}) = p[G[j]]*{supply}", proof.definition("clearing", "G[j]"))
    return proof.qed(least, proof.step("p[G[j]] <= 2 + 1/m^2", exact, sold, paid, *outside))


@claim("Lemma 4.3", section="4.2")
def check() -> Finding:
    """p(G_j) = 2 + O(1/m²)."""
    return proved("For all m >= 2, 2 <= p(G_j) <= 2 + 1/m^2.", lemma())


@claim("Lemma 4.3, exact price", section="4.2")
def exact_price() -> Finding:
    """Of the clause agents, only A_j pays for G_j."""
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

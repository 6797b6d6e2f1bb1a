"""Lemma 3.16: G_e is paid for by A_{e,*} and a few others. This counts their money, where the paper counts units."""

from sympy import Rational, symbols

from hzexact._reductions import gadgets as _gadgets
from hzexact.symbolic import Argument, Fact, Lemma
from proofs import Finding, claim, lemma_3_5, lemma_3_13, lemma_3_14, main, once, proved, require
from proofs._markets import edge_agents, m
from proofs._section_3 import TINY, about, admirers, large, scope, small
from proofs._steps import equal, gadget, in_every_equilibrium, text, within

ERROR = "8/(5*m^4)"


def _stray(proof: Argument, agents: str, tiny: Fact) -> Fact:
    """These agents do not value G_e, so it is α·p(G_e)-suboptimal for them."""
    share = f"x[{agents}, G[e]]"
    loss = proof.use(lemma_3_5.loss(), at={"any": agents, "S": "G[e]"})
    mu = proof.step(f"mu[{agents}]*{share} >= 0", proof.definition("free", agents))
    loss = proof.step(f"alpha[{agents}]*p[G[e]]*{share} <= 2*eps", proof.definition("gap", agents, "G[e]"), loss, mu)
    paid = proof.step(f"p[G[e]]*{share} <= 40*n*eps", lemma_3_14.least_alpha(proof, agents), loss)
    return proof.add_up(agents, f"p[G[e]]*{share} <= 40/m^24", tiny, paid)


@once
def lemma() -> Lemma:
    proof = about("e", "Lemma 3.16", f"2 - {TINY} <= p[G[e]] <= 2 + {ERROR}")
    size, tiny = large(proof), small(proof)
    eps = proof.step("eps <= 1/m^24", tiny)
    least = proof.step("p[G[e]] >= 2*(1 - 2*eps)", proof.use(lemma_3_13.edge(), proof.hypotheses))

    paid = []
    for agents, (_, utilities, *_) in edge_agents().items():
        if "G[e]" in utilities:
            budget = proof.definition("budget", agents)
            paid.append(proof.add_up(agents, f"p[G[e]]*x[{agents}, G[e]] <= 1 + 1/m^24", eps, budget))
        else:
            paid.append(_stray(proof, agents, tiny))
    waste = proof.step("waste <= 1/m^20", lemma_3_14.little_waste(proof))
    paid.append(proof.step("p[G[e]]*total[strangers, G[e]] <= 1/m^20", waste, proof.definition("strangers")))
    paid.append(proof.step("p[G[e]]*total[others, G[e]] <= 0", proof.definition("others")))

    buyers = " + ".join(f"total[{buyer}, G[e]]" for buyer in [*edge_agents(), "others", "strangers"])
    supply = _gadgets.edge_goods(m)["G[e]"]
    sold = proof.step(f"p[G[e]]*({buyers}) = p[G[e]]*{supply}", proof.definition("clearing", "G[e]"))
    money = proof.step(f"p[G[e]]*{supply} <= {admirers('G[e]')} + 1/m", size, sold, *paid)
    return proof.qed(size, eps, least, money)


@claim("Lemma 3.16", section="3.4")
def check() -> Finding:
    """p(G_e) = 2 ± O(1/m⁴)."""
    detail = f"{scope()}, 2 - {TINY} <= p(G_e) <= 2 + {ERROR}. Lemma 3.13 has the sharper lower bound 2(1 - 2ε)."
    return proved(detail, lemma())


@claim("Lemma 3.16, exact price", section="3.4")
def exact_price() -> Finding:
    """Without outside demand, p(G_e) = 2."""
    y = symbols("y")
    star, goods = _gadgets.edge_star(m), _gadgets.edge_goods(m)
    others = admirers("G[e]") - star.size
    known = [m >= 2, within(y, 0, others)]
    cases = gadget({"A": star}, goods, outside_demand={"G[e]": y}, leftovers=True, assuming=known)
    require(len(cases) == 1, "there is one case")
    price = cases.prices["G[e]"]
    in_every_equilibrium(cases, equal(price, 2), equal(y, 0), "the price without outside demand")
    in_every_equilibrium(cases, within(price, 2, 2 + Rational(25, 16) / m**4), price * y <= others, "with it")
    return Finding(
        "holds",
        "steps",
        f"If the other agents buy y units, p(G_e) = {text(cases[0].prices['G[e]'])}. Their budgets keep that at most "
        "2 + 25/(16*m^4).",
        ("an exact equilibrium, and m >= 2",),
    )


if __name__ == "__main__":
    main()

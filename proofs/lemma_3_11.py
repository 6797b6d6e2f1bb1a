"""Lemma 3.11: a shortage sends A_v to worthless goods, and a surplus must be given away."""

from fractions import Fraction

import hzexact
from hzexact._reductions import gadgets as _gadgets
from hzexact.symbolic import Lemma
from proofs import Finding, _node, claim, lemma_3_5, lemma_3_10, lemma_3_14, main, once, proved, require
from proofs._markets import DEGREES, m
from proofs._node import OUTSIDE, offset
from proofs._section_3 import NODE_GOODS, TINY, about, large, scope, small
from proofs._steps import equal, follows, in_every_equilibrium, text

ERROR = "80/m^9"
WANTED = " + ".join(f"total[{end}, {good}]" for end in ("out", "in") for good in NODE_GOODS)
"""x⁺(G_v, the agents outside A_v)."""


def shortage() -> str:
    return f"{WANTED} >= {_gadgets.offset(m, *DEGREES)} + 1"


def surplus() -> str:
    return f"{WANTED} <= {_gadgets.offset(m, *DEGREES)} - 1"


@once
def lemma() -> Lemma:
    high, low = f"1/m^2 - {ERROR} <= p[G[v,1]] <= 1/m^2 + {ERROR}", "p[G[v,1]] <= 1/n^2"
    proof = about("v", "Lemma 3.11", [f"{shortage()} implies {high}", f"{surplus()} implies {low}"])
    size = large(proof)
    clearing = [proof.definition("clearing", good) for good in NODE_GOODS]
    bundle = " + ".join(f"x[A[v], {goods}]" for goods in (*NODE_GOODS, "rest"))
    filled = proof.add_up("A[v]", f"{bundle} = 1", proof.definition("bundle", "A[v]"))

    # A unit goes to agents who do not value it, and they pay at least q1 for it.
    with proof.suppose(surplus()) as case:
        strays = " + ".join(f"total[strangers, {good}]" for good in NODE_GOODS)
        nobody = proof.step([f"total[others, {good}] = 0" for good in NODE_GOODS], proof.definition("others"))
        unit = proof.step(f"{strays} >= 1", nobody, case, filled, *clearing)
        paid = [proof.step(f"p[G[v,1]]*({strays}) >= p[G[v,1]]", unit)]
        prices = proof.use(lemma_3_10.lemma(), proof.hypotheses)
        for good in NODE_GOODS[1:]:
            stray = f"total[strangers, {good}]"
            paid.append(proof.step(f"p[G[v,1]]*{stray} <= p[{good}]*{stray}", size, prices))
        wasted = proof.step("p[G[v,1]] <= waste", *paid, proof.definition("strangers"))
        cheap = proof.step(low, wasted, lemma_3_14.little_waste(proof))

    # A_v gets a unit of goods outside G_v, which are μ-suboptimal. So the line of Lemma 3.10 all but meets the origin.
    line = lemma_3_10.line_and_budget(proof)
    each = proof.use(lemma_3_5.loss(), at={"any": "A[v]", "S": "rest"})
    loss = proof.add_up("A[v]", "gap[A[v], rest]*x[A[v], rest] <= 2*eps", each)
    with proof.suppose(shortage()) as case:
        unit = proof.step("total[A[v], rest] >= 1", case, filled, *clearing)
        mu = proof.step("mu[A[v]] <= 10*m^10*eps", unit, loss, proof.definition("gap", "A[v]", "rest"))
        scaled = proof.step("intercept <= 200*m^10*n*eps", line.slope, mu, line.intercept)
        origin = proof.step(f"intercept <= {TINY}", size, small(proof), scaled)
        dear = proof.step(high, size, *line.facts, origin)
    return proof.qed(proof.step(f"{shortage()} implies {high}", dear), proof.step(f"{surplus()} implies {low}", cheap))


@claim("Lemma 3.11", section="3.3")
def check() -> Finding:
    """If outsiders who value G_v buy S_v + 1 or more, q1 = 1/m² ± O(1/m⁹). If S_v - 1 or less, q1 <= O(1/n²)."""
    return proved(f"{scope()}, the two errors are at most {ERROR} and 1/n^2.", lemma())


@claim("Lemma 3.11, exact prices", section="3.3")
def exact_prices() -> Finding:
    """Any shortage fixes q1 near 1/m², and any surplus fixes it at 0."""
    cases = _node.exact()
    price, bought = cases.prices["G[v,1]"], sum(OUTSIDE)
    short = [case.prices["G[v,1]"] for case in cases if "free" in case.supports["A"]]
    require(len(short) == 1, "A_v buys the worthless good in one case")
    in_every_equilibrium(cases, equal(price, 0), bought < offset, "the price in a surplus")
    in_every_equilibrium(cases, equal(price, short[0]), bought > offset, "the price in a shortage")
    follows(f"|{short[0]} - 1/m^2| <= {ERROR}", cases.assuming, "its distance from 1/m²")
    return Finding(
        "holds",
        "steps",
        f"When outsiders buy z_l of G_{{v,l}} and z1 + z2 + z3 > S, q1 = {text(short[0])}.",
        (f"an exact equilibrium, {scope().lower()}",),
    )


@claim("Lemma 3.11, proof", section="3.3")
def proof() -> Finding:
    """An agent of A_v who holds 1/(5m¹⁰) of worthless goods has μ <= 5m¹⁰ε."""
    group, eps = _gadgets.node_agents(2), Fraction(1, 10**20)
    utilities, held = [*group.utilities.values(), Fraction(0)], Fraction(1, group.size)
    mu = 7 * 2**10 * eps
    prices = [*(2 * (u - mu) for u in utilities[:3]), Fraction(0)]
    (her,) = hzexact.demand(hzexact.Market([utilities], [4]), prices)
    dear = (1 + eps - (1 - held) * prices[0]) / (prices[2] - prices[0])  # so that she spends 1 + ε
    value = (1 - held - dear) * utilities[0] + dear * utilities[2]
    require(0 < dear < 1 - held and her.mu == mu and value >= her.value - eps, "the bundle is ε-optimal")
    return Finding(
        "corrected",
        "instances",
        "Lemma 3.5 gives 10m¹⁰ε. At m = 2, with α = 1/2 and μ = 7m¹⁰ε, such a bundle that costs 1 + ε is ε-optimal. "
        "The lemma holds all the same.",
    )


if __name__ == "__main__":
    main()

"""Lemma 3.11: a shortage sends A_v to worthless goods, and a surplus must be given away."""

from fractions import Fraction

import hzexact
from hzexact._reductions import gadgets as _gadgets
from proofs import Finding, _node, claim, lemma_3_10, main, require
from proofs._node import OUTSIDE, PRICES, intercept, offset, q1
from proofs._section_3 import Q1_ERROR, TINY, large, m, market_size, n, scope
from proofs._steps import equal, follows, in_every_equilibrium, near, rests_on, text


@claim("Lemma 3.11", section="3.3")
def check() -> Finding:
    """If outsiders who value G_v buy S_v + 1 or more, q1 = 1/m² ± O(1/m⁹). If S_v - 1 or less, q1 <= O(1/n²)."""
    rests_on(lemma_3_10.check)
    size, eps, known = _gadgets.node_agents(m).size, 1 / n**5, _node.approximate()
    follows(equal(sum(_node.shares()), size), large(), "G_v has S_v more goods than A_v has agents")

    # In a shortage A_v gets a unit of μ-suboptimal goods, so μ <= size·2ε.
    follows(20 * n * size * 2 * eps <= TINY, [large(), market_size()], "μ/α is tiny")
    follows(near(q1, 1 / m**2, Q1_ERROR), [*known, intercept <= TINY], "the price in a shortage")

    # In a surplus a unit goes to agents who do not value it, and each of them spends at most 40nε on such goods.
    follows([q1 <= q for q in PRICES[1:]], known, "G_{v,1} is the cheapest")
    follows(n * 40 * n * eps <= 1 / n**2, [large(), market_size()], "the price in a surplus")
    return Finding("holds", "steps", f"{scope()}, the two errors are at most {text(Q1_ERROR)} and 1/n^2.")


@claim("Lemma 3.11, exact prices", section="3.3")
def exact_prices() -> Finding:
    """Any shortage fixes q1 near 1/m², and any surplus fixes it at 0."""
    cases = _node.exact()
    price, bought = cases.prices["G[v,1]"], sum(OUTSIDE)
    short = [case.prices["G[v,1]"] for case in cases if "free" in case.supports["A"]]
    require(len(short) == 1, "A_v buys the worthless good in one case")
    in_every_equilibrium(cases, equal(price, 0), bought < offset, "the price in a surplus")
    in_every_equilibrium(cases, equal(price, short[0]), bought > offset, "the price in a shortage")
    follows(near(short[0], 1 / m**2, Q1_ERROR), cases.assuming, "its distance from 1/m²")
    return Finding(
        "holds",
        "steps",
        f"When outsiders buy z_l of G_{{v,l}} and z1 + z2 + z3 > S, q1 = {text(short[0])}.",
        (f"an exact equilibrium, {scope().lower()}",),
    )


@claim("Lemma 3.11, proof", section="3.3")
def proof() -> Finding:
    """An agent of A_v who holds 1/(5m¹⁰) of worthless goods has μ <= 5m¹⁰ε."""
    rests_on(check)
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

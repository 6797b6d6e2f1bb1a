"""Claim 3.17: either A_v buys little else, or G_v is too dear for those who do not value it."""

from sympy import symbols

from hzexact._reductions import gadgets as _gadgets
from proofs import Finding, claim, lemma_3_4, lemma_3_5, lemma_3_14, main
from proofs._node import FEW, TOTALS, shares, utilities
from proofs._section_3 import degrees, in_degree, large, m, market_size, n, node_admirers, out_degree, scope
from proofs._steps import follows, near, rests_on, text


@claim("Claim 3.17", section="3.4")
def check() -> Finding:
    """A_v gets at least m¹⁰ - O(m³) of G_{v,1}, and 2m¹⁰ - O(m³) of each of G_{v,2} and G_{v,3}."""
    rests_on(lemma_3_4.check, lemma_3_5.check, lemma_3_14.check)
    supplies = _gadgets.node_goods(m, out_degree, in_degree).values()
    size, eps, half = _gadgets.node_agents(m).size, 1 / n**5, utilities()[0] / 2
    goal = [near(y, share, FEW) for y, share in zip(TOTALS, shares(), strict=True)]
    known = [large(), *degrees(), *(y <= supply for y, supply in zip(TOTALS, supplies, strict=True))]

    # If μ >= u_1/2, the goods outside G_v are that suboptimal.
    follows(size * 2 * eps / half <= 1, [large(), market_size()], "A_v buys at most one unit outside G_v")
    follows(goal, [*known, sum(TOTALS) >= size - 1], "the claim, when μ is large")

    # If not, each q_l is at least u_1/2, and an agent who does not value G_v spends at most 40nε on it.
    alpha, mu, q = symbols("alpha mu q")
    for u in utilities():
        follows(q >= half, [large(), q >= 0, alpha <= 1, mu < half, alpha * q + mu >= u], "G_v is not free")
    follows(n * 40 * n * eps / half <= 1, [large(), market_size()], "such agents buy at most one unit")
    rest = [y >= supply - node_admirers(k) - 1 for k, (y, supply) in enumerate(zip(TOTALS, supplies, strict=True), 1)]
    follows(goal, [*known, *rest], "the claim, when μ is small")
    return Finding("holds", "steps", f"{scope()}, each amount is within {text(FEW)} of that.")


if __name__ == "__main__":
    main()

"""Lemma 3.18: what an agent of A_{e,1} buys."""

from sympy import Rational, symbols

from hzexact._reductions import gadgets as _gadgets
from proofs import Finding, _edge, claim, lemma_3_10, lemma_3_16, main
from proofs._section_3 import edge_prices, m, p_u, p_v, scope
from proofs._steps import equal, follows, near, rests_on, text, within

SHARES = {"G[u,3]": Rational(1, 2) + (p_u - p_v) / 4, "G[v,1]": Rational(1, 2) + (p_v - p_u) / 4}
ERROR = 1 / (7 * m**4)


@claim("Lemma 3.18", section="3.5")
def check() -> Finding:
    """Each agent of A_{e,1} gets 1/2 + (p_u - p_v)/4 of G_{u,3} and 1/2 + (p_v - p_u)/4 of G_{v,1}, ± O(1/m⁴)."""
    rests_on(lemma_3_10.check, lemma_3_16.check)
    bundle = _edge.single(_gadgets.edge_1(m))
    for good, share in SHARES.items():
        follows(near(bundle.get(good, 0), share, ERROR - _edge.STRAY), edge_prices(), f"her share of {good}")
    return Finding(
        "holds",
        "steps",
        f"{scope()}, the error is at most {text(ERROR)}. Her optimal share of G_{{v,1}} is {bundle['G[v,1]']}, where "
        "q3 = p(G_{u,3}).",
    )


@claim("Lemma 3.18, proof", section="3.5")
def proof() -> Finding:
    """Her budget is p(G_{u,3})·x_u + p(G_{u,1})·x_v = 1."""
    x_v = symbols("x_v")
    known = [within(p_u, 0, Rational(1, 2)), within(p_v, 0, Rational(1, 2))]
    for price, share in (p_u, Rational(1, 2)), (p_v, (1 - p_u) / (2 - p_u - p_v)):
        follows(equal(x_v, share), [*known, equal((2 - p_u) * (1 - x_v) + price * x_v, 1)], "the budget's solution")
    return Finding(
        "corrected",
        "steps",
        "The second price is p(G_{v,1}), which gives the paper's next line. As printed, x_v would always be 1/2.",
    )


if __name__ == "__main__":
    main()

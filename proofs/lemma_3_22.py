"""Lemma 3.22: an agent of A_{e,4,l} compares an affine form of p_u and p_v with her level."""

from sympy import Rational

from hzexact._reductions import gadgets as _gadgets
from proofs import Finding, _edge, claim, lemma_3_10, lemma_3_16, main, require
from proofs._section_3 import edge_prices, level, m, p_u, p_v, scope
from proofs._steps import follows, near, rests_on, text, within

FORM = 2 * m**3 * (p_v / 2 - p_u / 3 + 1 / (3 * m**2))


@claim("Lemma 3.22", section="3.5")
def check() -> Finding:
    """With Λ = m³(p_v - 2p_u/3) + 2m/3, she gets 1/2 ± O(1/m²) of G_{v,1} if l >= Λ + 4, and 2/3 ± O(1/m²) of
    G_{u,2} if l <= Λ; and O(m³ε) of the other."""
    rests_on(lemma_3_10.check, lemma_3_16.check)
    family, error = _edge.family(_gadgets.edge_4(m, level), _gadgets.levels(m)[4]), 1 / (3 * m**2)
    follows(within(family.threshold, FORM + 2, FORM + 3), edge_prices(), "T is a level or more from both cases")
    require(family.below.get("G[v,1]") == 0 == family.above.get("G[u,2]"), "she buys one of the two")
    shares = (family.above["G[v,1]"], Rational(1, 2)), (family.below["G[u,2]"], Rational(2, 3))
    follows([near(share, centre, error - _edge.STRAY) for share, centre in shares], edge_prices(), "her shares")
    return Finding(
        "holds",
        "steps",
        f"{scope()}, the errors are at most {text(error)} and {text(2 / _edge.MARGIN)}*ε. She changes bundles between "
        "Λ + 2 and Λ + 3. In the proof, p(G_{v,1}) = O(m²) stands for O(1/m²).",
    )


if __name__ == "__main__":
    main()

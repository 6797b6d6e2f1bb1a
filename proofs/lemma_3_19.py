"""Lemma 3.19: an agent of A_{e,2,l} buys G_{v,1} just when her level is high enough."""

from sympy import Rational

from hzexact._reductions import gadgets as _gadgets
from proofs import Finding, _edge, claim, lemma_3_10, lemma_3_16, main, require
from proofs._section_3 import edge_prices, level, m, p_v, scope
from proofs._steps import follows, near, rests_on, text


@claim("Lemma 3.19", section="3.5")
def check() -> Finding:
    """She gets O(m⁴ε) of G_{v,1} if l/m³ <= p_v - 1/m⁴, and 1/2 ± O(1/m²) if l/m³ >= p_v + 1/m⁴."""
    rests_on(lemma_3_10.check, lemma_3_16.check)
    family, distance = _edge.family(_gadgets.edge_2(m, level), _gadgets.levels(m)[2]), 1 / (2 * m)
    follows([near(family.threshold, m**3 * p_v, 1 / m - distance), distance >= _edge.CLOSE], edge_prices(), "T")
    require(family.below.get("G[v,1]") == 0, "below T she buys none")
    error = 1 / (3 * m**2)
    follows(near(family.above["G[v,1]"], Rational(1, 2), error - _edge.STRAY), edge_prices(), "her share above T")
    return Finding(
        "holds",
        "steps",
        f"{scope()}, the two errors are at most {text(2 / (_edge.MARGIN * distance))}*ε and {text(error)}. She changes "
        f"bundles at l = {text(family.threshold)}.",
    )


if __name__ == "__main__":
    main()

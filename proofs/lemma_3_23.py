"""Lemma 3.23: the totals of the groups A_{e,4,l}."""

from sympy import Rational

from hzexact._reductions import gadgets as _gadgets
from proofs import Finding, _edge, claim, lemma_3_10, lemma_3_16, main
from proofs._section_3 import level, m, p_u, p_v, scope
from proofs._steps import interval, rests_on

TOTALS = {
    "G[v,1]": 18 * m * (Rational(2, 3) + m**2 * p_u / 3 - m**2 * p_v / 2),
    "G[u,2]": 18 * m * (Rational(4, 9) - 4 * m**2 * p_u / 9 + 2 * m**2 * p_v / 3),
}
ERRORS = {"G[v,1]": (-24 - 13 / (2 * m), -15 + 5 / m), "G[u,2]": (20 - 11 / (2 * m), 32 + 11 / m)}


@claim("Lemma 3.23", section="3.5")
def check() -> Finding:
    """The groups A_{e,4,l} get 18m(2/3 + m²p_u/3 - m²p_v/2) of G_{v,1} and 18m(4/9 - 4m²p_u/9 + 2m²p_v/3) of
    G_{u,2}, ± O(1)."""
    rests_on(lemma_3_10.check, lemma_3_16.check)
    family = _edge.family(_gadgets.edge_4(m, level), _gadgets.levels(m)[4])
    for good, total in TOTALS.items():
        family.errs_within(good, total, ERRORS[good])
    return Finding("holds", "steps", f"{scope()}, the errors lie in {' and '.join(map(interval, ERRORS.values()))}.")


if __name__ == "__main__":
    main()

"""Lemma 3.21: the total of the groups A_{e,3,l}."""

from hzexact._reductions import gadgets as _gadgets
from proofs import Finding, _edge, claim, lemma_3_10, lemma_3_16, main
from proofs._section_3 import level, m, p_u, scope
from proofs._steps import interval, rests_on

TOTAL = 4 * m * (1 - m**2 * p_u)
ERROR = -1 / (2 * m), 4 + 3 / (2 * m)


@claim("Lemma 3.21", section="3.5")
def check() -> Finding:
    """The groups A_{e,3,l} get 4m(1 - m²p_u) ± O(1) of G_{u,1}."""
    rests_on(lemma_3_10.check, lemma_3_16.check)
    _edge.family(_gadgets.edge_3(m, level), _gadgets.levels(m)[3]).errs_within("G[u,1]", TOTAL, ERROR)
    return Finding("holds", "steps", f"{scope()}, the error lies in {interval(ERROR)}.")


if __name__ == "__main__":
    main()

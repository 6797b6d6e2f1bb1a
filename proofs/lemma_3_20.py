"""Lemma 3.20: the total of the groups A_{e,2,l}."""

from hzexact._reductions import gadgets as _gadgets
from proofs import Finding, _edge, claim, lemma_3_10, lemma_3_16, main
from proofs._section_3 import level, m, p_v, scope
from proofs._steps import interval, rests_on

TOTAL = 3 * m * (1 - m**2 * p_v)
ERROR = -1 / (2 * m), 3 + 1 / m


@claim("Lemma 3.20", section="3.5")
def check() -> Finding:
    """The groups A_{e,2,l} get 3m(1 - m²p_v) ± O(1) of G_{v,1}."""
    rests_on(lemma_3_10.check, lemma_3_16.check)
    _edge.family(_gadgets.edge_2(m, level), _gadgets.levels(m)[2]).errs_within("G[v,1]", TOTAL, ERROR)
    return Finding("holds", "steps", f"{scope()}, the error lies in {interval(ERROR)}.")


if __name__ == "__main__":
    main()

"""Lemma 3.21: the total of the groups A_{e,3,l}. _edge.py counts the levels on each side of the exact threshold."""

from hzexact.symbolic import Lemma
from proofs import Finding, _edge, claim, main, once, proved
from proofs._section_3 import about, scope

TOTAL = "4*m*(1 - m^2*p[G[u,1]])"
LOW, HIGH = "-1/(2*m)", "4 + 3/(2*m)"


@once
def lemma() -> Lemma:
    bounds = f"{LOW} <= {{}} - {TOTAL} <= {HIGH}"
    proof = about("e", "Lemma 3.21", bounds.format("total[A[e,3], G[u,1]]"))
    steps = _edge.ladder(proof, "A[e,3]", lower="rest", upper="G[u,1]")
    return proof.qed(_edge.total_is(steps, "upper", bounds))


@claim("Lemma 3.21", section="3.5")
def check() -> Finding:
    """The groups A_{e,3,l} get 4m(1 - m²p_u) ± O(1) of G_{u,1}."""
    return proved(f"{scope()}, the error lies in [{LOW}, {HIGH}].", lemma())


if __name__ == "__main__":
    main()

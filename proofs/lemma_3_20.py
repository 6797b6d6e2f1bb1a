"""Lemma 3.20: the total of the groups A_{e,2,l}. _edge.py counts the levels on each side of the exact threshold."""

from hzexact.symbolic import Lemma
from proofs import Finding, _edge, claim, main, once, proved
from proofs._section_3 import about, scope

TOTAL = "3*m*(1 - m^2*p[G[v,1]])"
LOW, HIGH = "-1/(2*m)", "3 + 1/m"


@once
def lemma() -> Lemma:
    bounds = f"{LOW} <= {{}} - {TOTAL} <= {HIGH}"
    proof = about("e", "Lemma 3.20", bounds.format("total[A[e,2], G[v,1]]"))
    steps = _edge.ladder(proof, "A[e,2]", lower="rest", upper="G[v,1]")
    return proof.qed(_edge.total_is(steps, "upper", bounds))


@claim("Lemma 3.20", section="3.5")
def check() -> Finding:
    """The groups A_{e,2,l} get 3m(1 - m²p_v) ± O(1) of G_{v,1}."""
    return proved(f"{scope()}, the error lies in [{LOW}, {HIGH}].", lemma())


if __name__ == "__main__":
    main()

"""Lemma 3.19: an agent of A_{e,2,l} buys G_{v,1} just when her level is high enough. The route is that of _edge.py."""

from hzexact.symbolic import Lemma
from proofs import Finding, _edge, claim, main, once, proved
from proofs._section_3 import about, scope

LOW, HIGH = "level[A[e,2]]/m^3 <= p[G[v,1]] - 1/m^4", "level[A[e,2]]/m^3 >= p[G[v,1]] + 1/m^4"
NONE, HALF = "{} <= 16*m^4*eps", "1/2 - 1/(3*m^2) <= {} <= 1/2 + 1/(3*m^2)"


@once
def lemma() -> Lemma:
    share = "x[A[e,2], G[v,1]]"
    proof = about("e", "Lemma 3.19", [f"{LOW} implies {NONE.format(share)}", f"{HIGH} implies {HALF.format(share)}"])
    steps = _edge.ladder(proof, "A[e,2]", lower="rest", upper="G[v,1]")
    size = steps.agent.large
    near = "m^3*p[G[v,1]] - 1/(2*m) <= T <= m^3*p[G[v,1]] + 1/(2*m)"
    threshold = proof.step(near, *steps.agent.prices, steps.threshold)
    with proof.suppose(LOW) as case:
        below = proof.step("T - level[A[e,2]] >= 1/(2*m)", threshold, case)
        none = proof.step(NONE.format(share), size, below, steps.away["lower"])
    with proof.suppose(HIGH) as case:
        half = _edge.share_is(steps, "upper", HALF, proof.step("level[A[e,2]] - T >= 1/(2*m)", threshold, case))
    return proof.qed(none, half)


@claim("Lemma 3.19", section="3.5")
def check() -> Finding:
    """She gets O(m⁴ε) of G_{v,1} if l/m³ <= p_v - 1/m⁴, and 1/2 ± O(1/m²) if l/m³ >= p_v + 1/m⁴."""
    return proved(f"{scope()}, the two errors are at most 16*m^4*ε and 1/(3*m^2).", lemma())


if __name__ == "__main__":
    main()

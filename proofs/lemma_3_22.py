"""Lemma 3.22: an agent of A_{e,4,l} compares an affine form of p_u and p_v with her level, as in _edge.py."""

from hzexact.symbolic import Lemma
from proofs import Finding, _edge, claim, main, once, proved
from proofs._section_3 import about, scope

FORM = "(m^3*(p[G[v,1]] - 2*p[G[u,1]]/3) + 2*m/3)"
CASES = {"upper": f"level[A[e,4]] >= {FORM} + 4", "lower": f"level[A[e,4]] <= {FORM}"}
SHARES = {
    "upper": "1/2 - 1/(3*m^2) <= {} <= 1/2 + 1/(3*m^2)",
    "lower": "2/3 - 1/(3*m^2) <= {} <= 2/3 + 1/(3*m^2)",
}
GOODS = {"upper": "G[v,1]", "lower": "G[u,2]"}
NONE = {"upper": "x[A[e,4], G[u,2]] <= 8*m^3*eps", "lower": "x[A[e,4], G[v,1]] <= 8*m^3*eps"}


@once
def lemma() -> Lemma:
    shares = {side: SHARES[side].format(f"x[A[e,4], {good}]") for side, good in GOODS.items()}
    proof = about("e", "Lemma 3.22", [f"{CASES[side]} implies {NONE[side]} and {shares[side]}" for side in CASES])
    steps = _edge.ladder(proof, "A[e,4]", **GOODS)
    threshold = proof.step(f"{FORM} + 2 <= T <= {FORM} + 3", *steps.agent.prices, steps.threshold)
    found = []
    for side in CASES:
        with proof.suppose(CASES[side]) as case:
            away = proof.step(f"{_edge.distance('A[e,4]', side)} >= 1", threshold, case)
            none = proof.step(NONE[side], steps.agent.large, away, steps.away[side])
            found.append(proof.step([NONE[side], shares[side]], none, _edge.share_is(steps, side, SHARES[side], away)))
    return proof.qed(*found)


@claim("Lemma 3.22", section="3.5")
def check() -> Finding:
    """With Λ = m³(p_v - 2p_u/3) + 2m/3, she gets 1/2 ± O(1/m²) of G_{v,1} if l >= Λ + 4, and 2/3 ± O(1/m²) of
    G_{u,2} if l <= Λ; and O(m³ε) of the other."""
    return proved(
        f"{scope()}, the errors are at most 1/(3*m^2) and 8*m^3*ε. She changes bundles between Λ + 2 and Λ + 3. "
        "In the proof, p(G_{v,1}) = O(m²) stands for O(1/m²).",
        lemma(),
    )


if __name__ == "__main__":
    main()

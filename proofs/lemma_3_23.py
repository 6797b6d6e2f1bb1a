"""Lemma 3.23: the totals of the groups A_{e,4,l}. _edge.py counts the levels on each side of the exact threshold."""

from hzexact.symbolic import Lemma
from proofs import Finding, _edge, claim, main, once, proved
from proofs._section_3 import about, scope

GOODS = {"upper": "G[v,1]", "lower": "G[u,2]"}
TOTALS = {
    "upper": "18*m*(2/3 + m^2*p[G[u,1]]/3 - m^2*p[G[v,1]]/2)",
    "lower": "18*m*(4/9 - 4*m^2*p[G[u,1]]/9 + 2*m^2*p[G[v,1]]/3)",
}
ERRORS = {"upper": ("-24 - 13/(2*m)", "-15 + 5/m"), "lower": ("20 - 11/(2*m)", "32 + 11/m")}


@once
def lemma() -> Lemma:
    bounds = {side: f"{low} <= {{}} - {TOTALS[side]} <= {high}" for side, (low, high) in ERRORS.items()}
    proof = about("e", "Lemma 3.23", [bounds[side].format(f"total[A[e,4], {good}]") for side, good in GOODS.items()])
    steps = _edge.ladder(proof, "A[e,4]", **GOODS)
    return proof.qed(*(_edge.total_is(steps, side, bounds[side]) for side in GOODS))


@claim("Lemma 3.23", section="3.5")
def check() -> Finding:
    """The groups A_{e,4,l} get 18m(2/3 + m²p_u/3 - m²p_v/2) of G_{v,1} and 18m(4/9 - 4m²p_u/9 + 2m²p_v/3) of
    G_{u,2}, ± O(1)."""
    intervals = " and ".join(f"[{low}, {high}]" for low, high in ERRORS.values())
    return proved(f"{scope()}, the errors lie in {intervals}.", lemma())


if __name__ == "__main__":
    main()

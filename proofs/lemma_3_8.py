"""Lemma 3.8: she can always mix a favourite good with a free one. Here that is read from their dual constraints."""

from hzexact.symbolic import Argument, Lemma
from proofs import Finding, claim, lemma_3_3, main, once, proved


@once
def lemma() -> Lemma:
    proof = Argument("Lemma 3.8", hypotheses="top[any] = 1", conclusion="value[any] >= 1/max(1, p[any, favourite])")
    dual = proof.step(
        "alpha[any]*p[any, favourite] + mu[any] >= 1", proof.hypotheses, proof.definition("favourite", "any")
    )
    return proof.qed(dual, proof.use(lemma_3_3.lemma()), proof.definition("duality", "any"))


@claim("Lemma 3.8", section="3.1")
def check() -> Finding:
    """If good l has utility 1, her optimal value is at least min(1, 1/p_l)."""
    return proved("For every market and every ε. The cheapest such good gives the strongest bound.", lemma())


if __name__ == "__main__":
    main()

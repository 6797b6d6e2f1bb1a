"""Lemma 3.3: the dual constraint of a good of price 0."""

from hzexact.symbolic import Argument, Lemma
from proofs import Finding, claim, main, once, proved


@once
def lemma() -> Lemma:
    proof = Argument("Lemma 3.3", conclusion=["mu[any] >= 0", "alpha[any] <= 1"])
    mu = proof.step("mu[any] >= 0", proof.definition("free", "any"))
    total = proof.step("alpha[any] + mu[any] <= 1", proof.definition("duality", "any"), proof.definition("top", "any"))
    return proof.qed(mu, total)


@claim("Lemma 3.3", section="3.1")
def check() -> Finding:
    """An optimal dual solution has μ >= 0 and α <= 1."""
    return proved("For every market and every ε.", lemma())


if __name__ == "__main__":
    main()

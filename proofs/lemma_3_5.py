"""Lemma 3.5: suboptimal goods cost value. They are the first part of her bundle."""

from sympy import symbols

from proofs import Finding, claim, lemma_3_3, main
from proofs._section_3_1 import BUNDLE, alpha, delta, eps, mu, p1, share, u1
from proofs._steps import follows, rests_on


@claim("Lemma 3.5", section="3.1")
def check() -> Finding:
    """Her bundle holds at most 2ε/δ of δ-suboptimal goods."""
    rests_on(lemma_3_3.check)
    follows(share * (alpha * p1 + mu - u1) <= (1 + alpha) * eps, BUNDLE, "the loss on any part of the bundle")
    gap = symbols("gap")
    known = [delta > 0, eps > 0, share >= 0, alpha <= 1, gap >= delta, share * gap <= (1 + alpha) * eps]
    follows(share <= 2 * eps / delta, known, "the bound")
    return Finding("holds", "steps", "For all ε, δ > 0. The sharper bound is (1 + α)ε/δ.")


if __name__ == "__main__":
    main()

"""Corollary 3.6: the δ-suboptimal goods are the first part of her bundle, and J is the rest."""

from proofs import Finding, claim, lemma_3_4, lemma_3_5, main
from proofs._section_3_1 import COST, delta, eps, n, p1, p2, share
from proofs._steps import follows, rests_on, within


@claim("Corollary 3.6", section="3.1")
def check() -> Finding:
    """At a value of at most 0.9, the other goods total at least 1 - 2ε/δ and cost from 1 - 20nε - 4nε/δ to 1 + ε."""
    rests_on(lemma_3_4.check, lemma_3_5.check)
    known = [n >= 1, delta > 0, eps > 0, within(share, 0, 2 * eps / delta), within(p1, 0, 2 * n)]
    known.append(within(COST, 1 - 20 * n * eps, 1 + eps))
    follows(within(1 - share, 1 - 2 * eps / delta, 1), known, "their amount")
    follows(within((1 - share) * p2, 1 - 20 * n * eps - 4 * n * eps / delta, 1 + eps), known, "their cost")
    return Finding("holds", "steps", "For all n >= 1 and δ > 0, with ε = 1/n^5.")


if __name__ == "__main__":
    main()

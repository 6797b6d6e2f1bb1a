"""Lemma 3.4: an agent who cannot have her favourite good spends nearly all her money."""

from sympy import symbols

from proofs import Finding, claim, lemma_3_2, main
from proofs._section_3_1 import BUNDLE, COST, UNSATIATED, alpha, eps, mu, n, p1
from proofs._steps import follows, rests_on


@claim("Lemma 3.4", section="3.1")
def check() -> Finding:
    """If her optimal value is at most 0.9, then α >= 1/(20n), and she spends at least 1 - 20nε."""
    rests_on(lemma_3_2.check)
    favourite = [n >= 1, alpha >= 0, p1 <= 2 * n, alpha * p1 + mu >= 1]
    follows(alpha >= 1 / (20 * n), [*favourite, UNSATIATED], "the bound on α")
    follows(alpha * (1 - COST) <= eps, BUNDLE, "money left over is value lost")
    left = symbols("left")
    follows(left <= 20 * n * eps, [n >= 1, eps > 0, alpha >= 1 / (20 * n), alpha * left <= eps], "her spending")
    return Finding("holds", "steps", "For all n >= 1 and ε = 1/n^5, which Lemma 3.2 needs.")


if __name__ == "__main__":
    main()

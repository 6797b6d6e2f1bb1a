"""Corollary 3.7: the worthless goods are the first part of her bundle, and J is the rest."""

from fractions import Fraction

from proofs import Finding, claim, lemma_3_3, lemma_3_4, main, require
from proofs._section_3_1 import BUNDLE, alpha, eps, mu, n, p1, p2, share, u1
from proofs._steps import equal, follows, rests_on


@claim("Corollary 3.7", section="3.1")
def check() -> Finding:
    """At a value of at most 0.9, she spends from 1 - 20nε - 1/n² to 1 + ε on goods of positive utility."""
    rests_on(lemma_3_3.check, lemma_3_4.check)
    spent = (1 - share) * p2
    # Lemma 3.4 turns the first of these into 1 - spent <= 20nε.
    follows([alpha * (1 - spent) <= eps, spent <= 1 + eps], [*BUNDLE, equal(u1, 0), mu >= 0], "her spending on J")
    return Finding("holds", "steps", "By the dual argument of Lemma 3.4, even without the term 1/n².")


@claim("Corollary 3.7, proof", section="3.1")
def proof() -> Finding:
    """Replacing 1/(2n³) of worthless goods by a good of utility 1 leaves a bundle that costs less than 1."""
    size, worthless, favourite = 4, 1, 2
    swapped = Fraction(1, 2 * size**3)
    cost = (1 - swapped) * worthless + swapped * favourite
    require(cost > 1, "the new bundle is over budget")
    mended = 1 - 20 * n * eps - 1 / n**2 + p1 / (2 * n**3)
    follows(mended < 1, [n >= 1, eps > 0, p1 <= 2 * n], "with her other worthless goods free, it is within budget")
    return Finding(
        "corrected",
        "instances",
        f"With n = {size}, one unit of a worthless good of price {worthless}, and a favourite of price {favourite}, it "
        f"costs {cost}. It is enough to move her other worthless goods to a free good too. The corollary holds.",
    )


if __name__ == "__main__":
    main()

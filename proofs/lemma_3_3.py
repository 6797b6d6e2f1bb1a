"""Lemma 3.3: the dual constraint of a good of price 0."""

from proofs import Finding, claim, main
from proofs._section_3_1 import alpha, mu, p1, u1
from proofs._steps import equal, follows


@claim("Lemma 3.3", section="3.1")
def check() -> Finding:
    """An optimal dual solution has μ >= 0 and α <= 1."""
    free_good = [equal(p1, 0), u1 >= 0, alpha * p1 + mu >= u1]
    follows([mu >= 0, alpha <= 1], [*free_good, alpha + mu <= 1], "the bounds")
    return Finding("holds", "steps", "For normalized prices and utilities in [0, 1].")


if __name__ == "__main__":
    main()

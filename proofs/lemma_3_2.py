"""Lemma 3.2: all goods are sold, so their prices add up to what the agents spend."""

from sympy import symbols

from proofs import Finding, claim, main
from proofs._steps import follows


@claim("Lemma 3.2", section="3.1")
def check() -> Finding:
    """The prices add up to at most 2n."""
    n, mean_cost = symbols("n mean_cost")
    follows(n * mean_cost <= 2 * n, [n >= 1, mean_cost <= 1 + 1 / n**5], "n agents spend at most 2n")
    return Finding("holds", "steps", "For all n >= 1 and ε = 1/n^5.")


if __name__ == "__main__":
    main()

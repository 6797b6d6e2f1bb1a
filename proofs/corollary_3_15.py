"""Corollary 3.15: a good much dearer than its twin would not be sold."""

from sympy import symbols

from hzexact._reductions import gadgets as _gadgets
from proofs import Finding, claim, lemma_3_4, lemma_3_5, lemma_3_14, main
from proofs._steps import follows, rests_on


@claim("Corollary 3.15", section="3.4")
def check() -> Finding:
    """The prices within a group of goods differ by at most 1/n²."""
    rests_on(lemma_3_4.check, lemma_3_5.check, lemma_3_14.check)
    m, n, alpha, excess = symbols("m n alpha excess")
    known = [m >= 3, n >= _gadgets.node_agents(m).size, alpha >= 1 / (20 * n), excess >= 1 / n**2]
    follows(n * (2 / n**5) / (alpha * excess) < 1, known, "all agents together buy less than its one unit")
    return Finding("holds", "steps", "For all m >= 3. In the proof, p(G_i) stands for p(G_j).")


if __name__ == "__main__":
    main()

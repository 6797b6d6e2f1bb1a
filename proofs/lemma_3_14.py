"""Lemma 3.14: each agent of A_e has a favourite that is dear, and values nothing else above 1/2."""

from sympy import Rational, symbols

from proofs import Finding, claim, lemma_3_13, main, require
from proofs._section_3 import edge_groups, level, m
from proofs._steps import demand, follows, rests_on, within

DEAR = {"G[e]", "G[u,3]"}


@claim("Lemma 3.14", section="3.4")
def check() -> Finding:
    """Every agent's optimal value is at most 0.9."""
    rests_on(lemma_3_13.check)  # which bounds the values of A_v and A_{e,*}, and the prices of the dear goods
    for levels, group in edge_groups():
        require(group.utilities.keys() & DEAR, "the group likes a dear good")
        bounds = [Rational(1, 1 if good in DEAR else 2) >= u for good, u in group.utilities.items()]
        follows(bounds, [m >= 3, within(level, 1, levels)], "the utilities of A_e")
    price = symbols("price")
    best = demand([1, Rational(1, 2)], [price, 0], price >= Rational(5, 3))
    follows(best.value <= Rational(4, 5), best.assuming, "her value, were the other goods free")
    return Finding("holds", "steps", "For all m >= 3, and even with 4/5.")


if __name__ == "__main__":
    main()

"""Theorem 4.1: the welfare gap between satisfiable formulas and those in which 1/8 - ε of the clauses must fail.

Each non-vacant gadget makes its cheaper literal true. The agent of a clause that this leaves false buys nothing
from vacant gadgets, and by Lemma 4.2 finds her other literals dear.
"""

from sympy import Rational, symbols

from proofs import Finding, claim, lemma_4_2_exact, main
from proofs import section_4_2_completeness as completeness
from proofs import section_4_2_soundness as soundness
from proofs._steps import equal, follows, rests_on, within

m, eps, satisfied = symbols("m eps satisfied")
RATIO = Rational(175, 176)


@claim("Theorem 4.1", section="4")
def check() -> Finding:
    """Unless P = NP, the gap problem has no polynomial-time algorithm for ρ = 175/176 + ε."""
    rests_on(completeness.check, lemma_4_2_exact.check, soundness.clause, soundness.others)
    known = [m >= 2, within(eps, 0, Rational(1, 8)), within(satisfied, 0, Rational(7, 8) + eps)]
    mean = satisfied * soundness.SATISFIED + (1 - satisfied) * soundness.UNSATISFIED
    follows(equal(mean.subs(satisfied, Rational(7, 8) + eps), Rational(175, 192) + eps / 24), [], "175/192 + ε/24")
    follows(equal(mean.subs(satisfied, Rational(7, 8)), RATIO * soundness.SATISFIED), [], "the ratio in the limit")
    high, low = m * completeness.clause_value(), m * mean + soundness.OTHERS
    follows(low <= (RATIO + eps / 22 + 12 / m**3) * high, known, "the ratio")
    return Finding(
        "holds",
        "steps",
        f"For all m >= 2, the ratio of the two welfares is at most {RATIO} + ε/22 + 12/m^3, where ε is Håstad's.",
        ("MAX 3SAT is NP-hard to approximate beyond 7/8 (Håstad, 2001)", "every variable occurs in a clause"),
    )


if __name__ == "__main__":
    main()

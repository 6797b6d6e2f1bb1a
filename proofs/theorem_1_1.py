"""Theorem 1.1 joins Theorem 3.1 to results that the paper quotes."""

from proofs import Finding, appendix_a_any_market, claim, main, theorem_3_1
from proofs._steps import rests_on


@claim("Theorem 1.1", section="1")
def check() -> Finding:
    """Computing a 1/n^c-approximate equilibrium is PPAD-complete, for any constant c > 0."""
    rests_on(appendix_a_any_market.check)
    hardness = theorem_3_1.check.check()
    return Finding(
        "holds",
        "steps",
        "Hardness is Theorem 3.1 with the padding of Appendix A, which have their own rows. No slip touches it.",
        assumes=(*hardness.assumes, "membership in PPAD (Vazirani and Yannakakis, 2021)"),
    )


if __name__ == "__main__":
    main()

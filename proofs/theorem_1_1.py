"""Theorem 1.1 joins Theorem 3.1 to results that the paper quotes."""

from proofs import Finding, claim, main


@claim("Theorem 1.1", section="1")
def check() -> Finding:
    """Computing a 1/n^c-approximate equilibrium is PPAD-complete, for any constant c > 0."""
    return Finding(
        "holds",
        "cited",
        "Hardness is Theorem 3.1 with the padding of Appendix A, which have their own rows. No slip touches it.",
        assumes=("membership in PPAD (Vazirani and Yannakakis, 2021)", "Theorem 2.5"),
    )


if __name__ == "__main__":
    main()

"""Theorem 1.2 restates Theorem 4.1."""

from proofs import Finding, claim, main


@claim("Theorem 1.2", section="1")
def check() -> Finding:
    """It is NP-hard to tell a best equilibrium welfare of at least w from one of at most (175/176 + ε)w."""
    return Finding(
        "holds",
        "cited",
        "This is Theorem 4.1, which has its own row. No slip touches it.",
        assumes=("MAX 3SAT is NP-hard to approximate beyond 7/8 (Håstad, 2001)",),
    )


if __name__ == "__main__":
    main()

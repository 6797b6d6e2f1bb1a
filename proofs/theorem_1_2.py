"""Theorem 1.2 restates Theorem 4.1, so it has that row's strength and assumptions."""

from dataclasses import replace

from proofs import Finding, claim, main, theorem_4_1


@claim("Theorem 1.2", section="1")
def check() -> Finding:
    """It is NP-hard to tell a best equilibrium welfare of at least w from one of at most (175/176 + ε)w."""
    return replace(theorem_4_1.check.check(), detail="This is Theorem 4.1, which has its own row.")


if __name__ == "__main__":
    main()

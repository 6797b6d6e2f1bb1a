"""Theorem 2.5 is quoted from Papadimitriou and Peng."""

from proofs import Finding, claim, main


@claim("Theorem 2.5", section="2.2")
def check() -> Finding:
    """For some κ > 0, finding a κ-equilibrium of a threshold game with degrees at most 3 is PPAD-hard."""
    return Finding("unchecked", "cited", "Theorem 4.7 of Papadimitriou and Peng (2021). The paper gives no value of κ.")


if __name__ == "__main__":
    main()

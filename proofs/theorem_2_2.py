"""Theorem 2.2 is quoted from Hylland and Zeckhauser."""

from proofs import Finding, claim, main


@claim("Theorem 2.2", section="2.1")
def check() -> Finding:
    """Every HZ market has an HZ equilibrium."""
    return Finding("unchecked", "cited", "Hylland and Zeckhauser (1979), by Kakutani's fixed point theorem.")


if __name__ == "__main__":
    main()

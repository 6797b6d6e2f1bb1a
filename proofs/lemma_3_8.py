"""Lemma 3.8: she can always mix a favourite good with a free one."""

from sympy import Max, symbols

from proofs import Finding, claim, main
from proofs._steps import demand, follows, within


@claim("Lemma 3.8", section="3.1")
def check() -> Finding:
    """If good l has utility 1, her optimal value is at least min(1, 1/p_l)."""
    price, utility = symbols("p u")
    cases = demand({"favourite": 1, "free": utility}, {"favourite": price, "free": 0}, within(utility, 0, 1))
    follows(cases.value >= 1 / Max(1, price), cases.assuming, "her value from these two goods alone")
    return Finding("holds", "steps", "For normalized prices and utilities in [0, 1].")


if __name__ == "__main__":
    main()

"""The two-good gadget with which the overview begins."""

from sympy import Rational, symbols

from proofs import Finding, claim, main, require
from proofs._steps import equal, follows, gadget, in_every_equilibrium, reached, within

delta = symbols("delta")


@claim("Section 1.1, two-good gadget", section="1.1")
def check() -> Finding:
    """Two agents with utilities 1 for good 1 and 1/(2/δ - 1) for good 2 have the prices (p, 2 - p), 0 <= p <= δ."""
    known, lesser = [delta > 0, delta < 1], 1 / (2 / delta - 1)

    printed = gadget({"A": (2, [1, lesser])}, [1, 1], outside_goods={}, assuming=known)
    in_every_equilibrium(printed, printed.prices["G1"] > 1, [], "as printed, good 1 is the dear one")

    alone = gadget({"A": (2, [lesser, 1])}, [1, 1], outside_goods={}, assuming=known)
    inside = gadget({"A": (2, [lesser, 1])}, [1, 1], assuming=known)
    first, second = alone.prices.values()
    for cases, allowed in (alone, (first >= 0) & (first < 1)), (inside, within(first, 0, delta)):
        in_every_equilibrium(cases, [equal(second, 2 - first), allowed], [], "the prices lie on the segment")
        follows(reached(cases, [first, 2 - first]), [*known, allowed], "each point of it is an equilibrium")
    witness = {delta: Rational(1, 2), first: Rational(3, 4)}
    require(alone.example(witness), "alone, p can exceed δ")
    return Finding(
        "corrected",
        "proved",
        "The two goods are swapped: as printed, good 1 costs more than 1. Once swapped, the two agents alone have "
        "all prices (p, 2 - p) with 0 <= p < 1, such as (3/4, 5/4) at δ = 1/2. The range is exactly [0, δ] when they "
        "can also buy a free, worthless good and nobody else buys theirs, as in the construction.",
        assumes=("exact equilibria",),
    )


if __name__ == "__main__":
    main()

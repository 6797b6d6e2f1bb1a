"""The welfare gap of Section 4, between two formulas with eight clauses over three variables."""

from itertools import product

from hzexact._numbers import decimal
from hzexact.reductions import CNF, Assignment, solve_sat
from proofs import Finding, claim, main, require


@claim("Section 4.2, the gap on instances", section="4.2")
def check() -> Finding:
    """A satisfiable formula has an equilibrium whose welfare no equilibrium of an unsatisfiable one reaches."""
    clauses = list(product((1, -1), (2, -2), (3, -3)))
    good, bad = CNF([*clauses[:7], clauses[0]]), CNF(clauses)
    missed = {len(Assignment(bad, values).unsatisfied) for values in product((True, False), repeat=3)}
    require(missed == {1}, "each assignment leaves just one of the eight clauses false")

    high, low = solve_sat(good), solve_sat(bad)
    require(high.assignment and not low.assignment, "the prices decode to a satisfying assignment, or to none")
    bound = low.welfare_bound
    require(bound is not None and low.welfare <= bound < high.welfare, "the bound lies between the two welfares")
    assert bound is not None
    return Finding(
        "holds",
        "instances",
        f"With one clause of the eight replaced, a verified exact equilibrium has welfare {high.welfare} ≈ "
        f"{decimal(high.welfare, 4)}. With all eight, one has {decimal(low.welfare, 4)}, and none has more than "
        f"{bound} ≈ {decimal(bound, 4)}. That bound is computed from the argument of Section 4.2; the second "
        "market's equilibria were not enumerated.",
        assumes=(
            "exact equilibria, with one price for each group of goods",
            "p(G_j) >= 2 (Lemma 4.3), and a non-vacant gadget has a literal priced at 2/3 or more (Lemma 4.2)",
        ),
    )


if __name__ == "__main__":
    main()

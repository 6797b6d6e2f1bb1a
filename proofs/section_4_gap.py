"""The welfare gap of Section 4, for the least unsatisfiable formulas with one and with three literals to a clause."""

from itertools import product

from hzexact import solve
from hzexact._numbers import decimal
from hzexact.reductions import CNF, Assignment, sat_market, solve_sat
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


@claim("Section 4.2, the gap by enumeration", section="4.2")
def enumerated() -> Finding:
    """The gap holds between x ∧ x and x ∧ ¬x."""
    bad = CNF([[1], [-1]])
    solution, low, high = solve(sat_market(bad)), solve_sat(bad), solve_sat(CNF([[1], [1]]))
    require(solution.complete, "every equilibrium of the second market is listed")
    best = max(component.welfare_range().high for component in solution.components)
    require(best == low.welfare, "the equilibrium of a best assignment is a best equilibrium")
    require(low.welfare_bound is not None and best <= low.welfare_bound, "none exceeds the bound of Section 4.2")
    require(best < high.welfare, "none reaches the satisfiable formula's welfare")
    return Finding(
        "holds",
        "instances",
        f"The equilibria of x ∧ ¬x form {len(solution.components)} components, and the best has welfare "
        f"{decimal(best, 4)}. One of x ∧ x has {high.welfare} ≈ {decimal(high.welfare, 4)}.",
        assumes=("exact equilibria, with one price for each group of goods",),
    )


if __name__ == "__main__":
    main()

"""The steps of soundness that follow Lemma 4.3."""

from typing import Any

from sympy import Rational, symbols

from hzexact._reductions import gadgets as _gadgets
from proofs import Finding, claim, lemma_4_2_exact, lemma_4_3, main
from proofs._steps import demand, equal, follows, rests_on, text, within

m, n, price, literal = symbols("m n price literal")
SATISFIED, UNSATISFIED = Rational(11, 12), Rational(7, 8)
OTHERS = 10 / m**2


@claim("Section 4.2, value of a clause", section="4.2")
def clause() -> Finding:
    """A_j gets at most 11/12, and at most 7/8 if her literals cost 2/3 or more, ± O(1/m²)."""
    rests_on(lemma_4_3.exact_price)
    known = [m >= 2, within(price, 2, 2 + 1 / m**3), literal >= 0]
    # Her literals are worth the same, so only the cheapest one that she may buy matters.
    utilities = _gadgets.clause_agent(["literal"]).utilities
    value = demand(utilities, {"G[j]": price, "literal": literal, "free": 0}, known).value
    for least, bound in (0, SATISFIED), (lemma_4_2_exact.DEARER_LITERAL, UNSATISFIED):
        follows(value <= bound, [*known, literal >= least], f"her value, when literals cost {least} or more")
        follows(equal(value, bound), [*known, equal(literal, least), equal(price, 2)], "the bound is attained")
    nearly = literal >= lemma_4_2_exact.DEARER_LITERAL - lemma_4_2_exact.ERROR
    follows(value <= UNSATISFIED + 1 / (3 * m**2), [*known, nearly], "her value, with the error of Lemma 4.2")
    return Finding("holds", "steps", "For all m >= 2, with no error; or with 1/(3*m^2) at prices of 2/3 - 3/m^2.")


def most(groups: Any, goods: dict[str, Any]) -> Any:
    """A bound on what these goods can be worth to these groups together."""
    liked = {(good, utility) for group in groups for good, utility in group.utilities.items()}
    return sum(utility * goods[good] for good, utility in liked)


@claim("Section 4.2, the other agents", section="4.2")
def others() -> Finding:
    """The agents other than the A_j have a total utility of O(1/m²)."""
    k = _gadgets.scale(m)
    groups = _gadgets.variable_agents(k)
    total = n * most(groups, _gadgets.variable_goods(k)) + m * most([_gadgets.clause_star(k)], _gadgets.clause_goods(k))
    follows(total <= OTHERS, [m >= 2, within(n, 0, 3 * m)], "their total, if every variable occurs")
    pairs = zip(groups, _gadgets.variable_equilibrium(k, True, 0).totals, strict=True)
    unused = sum(utility * totals.get(good, 0) for group, totals in pairs for good, utility in group.utilities.items())
    follows(equal(unused, 23 / (8 * m**3)), m >= 2, "what one more variable adds")
    return Finding(
        "corrected",
        "steps",
        f"This needs n = O(m), as each variable can add 23/(8*m^3). If every variable occurs in a clause, then n <= 3m "
        f"and the total is at most {text(OTHERS)}.",
    )


if __name__ == "__main__":
    main()

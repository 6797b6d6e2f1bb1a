"""Definition 2.4, against the description of threshold games in Section 1.1."""

from sympy import And, Implies, Rational, symbols

from proofs import Finding, claim, main
from proofs._steps import equal, follows, within

x, total, kappa = symbols("x total kappa")
HALF = Rational(1, 2)


@claim("Definition 2.4", section="2.2")
def check() -> Finding:
    """An equilibrium as the overview describes it meets the definition: x_v <= κ if the sum at v is above 1/2 + κ,
    and x_v >= 1 - κ if it is below 1/2 - κ."""
    formal = And(Implies(total > HALF + kappa, x <= kappa), Implies(total < HALF - kappa, x >= 1 - kappa))
    informal = And(Implies(total >= HALF + kappa, equal(x, 0)), Implies(total <= HALF - kappa, equal(x, 1)))
    follows(formal, [kappa > 0, informal], "what the overview describes meets the definition")
    follows(formal, [kappa >= HALF, within(total, 0, 3), equal(x, HALF)], "κ >= 1/2 is trivial")
    return Finding(
        "holds",
        "proved",
        "The overview's form, with x_v exactly 0 or 1, is stricter. For κ >= 1/2, x = 1/2 is always a κ-equilibrium.",
    )


if __name__ == "__main__":
    main()

"""The remarks on Definition 2.3."""

from sympy import symbols

from proofs import Finding, claim, main
from proofs._steps import follows, rests_on, within
from proofs.definition_2_1 import scaled_prices


@claim("Definition 2.3", section="2.1")
def check() -> Finding:
    """Prices must be normalized, since otherwise the budget 1 + ε could always be met by scaling them."""
    rests_on(scaled_prices)
    eps, top, cost = symbols("eps top cost")
    r = eps / (top + eps)
    known = [eps > 0, top >= 1, within(cost, 0, top)]
    follows([r > 0, r < 1, 1 + r * (cost - 1) <= 1 + eps], known, "every bundle is within 1 + ε after scaling")
    return Finding(
        "holds",
        "steps",
        "If no price exceeds P >= 1, then r = ε/(P + ε) serves, and it leaves each optimal value as it was.",
        ("some price is at most 1, so that optimal values are defined",),
    )


@claim("Section 2.1, relaxed clearing", section="2.1")
def relaxed() -> Finding:
    """Letting each good be over- or undersold by ε gives a polynomially equivalent problem."""
    return Finding("unchecked", "cited", "Vazirani and Yannakakis (2021).")


if __name__ == "__main__":
    main()

"""Definition 2.1 and the remarks around it. A bundle enters only through its value and its cost."""

from sympy import Equivalent, symbols

from proofs import Finding, claim, main
from proofs._steps import demand, equal, follows, within

shift, scale, value, other, cost, r, p, q, n, t = symbols("shift scale value other cost r p q n t")


@claim("Definition 2.1", section="2.1")
def check() -> Finding:
    """An agent's LP has the dual: minimize α + μ, with α >= 0 and α·p_j + μ >= u_j. Both have the same value."""
    utilities, prices = {"G1": 0, "G2": t, "G3": 1}, {"G1": r, "G2": p, "G3": q}
    cases = demand(utilities, prices, [within(t, 0, 1), r <= 1])
    for case in cases:
        assert case.alpha is not None and case.mu is not None  # she can afford G1
        steps = [case.alpha >= 0, *(case.alpha * prices[good] + case.mu >= u for good, u in utilities.items())]
        for bundle in case.bundles:
            steps += [share >= 0 for share in bundle.values()]
            steps += [equal(sum(bundle.values()), 1), sum(prices[good] * x for good, x in bundle.items()) <= 1]
            steps.append(equal(sum(utilities[good] * x for good, x in bundle.items()), case.alpha + case.mu))
        follows(steps, [*cases.assuming, case.condition], "a bundle and a dual solution have the same value")
    return Finding(
        "holds",
        "instances",
        f"Checked for three goods with the utilities (0, t, 1), in all {len(cases)} cases of t and of the prices. "
        "In general it is LP duality.",
    )


@claim("Section 2.1, scaled utilities", section="2.1")
def scaled_utilities() -> Finding:
    """Shifting and scaling an agent's utilities does not change the equilibria."""
    # Shares add up to 1, so the value of every bundle is shifted and scaled alike.
    same_order = Equivalent(value >= other, shift + scale * value >= shift + scale * other)
    follows(same_order, scale > 0, "bundles keep their order")
    return Finding("holds", "steps", "Bundles keep their order.", ("the scale is positive",))


@claim("Section 2.1, scaled prices", section="2.1")
def scaled_prices() -> Finding:
    """For 0 < r <= 1/(1 - min p), the prices 1 + r(p - 1) have the same equilibria. So the least price may be 0."""
    # Shares add up to 1, so the cost of a bundle changes as a price does.
    follows(Equivalent(cost <= 1, 1 + r * (cost - 1) <= 1), r > 0, "the same bundles are affordable")
    follows(Equivalent(1 + r * (p - 1) >= 0, r <= 1 / (1 - p)), [r > 0, p < 1], "no price becomes negative")
    # All that is sold costs at most n. Here p is any one price, and q the mean of the others.
    follows(equal(p, 1), [n >= 1, p >= 1, q >= 1, p + (n - 1) * q <= n], "if no price is below 1, all are 1")
    return Finding(
        "holds",
        "steps",
        "The bound on r is sharp. If no price is below 1, all are 1, and every bundle is affordable, as at prices 0.",
    )


if __name__ == "__main__":
    main()

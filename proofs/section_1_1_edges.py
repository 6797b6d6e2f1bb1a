"""The overview's remarks on edge gadgets. M_u and M_v have the prices (p_u, 2 - p_u) and (p_v, 2 - p_v)."""

from itertools import combinations, product

from sympy import Rational, symbols

import hzexact
from hzexact.reductions import ThresholdGame, check_strategies
from hzexact.symbolic import expand
from proofs import Finding, claim, main, require
from proofs._steps import demand, equal, follows, near, within

m, a, b, p_u, p_v, higher = symbols("m a b p_u p_v higher")
HALF = Rational(1, 2)
PRICES = {"u1": p_u, "u2": 2 - p_u, "v1": p_v, "v2": 2 - p_v, "free": 0}
SMALL = [within(p_u, 0, HALF), within(p_v, 0, HALF)]


@claim("Section 1.1, first edge gadget", section="1.1")
def first_attempt() -> Finding:
    """With utility 1/2 for good 1 of M_u and 1 for good 2 of M_v, she buys (1 - p_u)/(2 - p_u - p_v) of the latter."""
    cases = demand({"u1": HALF, "v2": 1}, PRICES, SMALL)
    shares = [bundle["v2"] for case in cases for bundle in case.bundles]
    follows([equal(share, (1 - p_u) / (2 - p_u - p_v)) for share in shares], SMALL, "her share")
    expansion = expand(shares[0].subs({p_u: a / m**2, p_v: b / m**2}), m, 4)
    box = [m >= 2, within(a, 0, 1), within(b, 0, 1)]
    follows(equal(expansion.series, HALF + (b - a) / (4 * m**2)), box, "its first order")
    follows(near(expansion.error, 0, 1 / (6 * m**4)), box, "its second order")
    return Finding("holds", "proved", "For δ = 1/m² <= 1/4 that is 1/2 + (p_v - p_u)/4, within δ²/6.", ("δ <= 1/2",))


@claim("Section 1.1, undirected games", section="1.1")
def undirected() -> Finding:
    """A threshold game on an undirected graph has trivial equilibria."""
    nodes, pairs, count = range(5), list(combinations(range(5), 2)), 0
    for present in product((False, True), repeat=len(pairs)):
        edges = [edge for (u, v), there in zip(pairs, present, strict=True) if there for edge in ((u, v), (v, u))]
        chosen: list[int] = []
        for v in nodes:
            if all((u, v) not in edges for u in chosen):
                chosen.append(v)
        strategies = {str(v): int(v in chosen) for v in nodes}
        require(check_strategies(ThresholdGame(nodes, edges), strategies, 0), f"the graph {edges}")
        count += 1
    return Finding("holds", "instances", f"A maximal independent set is one, in all {count} graphs on five nodes.")


@claim("Section 1.1, monotonicity", section="1.1")
def monotonicity() -> Finding:
    """No matter how the utilities are set, an agent's allocation of M_v's goods increases with p_v."""
    agent = hzexact.Market([[0, 1, "1/40", 0, 0]], [5])
    for price, taken in (0, HALF), (Rational(1, 10), 0):
        bundles = hzexact.demand(agent, [0, 2, price, 2 - price, 0])[0].bundles
        require(all(bundle[2] + bundle[3] == taken for bundle in bundles), f"she takes {taken} at p_v = {price}")
    for cheap, dear in product(("u1", "v1", "free"), ("u2", "v2")):
        (case,) = demand({dear: 1}, {good: PRICES[good] for good in (cheap, dear)}, SMALL)
        taken = sum((share for good, share in case.bundles[0].items() if good[0] == "v"), Rational(0))
        follows(taken.subs(p_v, higher) >= taken, [*SMALL, within(higher, p_v, HALF)], f"with {cheap} and {dear}")
    return Finding(
        "false",
        "steps",
        "With utility 1 for good 2 of M_u and 1/40 for good 1 of M_v, at p_u = 0, she takes 1/2 of M_v's goods at "
        "p_v = 0 and none at p_v = 1/10. The allocation does weakly increase while she keeps to the same two goods. "
        "The groups A_{e,2,l} rely on such a drop, and no proof uses the remark.",
    )


if __name__ == "__main__":
    main()

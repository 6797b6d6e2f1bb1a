"""The equilibrium of a satisfying assignment, for every number of clauses. s of them are assigned to variable i."""

from collections.abc import Mapping
from typing import Any

from sympy import Ge, Le, Rational, S, symbols

from hzexact._reductions import gadgets as _gadgets
from hzexact._reductions.gadgets import DUMMY
from proofs import Finding, claim, main, require, section_4_1
from proofs._steps import demand, equal, follows, rests_on, text, within

m, s, other = symbols("m s other")
KNOWN = [m >= 2, within(s, 0, m)]


def dot(weights: Mapping[str, Any], totals: Mapping[str, Any]) -> Any:
    return sum((weights.get(good, 0) * amount for good, amount in totals.items()), S.Zero)


def best_response(group: _gadgets.Group, totals: Mapping[str, Any], prices: Mapping[str, Any]) -> Any:
    """The group's total value. Goods that are not priced here are worthless to it, and no cheaper than a dummy."""
    cases = demand(group.utilities, prices, KNOWN)
    steps = [Ge(amount, 0) for amount in totals.values()]
    steps += [equal(sum(totals.values()), group.size), Le(dot(prices, totals), group.size)]
    steps.append(equal(dot(group.utilities, totals), group.size * cases.value))
    follows(steps, cases.assuming, "the group gets affordable, optimal bundles")
    return dot(group.utilities, totals)


def clause_value() -> Any:
    """What A_j gets, when her chosen literal is free and her others cost anything."""
    k = _gadgets.scale(m)
    part = _gadgets.clause_equilibrium(k, "literal")
    prices = {**part.prices, "literal": 0, "other": other, DUMMY: 0}
    best_response(_gadgets.clause_star(k), part.totals[0], {**part.prices, DUMMY: 0})
    return best_response(_gadgets.clause_agent(["literal", "other"]), part.totals[1], prices)


@claim("Section 4.2, completeness", section="4.2")
def check() -> Finding:
    """A satisfying assignment gives an equilibrium, with (p(G_{i,1}), p(G_{i,3}), p(G_{i,2})) = (0, 8/5, 4/5)
    if x_i = 1."""
    rests_on(section_4_1.counts)
    k = _gadgets.scale(m)
    star, agent = _gadgets.clause_equilibrium(k, "literal").totals
    follows(equal(clause_value(), (11 * k + 5) / (12 * k + 6)), KNOWN, "the value of A_j")
    follows(equal(star["G[j]"] + agent["G[j]"], _gadgets.clause_goods(k)["G[j]"]), KNOWN, "G_j clears")
    for value, literal in (True, "G[i,1]"), (False, "G[i,3]"):
        part = _gadgets.variable_equilibrium(k, value, s)
        require(part.prices[literal] == 0, "the true literal is free")
        for group, totals in zip(_gadgets.variable_agents(k), part.totals, strict=True):
            best_response(group, totals, {**part.prices, DUMMY: 0})
        for good, supply in _gadgets.variable_goods(k).items():
            sold = sum(totals.get(good, 0) for totals in part.totals) + int(good == literal) * s * agent["literal"]
            follows(equal(sold, supply), KNOWN, f"{good} clears")
        # The s add up to m, so each clause must account for its part of the dummies.
        dummies = sum(totals.get(DUMMY, 0) for totals in part.totals) + s * star[DUMMY]
        follows(equal(dummies, s * _gadgets.sat_dummies(k, m) / m), KNOWN, "the dummy goods clear")

    printed = {"G[i,1]": 0, "G[i,3]": Rational(8, 5), "G[i,2]": Rational(4, 5)}
    spent = dot(printed, _gadgets.variable_equilibrium(8, True, 0).totals[1]) / _gadgets.variable_agents(8)[1].size
    least = min(_gadgets.variable_equilibrium(1, True, 1).totals[1].values())
    require(spent > 1 and least < 0, "the printed order, and m = 1, both fail")
    return Finding(
        "corrected",
        "steps",
        f"The prices are in the order (G_{{i,1}}, G_{{i,2}}, G_{{i,3}}): as printed, an agent of A_{{i,2}} spends "
        f"{spent}. In the allocation, s_j stands for s_i. It is then an exact equilibrium for all m >= 2, in which "
        f"A_j gets (11K + 5)/(12K + 6). At m = 1, one amount is {text(least)}.",
    )


if __name__ == "__main__":
    main()

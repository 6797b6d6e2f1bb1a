"""Lemma 4.2 in closed form: the prices of a variable gadget from which something is bought.

Nobody pays for a worthless good, since a free one would leave money for a favourite. So the outside demand is
that of the m clause agents, K·y1 of G_{i,1} and K·y3 of G_{i,3}, and whatever else leaves the gadget is free.
"""

from itertools import product
from typing import Any

from sympy import Max, Rational, symbols

from hzexact import exact, verify
from hzexact._reductions import gadgets as _gadgets
from hzexact.reductions import CNF, sat_market
from proofs import Finding, claim, main, require, section_4_1
from proofs._steps import equal, follows, gadget, near, rests_on, text

m, y1, y3 = symbols("m y1 y3")
CENTRES = {"(11)": ("4/5", "8/5", "0"), "(12)": ("0", "8/5", "4/5"), "(13)": ("2/3", "4/3", "2/3")}
ERROR = 3 / m**2
DEARER_LITERAL = Rational(2, 3)


@claim("Lemma 4.2, exact prices", section="4.2")
def check() -> Finding:
    """A non-vacant gadget has prices within O(1/m²) of (11) (4/5, 8/5, 0), (12) (0, 8/5, 4/5) or
    (13) (2/3, 4/3, 2/3)."""
    rests_on(section_4_1.groups)
    k = _gadgets.scale(m)
    known = [m >= 2, y1 >= 0, y3 >= 0, y1 + y3 <= m / k]
    cases = gadget(
        dict(zip(("A1", "A2"), _gadgets.variable_agents(k), strict=True)),
        _gadgets.variable_goods(k),
        outside_demand={"G[i,1]": k * y1, "G[i,3]": k * y3},
        leftovers=True,
        assuming=[*known, "x_1_4 + x_2_4 > 0"],  # non-vacant: its own agents must take some of the outside good
    )
    found: list[tuple[str, str]] = []
    for case in cases:
        p1, p2, p3 = prices = list(case.prices.values())
        limit = [price.subs({y1: 0, y3: 0}) for price in prices]
        names = [name for name, centre in CENTRES.items() if limit == list(map(Rational, centre))]
        require(names, f"{limit} is one of the three cases")
        follows([near(price, centre, ERROR) for price, centre in zip(prices, limit, strict=True)], known, "the error")
        follows(Max(p1, p3) >= DEARER_LITERAL, known, "one literal is dear")
        for group, own in ("A1", p1), ("A2", p3):
            if case.allocation[group]["free"] != 0:
                follows([own > 0, equal(p2, 2 * own)], known, "a group that buys worthless goods is indifferent")
        found.append((names[0], text(tuple(prices))))
    require({name for name, _ in found} == set(CENTRES), "each of the three occurs")
    return Finding(
        "holds",
        "steps",
        f"For all m >= 2, the error is at most {text(ERROR)}, and the dearer literal costs at least {DEARER_LITERAL}. "
        f"If clause agents buy K*y1 of G_{{i,1}} and K*y3 of G_{{i,3}}, there are {len(cases)} exact forms: "
        + "; ".join(f"for {name}, {prices}" for name, prices in sorted(found))
        + ".",
    )


@claim("Lemma 4.2, case (13)", section="4.2")
def undecided() -> Finding:
    """The third case is needed."""
    market = sat_market(CNF([(1, 2, 3), (-1, -2, -3)]))
    literal, share = exact("(2821 - sqrt(70681))/3792"), exact("3*sqrt(70681)/130 - 59/10")
    prices = [literal, 2 * literal, literal] * 3 + [16 / (8 - share)] * 2 + [0]
    taken = (1 - share) / 3  # of each literal, by its clause's agent
    rows: list[dict[str, Any]] = []
    for i, side in product("123", "13"):
        rows.append({f"G[x{i},{side}]": 8 - taken, f"G[x{i},2]": 8, "dummy": taken})
    for j, side in ("1", "1"), ("2", "3"):
        rows.append({f"G[c{j}]": 8 - share, "dummy": 8 + share})
        rows.append({f"G[c{j}]": share} | {f"G[x{i},{side}]": taken for i in "123"})
    require(verify(market, prices, [[row.get(good, 0) for good in market.goods] for row in rows]), "the equilibrium")
    return Finding(
        "holds",
        "instances",
        "The formula (x1 ∨ x2 ∨ x3) ∧ (¬x1 ∨ ¬x2 ∨ ¬x3) has an equilibrium in which every literal costs "
        "(2821 - √70681)/3792, about 0.674.",
    )


if __name__ == "__main__":
    main()

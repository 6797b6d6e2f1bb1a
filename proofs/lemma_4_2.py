"""Lemma 4.2: the prices of a variable gadget from which something is bought.

The gadget has as many goods as agents, so it is non-vacant just when its agents get some goods from outside it.
"""

from typing import NamedTuple

from hzexact._reductions import gadgets as _gadgets
from hzexact.symbolic import Argument, Fact, Lemma
from proofs import Finding, claim, main, once, proved, section_4_2_waste
from proofs._markets import m
from proofs._section_4 import about

GOODS = ("G[i,1]", "G[i,2]", "G[i,3]")
BUYERS = ("A[i,1]", "A[i,2]", "others", "strangers")
NON_VACANT = " + ".join(f"total[{buyer}, {good}]" for buyer in BUYERS[2:] for good in GOODS) + " > 0"
CENTRES = {"(11)": ("4/5", "8/5", "0"), "(12)": ("0", "8/5", "4/5"), "(13)": ("2/3", "4/3", "2/3")}
ERROR = "3/m^2"


def near(case: str) -> str:
    bounds = zip(GOODS, CENTRES[case], strict=True)
    return "(" + " and ".join(f"{centre} - {ERROR} <= p[{good}] <= {centre} + {ERROR}" for good, centre in bounds) + ")"


class Side(NamedTuple):
    """A group of agents, the good of the literal that it values, and that of the other literal."""

    agents: str
    own: str
    other: str

    def total(self, good: str) -> str:
        return f"total[{self.agents}, {good}]"


SIDES = Side("A[i,1]", "G[i,1]", "G[i,3]"), Side("A[i,2]", "G[i,3]", "G[i,1]")


class Optimal(NamedTuple):
    """What a group's optimal bundles say, without the dual solution."""

    filled: Fact
    budget: Fact
    unpaid: Fact  # nothing is paid for the other literal
    if_own: Fact  # if it buys its literal, that costs at most half of G_{i,2}
    if_worthless: Fact  # if it buys worthless goods, at least half


def _optimal(proof: Argument, side: Side, unsatiated: Fact) -> Optimal:
    agents, own, other = side
    exact, mu = (
        proof.step("eps = 0", proof.hypotheses),
        proof.step(f"mu[{agents}] >= 0", proof.definition("free", agents)),
    )
    alpha = proof.step(f"alpha[{agents}] > 0", unsatiated)
    x = {good: f"x[{agents}, {good}]" for good in (*GOODS, "rest")}
    filled = proof.add_up(agents, f"{' + '.join(x.values())} = 1", proof.definition("bundle", agents))

    # Complementary slackness: each term of the shortfall is at least 0, and so is 0.
    spent = " + ".join(f"p[{good}]*{x[good]}" for good in GOODS)
    left = proof.step(
        f"alpha[{agents}]*(1 - ({spent})) >= 0", proof.step(f"{spent} <= 1", exact, proof.definition("budget", agents))
    )
    terms = [*(f"gap[{agents}, {good}]*{x[good]} = 0" for good in GOODS), f"mu[{agents}]*{x['rest']} = 0"]
    by = exact, left, proof.step(f"mu[{agents}]*{x['rest']} >= 0", mu), proof.definition("shortfall", agents)
    slack = {good: proof.add_up(agents, term, *by) for good, term in zip(x, terms, strict=True)}
    budget = proof.add_up(agents, f"{spent} = 1", alpha, proof.step(f"alpha[{agents}]*(1 - ({spent})) = 0", *by))

    gaps = {good: proof.definition("gap", agents, good) for good in GOODS}
    unpaid = proof.step(f"p[{other}]*{side.total(other)} = 0", alpha, mu, slack[other], gaps[other])
    line = alpha, mu, gaps[own], gaps["G[i,2]"]
    if_own = proof.step(f"{side.total(own)} > 0 implies 2*p[{own}] <= p[G[i,2]]", *line, slack[own])
    with proof.suppose(f"{side.total(other)} + {side.total('rest')} > 0") as case:
        origin = proof.step(f"mu[{agents}] = 0", case, mu, slack["rest"], slack[other], gaps[other])
        half = proof.step(f"{side.total('G[i,2]')} > 0 implies 2*p[{own}] >= p[G[i,2]]", origin, *line, slack["G[i,2]"])
    return Optimal(filled, budget, unpaid, if_own, half)


@once
def lemma() -> Lemma:
    goal = " or ".join(map(near, CENTRES))
    proof = about("i", "Lemma 4.2", [goal, "max(p[G[i,1]], p[G[i,3]]) >= 2/3"], NON_VACANT)
    exact, k = proof.step("eps = 0", proof.hypotheses), _gadgets.scale(m)
    supplies = _gadgets.variable_goods(k)
    unsatiated = proof.use(section_4_2_waste.variable(), exact)
    dear = proof.step("p[G[i,2]] > 1", unsatiated)
    optimal = {side: _optimal(proof, side, unsatiated) for side in SIDES}
    clearing = {good: proof.definition("clearing", good) for good in GOODS}
    waste = proof.use(section_4_2_waste.lemma(), exact), proof.definition("strangers")
    unpaid = {good: proof.step(f"p[{good}]*total[strangers, {good}] = 0", *waste) for good in GOODS}

    # The gadget's agents pay 4K for its goods, and the clause agents at most m.
    sold = []
    for good, supply in supplies.items():
        buyers = " + ".join(f"total[{buyer}, {good}]" for buyer in BUYERS)
        sold.append(proof.step(f"p[{good}]*({buyers}) = p[{good}]*{supply}", clearing[good]))
    budgets = [own.budget for own in optimal.values()]
    money = "4 <= p[G[i,1]] + 2*p[G[i,2]] + p[G[i,3]] <= 4 + 1/m^2"
    money_in = proof.step(money, exact, *sold, *budgets, *unpaid.values(), proof.definition("others"))

    buys, paid, if_worthless = {}, {}, {}
    for side, facing in zip(SIDES, reversed(SIDES), strict=True):
        own, middle, known = side.total(side.own), side.total("G[i,2]"), optimal[side]
        paid[side] = proof.step(f"p[{side.own}]*{own} + p[G[i,2]]*{middle} = 2*{k}", known.budget, known.unpaid)
        # A literal that has a price goes to its own group, but for what the clause agents take.
        with proof.suppose(f"p[{side.own}] > 0") as case:
            strays = f"total[strangers, {side.own}] = 0 and {facing.total(side.own)} = 0"
            nobody = proof.step(strays, case, unpaid[side.own], optimal[facing].unpaid)
            few = proof.step(f"total[others, {side.own}] <= m", proof.definition("others"))
            most = proof.step(f"{k} - m <= {own} <= {k}", nobody, few, clearing[side.own])
            buys[side] = proof.step(f"{k} - m <= {own} <= {k} and 2*p[{side.own}] <= p[G[i,2]]", most, known.if_own)
        cheap = proof.step(f"p[{side.own}] < 2", money_in, buys[side])
        enough = proof.step(f"{own} <= {k}", clearing[side.own])
        some = proof.step(f"{middle} > 0", cheap, enough, paid[side])
        worthless = f"{side.total(side.other)} + {side.total('rest')} > 0"
        if_worthless[side] = proof.step(
            f"{worthless} implies p[G[i,2]] = 2*p[{side.own}]", dear, some, known.if_worthless, buys[side]
        )

    cases = []
    for side, facing in zip(SIDES, reversed(SIDES), strict=True):
        first, third, result = f"p[{side.own}]", f"p[{facing.own}]", "(11)" if side == SIDES[0] else "(12)"
        found = f"({near(result)} or {near('(13)')}) and {first} >= 2/3"
        own, worthless = facing.total(facing.own), f"{facing.total(facing.other)} + {facing.total('rest')}"
        with proof.suppose(f"{side.total('rest')} > 0") as case:
            double = proof.step(f"p[G[i,2]] = 2*{first}", case, if_worthless[side])
            with proof.suppose(f"{worthless} > 0") as both:
                equal = proof.step(
                    found, proof.step(f"{third} = {first}", both, double, if_worthless[facing]), double, money_in
                )
            with proof.suppose(f"{third} = 0") as free:
                corner = proof.step(found, free, double, money_in)
            # The other group buys about K of each of its two goods, and nothing else.
            with proof.suppose(f"{third} > 0 and {worthless} = 0") as neither:
                amount = proof.step(f"{k} - m <= {own} <= {k} and {third} <= {first}", neither, double, buys[facing])
                rest = proof.step(f"{facing.total('G[i,2]')} = 2*{k} - {own}", neither, optimal[facing].filled)
                spends = proof.step(f"{third}*{own} + 2*{first}*(2*{k} - {own}) = 2*{k}", rest, double, paid[facing])
                saving = f"(2*{first} - {third})"
                saved = proof.step(f"0 <= {saving}*({k} - {own}) <= {saving}*m", amount)
                about_2 = proof.step(f"2 - {saving}/m^2 <= 2*{first} + {third} <= 2", spends, saved)
                between = proof.step(found, double, money_in, about_2, proof.step(f"{third} <= {first}", amount))
            cases.append(proof.step(found, equal, corner, between))

    filled = [own.filled for own in optimal.values()]
    outside = " or ".join(f"{side.total('rest')} > 0" for side in SIDES)
    return proof.qed(proof.step(outside, proof.hypotheses, *filled, *clearing.values()), *cases)


@claim("Lemma 4.2", section="4.2")
def check() -> Finding:
    """A non-vacant gadget has prices within O(1/m²) of (11) (4/5, 8/5, 0), (12) (0, 8/5, 4/5) or
    (13) (2/3, 4/3, 2/3)."""
    return proved(f"For all m >= 2, the error is at most {ERROR}, and the dearer literal costs at least 2/3.", lemma())


if __name__ == "__main__":
    main()

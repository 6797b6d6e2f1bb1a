"""What the agents of an edge gadget buy in an ε-equilibrium. The route is not the paper's, which solves each dual LP.

An agent has one good that costs about 2, and mixes it with one cheap good. Draw the line u = a·p + b through those
two. If her other goods lie below it, the mixture is worth a + b and she can afford it. So her own bundle holds at
most 2ε/δ of goods that are δ below the line, and her budget then fixes the rest.

In a group with levels, the cheap good changes at one level T. Away from T she all but keeps to one mixture, and next
to T she all but splits her unit between the two. So the levels above T can be counted, to within one.
"""

from __future__ import annotations

from dataclasses import dataclass

from hzexact.symbolic import Argument, Fact

from . import lemma_3_10, lemma_3_14, lemma_3_16
from ._markets import edge_agents, level
from ._section_3 import TINY, large, small, spends_it_all

MARGIN = "(1/(4*m^3))"
"""A good that she never mixes is this far below her line; one that she mixes beyond T, this far for each level."""
CLOSE = "(1/m^3)"
"""A level counts as next to T when it is this close."""
STRAY = f"(12*{TINY})"
"""How far the weight of a mixture in her bundle can be from what it would be in an exact equilibrium."""


class Agent:
    """Any agent of a group of A_e, whose favourite is `dear`. The good "rest" has price 0 and utility 0."""

    def __init__(self, proof: Argument, name: str, dear: str) -> None:
        self.proof, self.name, self.dear = proof, name, dear
        self.size, self.utilities, *self.levels = edge_agents()[name]
        self.goods = list(dict.fromkeys([*self.utilities, "G[e]", "rest"]))
        self.large, self.small = large(proof), small(proof)
        at_u = proof.use(lemma_3_10.lemma(), proof.hypotheses, at={"v": "u"})
        at_v = proof.step(
            f"0 <= p[G[v,1]] <= 1/m^2 + {lemma_3_10.Q1_ERROR}",
            proof.use(lemma_3_10.lemma(), proof.hypotheses, at={"v": "v"}),
        )
        self.prices = [self.large, at_v, at_u, proof.use(lemma_3_16.lemma(), proof.hypotheses)]
        self.known = [*self.prices, proof.definition("level", name)] if self.levels else self.prices
        self.spent = " + ".join(f"{self.p(good)}*{self.x(good)}" for good in self.goods[:-1])
        self.budget = spends_it_all(proof, name, self.spent, lemma_3_14.least_alpha(proof, name))
        self.ranges = {good: proof.step(self._range(good), *self.prices) for good in self.goods[:-1]}

    def _range(self, good: str) -> str:
        return f"5/3 <= p[{good}] <= 3" if good in (self.dear, "G[e]") else f"0 <= p[{good}] <= 2/3"

    def in_range(self, *goods: str) -> list[Fact]:
        return [self.ranges[good] for good in goods if good != "rest"]

    def x(self, good: str) -> str:
        return f"x[{self.name}, {good}]"

    def p(self, good: str) -> str:
        return "0" if good == "rest" else f"p[{good}]"

    def u(self, good: str) -> str:
        utility = self.utilities.get(good, 0)
        return f"({utility})".replace(level.name, f"level[{self.name}]")

    def share(self, cheap: str) -> str:
        """Of the cheap good, in the mixture that costs exactly 1."""
        return f"(({self.p(self.dear)} - 1)/({self.p(self.dear)} - {self.p(cheap)}))"

    def keeps_to(self, cheap: str, margins: dict[str, str], *case: Fact) -> dict[str, Fact]:
        """Each other good is below the line through `dear` and `cheap` by its margin: so margin·share <= 2ε."""
        proof, name, dear = self.proof, self.name, self.dear
        tag = cheap.translate(str.maketrans("", "", "[,]"))
        a, b = f"a_{tag}", f"b_{tag}"
        slope = f"({self.u(dear)} - {self.u(cheap)})/({self.p(dear)} - {self.p(cheap)})"
        apart = self.in_range(dear, cheap)
        line = [proof.let(a, slope, *apart), proof.let(b, f"{self.u(dear)} - {a}*{self.p(dear)}")]
        height = {good: f"({a}*{self.p(good)} + {b})" for good in self.goods}
        on_it = {good: proof.step(f"{height[good]} = {self.u(good)}", *apart, *line) for good in (dear, cheap)}

        duals = []
        for good in dear, cheap:
            dual = proof.definition("free", name) if good == "rest" else proof.definition("gap", name, good)
            duals.append(proof.step(f"alpha[{name}]*{self.p(good)} + mu[{name}] >= {height[good]}", dual, on_it[good]))
        value = proof.step(f"alpha[{name}] + mu[{name}] >= {a} + {b}", *apart, *duals)

        gentle = proof.step(f"0 <= {a} <= 1", *self.known, line[0])
        within_budget = proof.step(f"{self.spent} <= 1 + eps", proof.definition("budget", name))
        terms = [
            proof.step(f"{a}*({self.spent}) <= {a}*(1 + eps)", gentle, within_budget),
            proof.step(f"{a}*eps <= eps", gentle),
            proof.step(f"{b}*({' + '.join(map(self.x, self.goods))}) = {b}", proof.definition("bundle", name)),
        ]
        for good, equation in on_it.items():
            terms.append(proof.step(f"({height[good]} - {self.u(good)})*{self.x(good)} = 0", equation))
        others = [good for good in self.goods if good not in on_it]
        lost = {good: f"({height[good]} - {self.u(good)})*{self.x(good)}" for good in others}
        optimal = proof.definition("optimality", name), proof.definition("duality", name)
        in_all = proof.step(f"{' + '.join(lost.values())} <= 2*eps", *optimal, value, *terms)

        losses = []
        for good in others:
            margin = margins.get(good, MARGIN)
            below = proof.step(f"{height[good]} - {self.u(good)} >= {margin} >= 0", *self.known, *case, *line)
            losses.append(proof.step(f"{lost[good]} >= {margin}*{self.x(good)} >= 0", self.large, below))
        return {
            good: proof.step(f"{margins.get(good, MARGIN)}*{self.x(good)} <= 2*eps", in_all, *losses) for good in others
        }

    def next_to_none(self, good: str, *by: Fact) -> Fact:
        return self.proof.step(f"{self.x(good)} <= {TINY}/9", self.large, self.eps(), *by)

    def eps(self) -> Fact:
        return self.proof.step("eps <= 1/m^24", self.small)

    def weights(self, cheap: list[str], strays: dict[str, Fact]) -> Fact:
        """The mixtures with these cheap goods make up all of her bundle, if she buys next to none of the others."""
        proof, top = self.proof, self.p(self.dear)
        saved = {good: f"({top} - {self.p(good)})*{self.x(good)}" for good in self.goods if good != self.dear}
        whole = proof.step(
            f"{top}*({' + '.join(map(self.x, self.goods))}) = {top}", proof.definition("bundle", self.name)
        )
        little = [
            proof.step(f"-{TINY} <= {saved[good]} <= {TINY}", self.large, *self.in_range(self.dear, good), stray)
            for good, stray in strays.items()
        ]
        mixed = " + ".join(saved[good] for good in cheap)
        money = proof.step(f"{top} - 1 - 3*{TINY} <= {mixed} <= {top} - 1 + 3*{TINY}", whole, self.budget, *little)
        scaled = proof.step(f"3*{TINY} <= ({top} - 1)*{STRAY}/2", self.ranges[self.dear])
        money = proof.step(f"({top} - 1)*(1 - {STRAY}/2) <= {mixed} <= ({top} - 1)*(1 + {STRAY}/2)", money, scaled)
        weights = " + ".join(f"{self.x(good)}/{self.share(good)}" for good in cheap)
        return proof.step(f"1 - {STRAY}/2 <= {weights} <= 1 + {STRAY}/2", *self.in_range(self.dear, *cheap), money)


@dataclass(frozen=True)
class Ladder:
    """A group with levels, whose agents mix `lower` below the level T, and `upper` above it.

    The symbols T, s_lower and s_upper stand for that level and for the shares in the two mixtures. By side:
    `away` says that margin·|l - T|·share <= 2ε for the good of the other side, and `weight` that the side's own
    mixture has all the weight where l is not next to T. `both` says that the two together always have it.
    """

    agent: Agent
    goods: dict[str, str]
    threshold: Fact
    shares: dict[str, Fact]
    away: dict[str, Fact]
    weight: dict[str, Fact]
    both: Fact

    def weight_of(self, side: str) -> str:
        return f"{self.agent.x(self.goods[side])}/s_{side}"


def distance(agents: str, side: str) -> str:
    return f"(level[{agents}] - T)" if side == "upper" else f"(T - level[{agents}])"


def ladder(proof: Argument, name: str, lower: str, upper: str) -> Ladder:
    agent, goods = Agent(proof, name, "G[e]"), {"lower": lower, "upper": upper}
    # At the level T, `upper` is on the line through G_e and `lower`.
    on_the_line = f"1 - (1 - {agent.u(lower)})*(p[G[e]] - {agent.p(upper)})/(p[G[e]] - {agent.p(lower)})"
    step = agent.utilities[upper].subs(level, 1)
    threshold = proof.let("T", f"({on_the_line})/({step})", *agent.in_range("G[e]", lower))
    shares = {
        side: proof.let(f"s_{side}", agent.share(good), *agent.in_range("G[e]", good)) for side, good in goods.items()
    }
    sizable = {
        side: proof.step(f"1/5 <= s_{side} <= 1", *agent.in_range("G[e]", good), shares[side])
        for side, good in goods.items()
    }

    away, never = {}, []
    unmixed = [good for good in agent.goods if good not in ("G[e]", lower, upper)]
    for side, other in ("lower", "upper"), ("upper", "lower"):
        with proof.suppose(f"{distance(name, side)} >= 0") as case:
            bounds = agent.keeps_to(goods[side], {goods[other]: f"{MARGIN}*{distance(name, side)}"}, case, threshold)
            away[side] = bounds[goods[other]]
            never += [agent.next_to_none(good, bounds[good]) for good in unmixed]
    strays = {good: proof.step(f"{agent.x(good)} <= {TINY}/9", *never) for good in unmixed}
    weights = {side: f"{agent.x(good)}/s_{side}" for side, good in goods.items()}
    both = agent.weights([lower, upper], strays)
    both = proof.step(f"1 - {STRAY}/2 <= {' + '.join(weights.values())} <= 1 + {STRAY}/2", both, *shares.values())

    weight = {}
    for side, other in ("lower", "upper"), ("upper", "lower"):
        with proof.suppose(f"{distance(name, side)} >= {CLOSE}") as case:
            bound = proof.step(f"{MARGIN}*{CLOSE}*{agent.x(goods[other])} <= 2*eps", agent.large, case, away[side])
            little = agent.next_to_none(goods[other], bound)
            little = proof.step(f"0 <= {weights[other]} <= {STRAY}/2", agent.large, sizable[other], little)
            weight[side] = proof.step(
                f"1 - {STRAY} <= {weights[side]} <= 1 + {STRAY} and {weights[other]} <= {STRAY}",
                agent.large,
                both,
                little,
            )
    positive = [proof.step(f"{weights[side]} >= 0", sizable[side]) for side in goods]
    bounded = [f"0 <= {own} <= 1 + {STRAY}" for own in weights.values()]
    both = proof.step([*bounded, "s_lower > 0 and s_upper > 0"], agent.large, both, *positive, *sizable.values())
    return Ladder(agent, goods, threshold, shares, away, weight, both)


def share_is(steps: Ladder, side: str, bounds: str, *case: Fact) -> Fact:
    """Her share of a side's good meets the `bounds`, which are written with {}. `case` puts her well on that side."""
    agent, proof = steps.agent, steps.agent.proof
    weight = proof.let(f"w_{side}", steps.weight_of(side), steps.both)
    about_1 = proof.step(
        f"1 - {STRAY} <= {steps.weight_of(side)} <= 1 + {STRAY}", agent.large, *case, steps.weight[side]
    )
    about_1 = proof.step(f"1 - {STRAY} <= w_{side} <= 1 + {STRAY}", about_1, weight)
    share = agent.x(steps.goods[side])
    product = proof.step(f"{share} = w_{side}*s_{side}", weight)
    return proof.step(bounds.format(share), *agent.prices, about_1, product, steps.shares[side])


def _counted(steps: Ladder, side: str) -> list[Fact]:
    """The weights of a side's mixture add up to about the number of levels on that side."""
    agent, proof, name = steps.agent, steps.agent.proof, steps.agent.name
    weight, at = steps.weight_of(side), f"level[{name}]"
    # From one level to the next, max(0, l - t) grows by 0 up to t, and by 1 from t + 1 on.
    early, late = f"max(0, {at} - (T - {CLOSE} - 1))", f"max(0, {at} - (T + {CLOSE}))"
    most, least = (early, late) if side == "upper" else (f"{at} - {late}", f"{at} - {early}")
    by = agent.large, steps.both, *steps.weight.values()
    return [
        proof.add_up(name, f"{weight} <= {STRAY}", *by, running=most),
        proof.add_up(name, f"{weight} >= -{STRAY}", *by, running=least),
    ]


def total_is(steps: Ladder, side: str, bounds: str) -> Fact:
    """The total of a side's good, over all levels, meets the `bounds`, which are written with {}."""
    agent, proof = steps.agent, steps.agent.proof
    (levels,), total = agent.levels, f"total[{agent.name}, {steps.goods[side]}]"
    among = proof.step(f"-{CLOSE} <= T <= {levels} + {CLOSE} + 1", *agent.prices, steps.threshold)
    positive = proof.step(f"s_{side} > 0", steps.both)

    count, rounding = f"{total}/({agent.size}*s_{side})", f"r_{side}"
    formula = f"{levels} - T + {rounding}" if side == "upper" else f"T - {rounding}"
    named = proof.let(rounding, f"{count} - ({levels} - T)" if side == "upper" else f"T - {count}", positive)
    slack = f"({CLOSE} + {levels}*{STRAY})"
    rounded = proof.step(
        f"-{slack} <= {rounding} <= 1 + {slack}", agent.large, positive, among, *_counted(steps, side), named
    )
    value = proof.step(f"{total} = {agent.size}*s_{side}*({formula})", positive, named)
    return proof.step(bounds.format(total), *agent.prices, rounded, value, steps.shares[side], steps.threshold)

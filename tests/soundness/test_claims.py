"""`prove`, `extremes` and rounded candidates, against equilibria and bounds that come from elsewhere.

A seed that stands apart from its range is one on which an edit of mutations/ gives a wrong answer.
"""

import json
import random
from fractions import Fraction
from functools import cache, partial
from itertools import permutations, product
from pathlib import Path

import pytest
import z3

from benchmarks import claims, markets, peer
from hzexact import InputError, Market, exact, extremes, find, prove, verify

from .planting import Known, dot, planted
from .terms import (
    ALWAYS_DEFINED,
    ANYTHING,
    POLYNOMIAL,
    RELATIONS,
    Term,
    compared,
    constant,
    evaluator,
    example,
    for_z3,
    random_condition,
    random_term,
)

HAIR = Fraction(1, 10**9)
HALF = Fraction(1, 2)
CURVED = [  # utilities; and the prices, and the first agent's share of the first good, at some equilibria
    ([[1, 1], [1, 1]], [((0, 0), 0 * HALF), ((2, 0), HALF), (("3/2", 0), Fraction(2, 3)), ((0, 1), 2 * HALF)]),
    ([[1, 1], [1, 0]], [((0, 1), 0 * HALF), ((2, 0), HALF), (("3/2", 0), Fraction(1, 3)), ((HALF, 0), 0 * HALF)]),
]


@cache
def records(name):
    return [json.loads(line) for line in (Path(__file__).parents[1] / "data" / name).read_text().splitlines()]


def members(record, rule):
    """Equilibria that z3 found."""
    market = Market(**record["market"])
    return [
        Known(market, exactly(own["prices"]), list(map(exactly, own["allocation"])), rule == "cheapest")
        for own in record[rule]["members"]
    ]


def exactly(numbers):
    return list(map(Fraction, numbers))


@cache
def markets_with_several_components():
    cases = [(own, rule) for own in records("ties.jsonl") for rule in ("plain", "cheapest") if rule in own]
    return [members(own, rule) for own, rule in cases if own[rule]["components_at_least"] > 1]


def found_by_z3(rng):
    return rng.choice(rng.choice(markets_with_several_components()))


def found_by_find(rng):
    while True:
        market = markets.no_ties(4, 2 * rng.randrange(1000))
        found = find(market)
        if all(isinstance(price, Fraction) for price in found.prices):
            return Known(market, found.prices, found.allocation, cheapest=False)


def known_equilibrium(rng):
    source = rng.choice(["z3", "z3", "planted", "planted", "find"])
    if source == "planted":
        return planted(rng, rng.randint(2, 4), 3)
    return found_by_z3(rng) if source == "z3" else found_by_find(rng)


def kinds(market):
    """The prices, the totals, the values and the welfare."""
    return [[Term(*own) for own in kind] for kind in claims.quantities(market)]


def some_quantities(rng, market, count):
    return [rng.choice(kind) for kind in rng.choices(kinds(market), [4, 3, 2, 1], k=count)]


def mixture(rng, terms):
    """A sum with unlike weights, whose value tells most equilibria apart."""
    weighted = list(zip(rng.sample(range(1, 30), len(terms)), terms, strict=True))
    text = " + ".join(f"{weight}*{term.text}" for weight, term in weighted)
    return Term(f"({text})", z3.Sum([weight * term.value for weight, term in weighted]))


def just_met(rng, text, value):
    """A condition that holds where the formula has this value, and only just."""
    root = rng.choice(["sqrt(2)", "sqrt(3)", "(1 - sqrt(5))", "cbrt(7)"])
    weak, strict = rng.choice([(">=", ">"), ("<=", "<")])
    beside = value - HAIR if strict == ">" else value + HAIR
    misses = [f"{text} = {value + k * HAIR}" for k in (-2, -1, 1, 2)]
    options = [
        f"({' or '.join(rng.sample([*misses, f'{text} = {value}'], 5))})",
        f"{text} = {value}",
        f"{text} {weak} {value}",
        f"not {text} {strict} {value}",
        f"{text} {strict} {beside}",
        f"{value - HAIR} < {text} < {value + HAIR}",
        f"abs({text} - ({value})) <= 0",
        f"({text} > {value + 10**4} or {text} = {value})",
        f"({text} = {value} or {text} < {value - 10**4})",
        f"{root}*{text} {weak} {root}*({value})",
        f"{text} + {root} = {value} + {root}",
    ]
    return rng.choice(options)


def ask(question, known, text, **options):
    return question(known.market, text, cheapest=known.cheapest, eps=known.eps, **options)


def assert_refuted(known, conditions):
    """The claim that no equilibrium meets the conditions."""
    assert ask(prove, known, f"not ({' and '.join(conditions)})").holds is False, conditions


@pytest.mark.parametrize("seed", range(20))
def test_a_known_equilibrium_refutes_a_claim_that_only_just_fails(seed):
    rng = random.Random(seed)
    known = known_equilibrium(rng)
    at, (prices, _, values, welfare) = evaluator(known.values), kinds(known.market)
    for _ in range(4):
        single = some_quantities(rng, known.market, 3)
        terms = [mixture(rng, prices), mixture(rng, values), *welfare, *single, mixture(rng, single)]
        terms.append(random_term(rng, single, 1, ALWAYS_DEFINED))
        assert_refuted(known, [just_met(rng, term.text, at(term.value)) for term in rng.sample(terms, 2)])


@pytest.mark.parametrize("seed", range(15))
def test_extremes_enclose_a_known_equilibrium(seed):
    rng = random.Random(f"enclose {seed}")
    known = known_equilibrium(rng)
    term = random_term(rng, some_quantities(rng, known.market, 2), 1, ALWAYS_DEFINED)
    found = ask(extremes, known, term.text)
    assert found.low <= evaluator(known.values)(term.value) <= found.high


def points_of_a_small_market(rng):
    """z3 decides most questions about these at once. They have curved families of equilibria, or several components."""
    if rng.random() < 0.5:
        return rng.choice([own for own in markets_with_several_components() if len(own[0].values) <= 9])
    utilities, points = rng.choice(CURVED)
    return [Known(Market(utilities), exactly(p), [[x, 1 - x], [1 - x, x]], False) for p, x in points]


class Questions:
    """In quantities that vary among some equilibria, with bounds at their values there or between those."""

    def __init__(self, rng):
        self.rng, points = rng, points_of_a_small_market(rng)
        self.market, self.cheapest = points[0].market, points[0].cheapest
        self.definition = peer.closed_definition(self.market, self.cheapest)
        self.at = [evaluator(own.values) for own in points]
        varying = [[own for own in kind if len({at(own.value) for at in self.at}) > 1] for kind in kinds(self.market)]
        prices, *others = (kind or kinds(self.market)[0] for kind in varying)
        self.leaves = [rng.choice(prices), rng.choice(rng.choice(others)), rng.choice(rng.choice([prices, *others]))]

    def term(self, depth, operations):
        return random_term(self.rng, self.leaves, depth, operations)

    def comparison(self, operations):
        rng = self.rng
        left = self.term(rng.randint(0, 1), operations)
        values = [at(left.value) for at in self.at if at(left.defined)] or [Fraction(0)]
        right = constant((rng.choice(values) + rng.choice(values)) / 2)
        if rng.random() < 0.15:
            right = self.term(1, operations)
        return compared(left, rng.choice([*RELATIONS, "<", "<=", ">=", ">"]), right)

    def condition(self, depth, operations):
        return random_condition(self.rng, lambda: self.comparison(operations), depth)


def assert_the_extremes_of_z3(found, counted, value):
    for sign, end, witness in (1, found.high, found.highest), (-1, found.low, found.lowest):
        beyond = sign * (value - for_z3(end))
        assert example(counted, beyond > 0 if witness else beyond >= 0) is None
        assert example(counted, beyond > -for_z3(HAIR**2)) is not None


@pytest.mark.parametrize("seed", range(1, 28))
def test_z3_finds_no_equilibrium_beyond_the_extremes_and_one_at_each(seed):
    rng = random.Random(f"extremes {seed}")
    asked = Questions(rng)
    term = asked.term(rng.randint(1, 2), (*ALWAYS_DEFINED, "times a root"))
    assumed = asked.condition(rng.randint(0, 1), POLYNOMIAL)
    counted = z3.And(asked.definition, assumed.truth)
    question = partial(extremes, asked.market, term.text, assuming=assumed.text, cheapest=asked.cheapest)
    if example(counted) is None:
        with pytest.raises(InputError, match="no equilibrium meets"):
            question()
    else:
        assert_the_extremes_of_z3(question(), counted, term.value)


@pytest.mark.parametrize("seed", range(30))
def test_a_claim_is_decided_as_it_evaluates_at_a_known_equilibrium(seed):
    rng = random.Random(f"pinned {seed}")
    asked = Questions(rng)
    claim, at = asked.condition(rng.randint(0, 1), ANYTHING), rng.choice(asked.at)
    pins = [f"{leaf.text} = {at(leaf.value)}" for leaf in asked.leaves]
    assert prove(asked.market, claim.text, assuming=pins, cheapest=asked.cheapest).holds is at(claim.truth)


@pytest.mark.parametrize("seed", range(10))
def test_any_claim_gets_the_verdict_of_z3(seed):
    rng = random.Random(f"verdict {seed}")
    asked = Questions(rng)
    claim = asked.condition(rng.randint(0, 2), ANYTHING)
    for text, failure in (claim.text, z3.Not(claim.truth)), (f"not ({claim.text})", claim.truth):
        holds = example(asked.definition, failure) is None
        assert prove(asked.market, text, cheapest=asked.cheapest).holds is holds, text


APART = Market([[1, 0], [0, 1]])  # one good is free, and the other costs up to 1
TWINS = Market([[1, 1], [1, 1]])  # every allocation, at prices that both can afford
TWINS_AND_ONE = Market([[1, 1, 0], [1, 1, 0], [0, 0, 1]])


@pytest.mark.parametrize("names", [("p_1", "p_2"), ("p_2", "p_1")])
@pytest.mark.parametrize(
    ("formula", "assuming", "high", "is_attained"),
    [
        ("{0} + {1}", "{0} < 1", "1", True),
        ("{0} + {1}", "{0} < 1/2 and {1} < 3/4", "3/4", False),
        ("{0} + {1}", "{0} < 1/2 and ({1} < 1/4 or {1} = 1/2)", "1/2", True),
        ("{0} + {1}", "0 < {0} < 1/2 or {1}^2 = 1/4", "1/2", True),
        ("piecewise((2*{0}, {0} < 1/2), (-1, {0} >= 1/4), (5, {0} > 3/4))", "true", "1", False),
        ("{0} - {0}^3 + {1}/3", "true", "2*sqrt(3)/9", True),
        ("({0} - {0}^3)/1000", "{0} > 1/10", "sqrt(3)/4500", True),
        ("{0}*({0} - sqrt(2))", "{0} >= 1/2", "1 - sqrt(2)", True),
        ("{0} - (sqrt(2)*{0})^3", "true", "2/3*sqrt(sqrt(2)/12)", True),
        ("{0} - {0}^3 + {1} - {1}^3", "3*{0}^2 < 1", "2*sqrt(3)/9", True),
        ("max({0}/2, {0} - 1/4, {1}/3, 2*{1})", "true", "2", True),
        ("piecewise((2, {0} > 1/2), (1, {1} < 1/4 or {1} >= 1/4))", "true", "2", True),
        ("(2 - sqrt(2))*{0} - {0}^3", "true", "2*sqrt((2 - sqrt(2))^3/27)", True),
        ("max({0}, 2*{1})", "{0} != 1/2", "2", True),
        ("(1 + {1})/(1/4 + {0} + 3*{1}^2)", "{0} + {1} >= 1/2", "3/2", True),
        ("-{0}^2 - {1}^2", "{0} >= 1/2 or {1} >= 3/5", "-1/4", True),
    ],
)
def test_an_end_that_was_worked_out_on_paper(names, formula, assuming, high, is_attained):
    found = extremes(APART, formula.format(*names), assuming=assuming.format(*names))
    assert (found.high, found.highest is not None) == (exact(high), is_attained)


@pytest.mark.parametrize(
    ("market", "formula", "assuming", "high"),
    [
        (TWINS, "x_1_1^3 + p_1 - p_1^3", "p_2 = 0 and x_1_1 + p_2 <= 1/2", "1/8 + 2*sqrt(3)/9"),
        (TWINS_AND_ONE, "x_1_1 - x_1_1^3 - (p_1 - 1)^2", "p_1 + p_2 = 2", "2*sqrt(3)/9"),
        (TWINS_AND_ONE, "p_1 - p_1^3 - (2*x_1_1 - 1)^2", "p_1 + p_2 = 2", "2*sqrt(3)/9"),
    ],
)
def test_an_irrational_end_on_a_wall_or_on_one_arm_of_a_cross(market, formula, assuming, high):
    """If the twins' two goods cost 2 together, then each costs 1 or each twin gets half of each."""
    found = extremes(market, formula, assuming=assuming)
    assert found.high == found.highest_value == exact(high)


@pytest.mark.parametrize(
    "claim",
    [
        *("p_1^2 > 1/3", "p_1^2 < 2/3", "p_1^3 - p_1^2 > -1/7", "(1 - p_1)^2 > 0"),
        *("p_1 = 1", "p_1 = 1/2", "1/(1 - p_1) > 0", "0 < 1/(1 - p_1)"),
    ],
)
def test_a_claim_fails_at_or_near_an_end(claim):
    """The price runs from 1/2 to 1."""
    assert prove(APART, claim, assuming="p_1 >= 1/2").holds is False


@pytest.mark.parametrize("total", ["x_1_1", "x_1_2", "x_2_1", "x_2_2"])
def test_like_agents_may_share_any_good_unevenly(total):
    found = extremes(TWINS, total)
    assert (found.low, found.high) == (0, 1)


@pytest.mark.parametrize("seed", range(10))
def test_extremes_of_a_quotient_are_those_of_the_reference_equilibria(seed):
    """Each of these markets has a few equilibria, and nothing between them."""
    rng = random.Random(f"reference {seed}")
    several = [own for own in records("no-ties.jsonl") if len(own["equilibria"]) > 1]
    record = rng.choice([own for own in several if len(own["market"]["utilities"]) <= 4])
    values = [own["values"] for own in record["equilibria"]]
    i, k = rng.sample(range(len(values[0])), 2)
    shift = rng.choice([0, 1000])
    pole = rng.choice([-1, int(min(own[k] for own in values)) - 1])
    quotients = [(own[i] + shift) / (own[k] - pole) for own in values]
    found = extremes(Market(**record["market"]), f"(v_{i + 1} + {shift})/(v_{k + 1} - ({pole}))")
    assert (float(found.low), float(found.high)) == pytest.approx((min(quotients), max(quotients)), abs=1e-5)


def is_pareto_optimal(known):
    market = known.market
    _, x = peer.unknowns(market)
    gains = [
        dot(map(for_z3, utilities), new) - for_z3(dot(utilities, old))
        for utilities, new, old in zip(market.utilities, x, known.allocation, strict=True)
    ]
    facts = [share >= 0 for row in x for share in row]
    facts += [z3.Sum(row) == for_z3(size) for row, size in zip(x, market.demands, strict=True)]
    facts += [z3.Sum([row[j] for row in x]) == for_z3(size) for j, size in enumerate(market.supplies)]
    return example(*facts, *(gain >= 0 for gain in gains), z3.Sum(gains) > 0) is None


@pytest.mark.parametrize("seed", range(18))
def test_pareto_optimality_of_a_known_allocation(seed):
    rng = random.Random(f"pareto {seed}")
    known = planted(rng, 3, 3, rng.choice([None, None, Fraction(1, 4)]))
    is_optimal = is_pareto_optimal(known)
    pins = [f"{name} = {value}" for name, value in known.values.items() if known.eps or name.startswith("x")]
    assert ask(prove, known, "pareto_optimal", assuming=pins).holds is is_optimal
    assert ask(prove, known, "not pareto_optimal", assuming=pins).holds is (not is_optimal)


@pytest.mark.parametrize("total", ["x_1_2", "x_1_3", "x_2_2", "x_2_3", "x_3_1"])
def test_an_allocation_may_be_improvable_whatever_other_total_is_0(total):
    """At prices (2, 0, 0) the second agent gets half of her good. The first or the third may take the other half."""
    market = Market([[1, 1, 1], [1, 0, 0], [1, 1, 1]])
    assert prove(market, f"pareto_optimal or {total} + p_2 + p_3 > 0").holds is False


def test_an_allocation_is_optimal_if_either_side_of_a_trade_has_nothing_to_give():
    """The first good costs from 2 to 3. Just at 2 the indifferent agent has none of it, though the others want more."""
    market = Market([[1, 1], [1, 0]], [1, 2], [1, 2])
    found = extremes(market, "p_1", assuming="pareto_optimal")
    assert (found.low, found.high) == (2, 2)


def box_around(rng, prices):
    """Bounds on the prices. Each price is at an end of its range, or inside."""
    widths = [0, 0, Fraction(1, 64), Fraction(1, 8), Fraction(1, 2), 2]
    return [f"{p - rng.choice(widths)} <= p_{j} <= {p + rng.choice(widths)}" for j, p in enumerate(prices, 1)]


@pytest.mark.parametrize("seed", [*range(14), 21, 70])
def test_no_box_of_prices_loses_a_point_at_the_edge_of_the_approximate_equilibria(seed):
    """The conditions leave just that point, but bound the single prices only by a box."""
    rng = random.Random(f"edge {seed}")
    known = planted(rng, rng.randint(1, 3), rng.randint(2, 4), Fraction(1, rng.choice([4, 10, 50])))
    total = " + ".join(f"p_{j}" for j in range(1, len(known.prices) + 1))
    pins = [f"{name} + {total} = {value + sum(known.prices)}" for name, value in known.values.items()]
    for _ in range(4):
        assert_refuted(known, [*pins, *box_around(rng, known.prices)])
    (a, first), (b, second) = rng.choices(list(known.values.items()), k=2)
    assert_refuted(known, [*pins, *box_around(rng, known.prices), f"{a}*{b} = {first * second}"])


@pytest.mark.parametrize("seed", range(15))
def test_a_planted_approximate_equilibrium_keeps_a_claim_from_being_proved(seed):
    """At its prices, with a condition that it only just meets."""
    rng = random.Random(f"not proved {seed}")
    known = planted(rng, 2, rng.randint(2, 3), Fraction(1, rng.choice([4, 10, 50])))
    at, single = evaluator(known.values), some_quantities(rng, known.market, 2)
    pins = [f"{name} = {value}" for name, value in known.values.items()]
    for term in single[0], random_term(rng, single, 1, ALWAYS_DEFINED):
        claim = f"not ({' and '.join([*pins, just_met(rng, term.text, at(term.value))])})"
        assert ask(prove, known, claim).holds is not True, claim


@pytest.mark.parametrize("options", list(permutations(["1.96 <= p_1 <= 1.97", "1.99 <= p_1 <= 2"])))
def test_each_option_of_an_approximate_condition_is_searched(options):
    """Two rivals for one good pay anything from 25/13 to 51/25 for it."""
    found = extremes(Market([[1, 0], [1, 0]]), "p_1", assuming=" or ".join(options), eps="1/50")
    assert found.low <= Fraction("1.96") and found.high >= 2


@pytest.mark.parametrize("formula", ["p_1*p_2", "p_1*p_3", "p_2*p_3"])
def test_a_rough_bound_is_still_a_bound(formula):
    """Each agent wants a good of her own, so any two goods may cost 1."""
    market = Market([[1, 0, 0], [0, 1, 0], [0, 0, 1]])
    assert extremes(market, f"1 + {formula}", eps="1/50", within=1000).high >= 2


@pytest.mark.parametrize("seed", range(20))
def test_z3_finds_no_approximate_equilibrium_beyond_the_bounds(seed):
    rng = random.Random(f"bounds {seed}")
    known = planted(rng, 2, 2, Fraction(1, rng.choice([4, 10, 50])))
    term = random_term(rng, some_quantities(rng, known.market, 2), rng.randint(0, 1), (*POLYNOMIAL, "abs", "max"))
    found = extremes(known.market, term.text, eps=known.eps, within=Fraction(1, rng.choice([2, 20])))
    outside = z3.Or(term.value < for_z3(found.low), term.value > for_z3(found.high))
    assert example(claims.approximate_definition(known.market, known.eps), outside) is None


def printed(rng, value):
    """Rounded to a few places, with a tie going either way; or exact."""
    scale = 10 ** rng.randint(1, 3)
    digits = rng.choice([(2 * value * scale + 1) // 2, -((1 - 2 * value * scale) // 2)])
    return str(value) if rng.random() < 0.3 else f"{digits / scale:.{len(str(scale)) - 1}f}"


def rounds_to(value, text):
    places = len(text.partition(".")[2])
    return abs(value - Fraction(text)) <= (Fraction(1, 2 * 10**places) if places else 0)


@pytest.mark.parametrize("seed", range(25))
def test_a_rounded_candidate_holds_just_if_some_equilibrium_rounds_to_it(seed):
    """A known one does, whatever the scale of its prices. After a digit is changed, any witness must fit too."""
    rng = random.Random(f"rounded {seed}")
    known, scale = planted(rng, 2, 3), rng.choice([1, 1, 2, 3, 7])
    prices = [printed(rng, 1 + (price - 1) / scale) for price in known.prices]
    allocation = [[printed(rng, total) for total in row] for row in known.allocation]
    changed = [[printed(rng, total + Fraction(1, 1500)) for total in row] for row in known.allocation]
    for totals in allocation, changed:
        verdict = verify(known.market, prices, totals, rounded=True, cheapest=known.cheapest)
        assert verdict.holds or totals is changed
        if verdict.holds:
            assert all(map(rounds_to, verdict.prices, prices))
            assert all(rounds_to(verdict.allocation[i][j], totals[i][j]) for i, j in product(range(2), range(3)))


@pytest.mark.parametrize("share", ["0.12", "0.13"])
def test_a_tie_may_be_rounded_either_way(share):
    """Eight like agents want one good, and each gets 1/8 of it."""
    market = Market([[1, 0], [1, 0]], [1, 7], [1, 7])
    assert verify(market, [8, 0], [[share, "7/8"], ["7/8", "49/8"]], rounded=True).holds


def test_prices_may_all_be_1():
    """They are no rescaling of normalized prices. Each agent can then afford anything."""
    assert verify(APART, [1, 1], [["0.96", "0.0"], ["0.0", "1.0"]], rounded=True).holds is False
    assert verify(TWINS, [1, 1], [["0.3", "0.67"], ["0.67", "0.3"]], rounded=True).holds is True

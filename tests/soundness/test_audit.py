"""The checker, on certificates that are written here from docs/certificate.md, and not by the prover.

`engine` steps set aside all but one case. So the checker says ACCEPTED if it takes the step on trial, and else REFUSED.
"""

import json
from fractions import Fraction
from itertools import product
from math import gcd, lcm

import pytest

from hzexact import Market
from hzexact.audit import audit

from .oracle import is_equilibrium, nudged

PROVED, REFUSED, NO_CERTIFICATE, ACCEPTED = range(4)
ENGINE, PLAIN = ["engine"], [[1]]

# The first agent likes both goods. The equilibria are MATCHED at the prices (a, 0) and (0, a) for a ≤ 1; and at (a, 0)
# for 1 < a ≤ 2, the second agent holds 1/a of the first good.
PAIR = Market([[1, 1], [1, 0]])
MATCHED, HALVES = [[0, 1], [1, 0]], [["1/2", "1/2"], ["1/2", "1/2"]]


def coprime(numbers):
    whole = [int(a * lcm(*(b.denominator for b in numbers))) for a in numbers]
    return [a // (gcd(*whole) or 1) for a in whole]


def types_of(market, cheapest):
    sizes = {}
    for i, (utilities, size) in enumerate(zip(market.utilities, market.demands, strict=True)):
        regrets = tuple(coprime([max(utilities) - u for u in utilities]))
        key = regrets, cheapest or (market.unsold and i == len(market.agents) - 1)
        sizes[key] = sizes.get(key, 0) + size
    whole = coprime([*sizes.values(), *market.supplies])
    may_overpay = [regrets.count(0) > 1 and not rule for regrets, rule in sizes]
    return [[regrets for regrets, _ in sizes], whole[: len(sizes)], whole[len(sizes) :], may_overpay]


def certificate(market, components, steps, cheapest=False):
    stated = {key: getattr(market, key) for key in ("utilities", "demands", "supplies", "unsold")}
    data = {"format": "hzexact-certificate/1", "market": stated, "cheapest": cheapest}
    return data | {"components": components, "merged": types_of(market, cheapest), "proof": steps}


def check(data):
    return audit(json.dumps(data, default=str))


def verdict(*arguments):
    return check(certificate(*arguments))[0]


def assert_refused(complaint, *arguments):
    code, words = check(certificate(*arguments))
    assert code == REFUSED and complaint in words


def component(prices, allocation=MATCHED, shape="connected", **more):
    return {"prices": prices, "allocation": allocation, "shape": shape, "boxes": [[[-9, 9]] * len(prices)]} | more


def negated(form):
    return {name: -a for name, a in form.items()}


def assume(name, form):
    """Steps that leave the case with the fact form ≥ 0."""
    return [["sign", name, negated(form)], ENGINE]


def at_least(variable, value):
    return {variable: Fraction(value).denominator, "1": -Fraction(value).numerator}


def at_most(variable, value):
    return negated(at_least(variable, value))


def pin(**values):
    steps = []
    for variable, value in values.items():
        steps += [*assume(8, at_least(variable, value)), *assume(9, at_most(variable, value))]
        steps.append(["zero", 8, [[1], [1, 9]]])
    return steps


def test_a_member_passes_just_if_it_is_a_normalized_equilibrium():
    for seed in range(400):
        market, prices, allocation, cheapest = nudged(seed)
        is_true = min(prices) == 0 and is_equilibrium(market, prices, allocation, cheapest)
        assert verdict(market, [component(prices, allocation)], [ENGINE], cheapest) == [REFUSED, ACCEPTED][is_true]


@pytest.mark.parametrize(
    ("market", "prices", "allocation", "complaint"),
    [
        (Market([[0, 0, 0]], [3]), [0, 0, 0], [[1, 2, 0]], "does not clear"),
        (Market([[0, 0], [0, 0]]), [0, 0], [[1, 1], [0, 0]], "unit bundles"),
        (Market([[0, 0], [0, 0]]), [0, 0], [[2, -1], [-1, 2]], "unit bundles"),
        (Market([[0, 1, 2], [0, 0, 1]], [4, 4], [5, 2, 1]), [0, "5/3", 4], [[2, 2, 0], [3, 0, 1]], "better mix"),
    ],
)
def test_members_with_one_fault(market, prices, allocation, complaint):
    assert_refused(complaint, market, [component(prices, allocation)], [ENGINE])


def relation_of(name, before, after=()):
    """Only a positive fact may multiply a claim, and only an equation may have a negative weight."""
    trials = {">": [[1, name]], "=": [[1], [1, name], [-1, name]]}
    for relation, proof in trials.items():
        code, words = check(certificate(PAIR, [], [*before, ["fact", 1, {}, proof], ENGINE, *after]))
        if code == ACCEPTED:
            return relation
    return None if "not known here" in words else ">="


AT_THE_START = {"rate 1": ">", "idle 2 1": "=", "idle 2 2": "=", "slack 1 1": None, "idle 1 1": None, "kind 1": None}
AT_THE_START |= dict.fromkeys(
    ["price 1", "price 2", "share 1 1", "share 2 2", "budget 1", "budget 2", "level 1", "level 2"], ">="
)
AT_THE_START |= dict.fromkeys(["envy 1 1", "envy 1 2", "envy 2 1", "slack 2 1", "slack 2 2"], ">=")
SPENDING = {"kind 1": ">", "budget 1": "=", "level 1": "=", "slack 1 1": ">=", "idle 1 1": "="}


@pytest.mark.parametrize(
    ("before", "after", "news"),
    [
        ([], [], {7: None}),
        ([["kind", 1]], [ENGINE], SPENDING),
        ([["kind", 1], ENGINE], [], {"kind 1": ">="}),
        ([["free"]], [ENGINE], {}),
        ([["free"], ENGINE], [], {"price 1": ">"}),
        ([["sign", 7, {"p1": 1}]], [ENGINE], {7: ">"}),
        ([["sign", 7, {"p1": 1}], ENGINE], [], {7: ">="}),
        ([["fact", 7, {"p1": 1}, [[1], [1, "price 1"]]]], [], {7: ">="}),
        ([["fact", 7, {"p1": 1, "1": 1}, [[1], [1, "price 1"]]]], [], {7: ">"}),
    ],
    ids=["start", "spending", "satiated", "first free", "second free", "above", "below", "weak", "strict"],
)
def test_each_case_knows_just_the_documented_facts(before, after, news):
    expected = AT_THE_START | news
    assert {name: relation_of(name, before, after) for name in expected} == expected


@pytest.mark.parametrize(("split", "cases"), [(["sign", 1, {"p1": 1}], 2), (["kind", 2], 2), (["free"], 2)])
def test_each_case_of_a_split_must_be_closed(split, cases):
    verdicts = [verdict(PAIR, [], [split, *[ENGINE] * count]) for count in range(4)]
    assert verdicts == [ACCEPTED if count == cases else REFUSED for count in range(4)]


FALSE_STEPS = {
    "a strict fact times one that may be 0": (
        [*pin(p1=0), ["empty", [[1], [1, "rate 1", "price 1"]]]], "no contradiction",
    ),
    "a strict fact with weight 0": ([["empty", [[1], [0, "rate 1"]]]], "must be positive"),
    "a negative weight": ([["fact", 1, {"p1": -1}, [[1], [-1, "price 1"]]], ENGINE], "must be positive"),
    "a negative multiplier": ([["fact", 1, {"p1": -1}, [[-1], [1, "price 1"]]], ENGINE], "positive whole"),
    "a claim with no terms": ([["fact", 1, {"p1": -1}, PLAIN], ENGINE], "do not add up"),
    "a claim that falls short": ([["fact", 1, at_least("p1", "1/99"), [[1], [99, "price 1"]]], ENGINE], "do not add"),
    "an equation that is known already": ([*pin(p1=0), *pin(p1=0), ["empty", PLAIN]], "no contradiction"),
    "an equation of the other case": (
        [["sign", 1, {"l1": 1}], *pin(p1=0), ENGINE, ["fact", 2, {"p1": -1}, PLAIN], ENGINE], "do not add up",
    ),
    "a share of 0 from the satiated case": (
        [["kind", 2], ["fact", 1, {"x2_2": -1}, PLAIN], ENGINE, ENGINE], "do not add up",
    ),
    "an inequality as an equation": ([["zero", "price 1", PLAIN], ENGINE], "do not add up"),
    "a product as an equation": ([["zero", "idle 2 1", [[1], [-1, "idle 2 1"]]], ENGINE], "only a linear fact"),
    "a fact in place of a budget": ([["fact", "budget 1", {"1": 1}, PLAIN], ENGINE], "whole number"),
    "a sign in place of a budget": ([["sign", "budget 1", {"p1": 1}], ENGINE, ENGINE], "whole number"),
    "a fact about a gauge": ([*assume(1, {"a1": 1}), ENGINE], "unknown variable"),
    "type 0": ([["kind", 0], ENGINE, ENGINE], "from 1 to 2"),
}  # fmt: skip


@pytest.mark.parametrize("name", FALSE_STEPS)
def test_false_steps(name):
    steps, complaint = FALSE_STEPS[name]
    assert_refused(complaint, PAIR, [], steps)


def test_equations_that_conflict_close_a_case():
    assert verdict(PAIR, [], [*pin(p1=0), *pin(p1=1), ["empty", PLAIN]]) == ACCEPTED


INSIDE = ["inside", 1, 1, [[PLAIN, PLAIN]] * 2]


def test_a_box_holds_just_the_prices_between_its_ends():
    box = {"boxes": [[["1/4", "3/4"], [0, 0]]], "shape": "not-shown-connected"}
    for quarters in range(5):
        price, expected = Fraction(quarters, 4), ACCEPTED if 1 <= quarters <= 3 else REFUSED
        assert verdict(PAIR, [component([price, 0], **box)], [ENGINE]) == expected
        assert verdict(PAIR, [component(["1/2", 0], **box)], [*pin(p1=price, p2=0), INSIDE]) == expected


@pytest.mark.parametrize("shape", ["point", "prices", "connected"])
def test_lying_in_a_box_proves_no_shape(shape):
    assert_refused("left open", PAIR, [component([0, 0], shape=shape)], [*pin(p1=1, p2=0), INSIDE])


def test_boxes_must_be_apart():
    def components(gap):
        low = component([0, 0], boxes=[[[0, 0], [0, 0]], [[0, "1/2"], [0, 0]]])
        high = component([1, 0], boxes=[[[1, 1], [0, 0]], [[Fraction(1, 2) + gap, 1], [0, 0]]])
        return [low, high]

    for order in 1, -1:
        assert verdict(PAIR, components(Fraction(1, 10**30))[::order], [ENGINE]) == ACCEPTED
        assert_refused("touch", PAIR, components(0)[::order], [ENGINE])


def test_the_count_is_exact_only_if_every_component_is_connected():
    for shapes in product(["connected", "not-shown-connected"], repeat=2):
        sets = [component([p, 0], shape=shape, boxes=[[[p, p], [0, 0]]]) for p, shape in enumerate(shapes)]
        words = check(certificate(PAIR, sets, [ENGINE]))[1]
        assert ("is exactly 2" in words) == (set(shapes) == {"connected"}) != ("is at least 2" in words)


@pytest.mark.parametrize(
    ("prices", "allocation", "expected"),
    [(["1/2", 0], MATCHED, ACCEPTED), ([0, 1], MATCHED, REFUSED), ([2, 0], HALVES, REFUSED)],
)
def test_a_path_keeps_the_allocation_and_a_free_good(prices, allocation, expected):
    stop = {"from": 1, "prices": prices, "allocation": allocation}
    assert verdict(PAIR, [component([1, 0], path=[stop])], [ENGINE]) == expected


@pytest.mark.parametrize(
    ("utilities", "prices", "expected"),
    [([1, 0], [2, 0], ACCEPTED), ([0, 0], [1, 0], REFUSED), ([2, 1, 0], [2, 1, 0], REFUSED)],
)
def test_like_agents_are_a_point_only_if_they_cannot_trade(utilities, prices, expected):
    size = len(prices)
    point = component(prices, [[Fraction(1, size)] * size] * size, "point")
    assert verdict(Market([utilities] * size), [point], [ENGINE]) == expected


def test_like_agents_can_swap_goods_that_both_cost_1():
    market = Market([[1, 1, 0], [1, 1, 0], [0, 0, 1]])
    point = component([1, 1, 0], [[1, 0, 0], [0, 1, 0], [0, 0, 1]], "point")
    assert_refused("can trade", market, [point], [ENGINE])


def hub(free, spending=(), inside=True, **values):
    kinds = [step for i in (1, 2) for step in [["kind", i]] + [ENGINE] * (i not in spending)]
    return [*kinds, *pin(**values), *[INSIDE] * inside, ["hub", 1, 1, free, [PLAIN, PLAIN]], *[ENGINE] * len(spending)]


HALF_PRICE = {"p1": "1/2", "p2": 0, "c2": "-1/2"}
FALSE_HUBS = {
    "of a point": (component([0, 0], shape="point"), hub(2, **HALF_PRICE), "not inside a connected"),
    "of one price": (component([0, 0], shape="prices"), hub(2, **HALF_PRICE), "not inside a connected"),
    "from outside": (component([0, 0]), hub(2, inside=False, **HALF_PRICE), "not inside a connected"),
    "not free at the stop": (component([1, 0]), hub(1, p1=0, p2=1, c2=-1), "not free in both"),
    "not free in the case": (component([1, 0]), hub(2, p1=0, p2=1, c2=-1), "not free in both"),
    "too dear": (component([0, 0]), hub(1, p1=0, p2=2, c2=-1), "do not add up"),
    "money left over": (component([0, 0]), hub(2, [2], **HALF_PRICE), "best for type 2"),
    "no favourite": (component([2, 0], HALVES), hub(2, l2="1/2", **HALF_PRICE), "best for type 2"),
    "slack while spending": (component([0, 0]), hub(1, [1], p1=0, p2=1, c2=-1), "best for type 1"),
    "slack while satiated": (component([0, 0]), hub(2, p1="1/2", p2=0), "best for type 2"),
}


def test_a_true_hub():
    assert verdict(PAIR, [component([0, 0])], hub(2, **HALF_PRICE)) == ACCEPTED


@pytest.mark.parametrize("name", FALSE_HUBS)
def test_false_hubs(name):
    member, steps, complaint = FALSE_HUBS[name]
    assert_refused(complaint, PAIR, [member], steps)


ALONE = ["alone", 1, [], [], []]


@pytest.mark.parametrize(
    ("shape", "steps", "expected"),
    [
        ("point", pin(p1=1, p2=0, x1_1=0), ACCEPTED),
        ("point", pin(p1=1, p2=0), REFUSED),
        ("point", pin(p2=0, x1_1=0), REFUSED),
        ("point", pin(p1=1, p2=0, x1_1=1), REFUSED),
        ("prices", pin(p1=1, p2=0), ACCEPTED),
        ("prices", pin(p1="1/2", p2=0), REFUSED),
        ("prices", pin(p1=2, p2=0), REFUSED),
        ("connected", [*pin(p1=0, p2=0, x1_1=0), INSIDE], ACCEPTED),
        ("connected", [*pin(p1=0, p2=0), INSIDE], REFUSED),
        ("connected", pin(p1=0, p2=0, x1_1=0), REFUSED),
        ("connected", [*pin(p1=0, p2=1, x1_1=0), INSIDE], REFUSED),
    ],
)
def test_a_case_is_alone_if_it_fixes_what_the_shape_needs(shape, steps, expected):
    assert verdict(PAIR, [component([1, 0], shape=shape)], [*steps, ALONE]) == expected


def walled(case, gauge, walls):
    """The member has p1 = 1/2. Facts 1 and 2 keep p1 within the `case`, and fact 3 is p1 ≥ 1/2."""
    low, high = map(Fraction, case)
    steps = [*pin(p2=0), *assume(1, at_least("p1", low)), *assume(2, at_most("p1", high))]
    steps += assume(3, at_least("p1", "1/2"))
    bounds = [[[low.denominator], [1, 1]], [[high.denominator], [1, 2]]]
    return PAIR, [component(["1/2", 0], shape="prices")], [*steps, ["alone", 1, [[{"p1": 1}, *gauge]], [bounds], walls]]


def test_true_walls():
    assert verdict(*walled(["1/2", "1/2"], [0, 1], [[[1, 1]], [[1, 2]]])) == ACCEPTED


@pytest.mark.parametrize(
    ("case", "gauge", "upper_wall", "complaint"),
    [
        (["1/2", 1], ["1/2", 1], [[1, 2]], "positive at the member"),
        (["1/2", 1], ["1/2", 1], [], "not steep enough"),
        (["7/8", 1], ["7/8", 1], [[1, 2, 3]], "outside the box"),  # it falls on the box, but not from the member
        (["3/4", 1], ["1/2", "1/2"], [[1, 1, 3]], "do not add up"),  # it falls at the member, and rises again
        (["3/4", 1], ["1/2", 1], [[1, 1, 3]], "not steep enough"),
    ],
)
def test_false_walls(case, gauge, upper_wall, complaint):
    assert_refused(complaint, *walled(case, gauge, [[[1, 3]], upper_wall]))


def test_walls_along_a_diagonal_pin_nothing():
    steps = [*pin(p3=0), *assume(1, {"p1": 1, "p2": -1}), *assume(2, {"p1": -1, "p2": 1})]
    steps += [*assume(3, at_most("p1", 1)), *assume(4, at_most("p2", 1))]
    gauges = [[{f"p{j}": 1}, 0, 1] for j in (1, 2)]
    bounds = [[[[1], [1, f"price {j}"]], [[1], [1, j + 2]]] for j in (1, 2)]
    steps.append(["alone", 1, gauges, bounds, [[[1, fact]] for fact in (1, 2, 2, 1)]])
    member = component(["1/2", "1/2", 0], [[1, 1, 1]], "prices")
    assert_refused("not steep enough", Market([[0, 0, 0]], [3]), [member], steps)


def irrational(poly=(-1, 0, 2), interval=("7/10", "71/100"), stated_poly=None, ends=("3/5", "4/5"), stated_free=0):
    """The prices are θ and 0. As it stands, θ is the root of 1/2."""
    field = {"poly": poly, "interval": interval, "prices": [[0, 1], [0]], "allocation": [[[0], [1]], [[1], [0]]]}
    return PAIR, [component([{"poly": stated_poly or poly, "interval": ends}, stated_free], field=field)], [ENGINE]


def test_a_true_irrational_member():
    assert verdict(*irrational()) == ACCEPTED


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"poly": [1, 0, 1]}, "does not change sign"),
        ({"poly": [-2, 0, 1], "interval": ["7/10", -2]}, "does not change sign"),
        ({"poly": [-2, 0, 1], "interval": ["7/10", 2]}, "too wide"),
        ({"stated_poly": [-49, 0, 100]}, "another member"),
        ({"ends": ["-4/5", "-3/5"]}, "another member"),
        ({"ends": [-1, 1]}, "too wide"),
        ({"stated_free": -1}, "another member"),
        ({"stated_free": 1}, "another member"),
    ],
)
def test_false_irrational_members(change, complaint):
    assert_refused(complaint, *irrational(**change))


@pytest.mark.parametrize(
    ("demands", "supplies"), [([1, 1], [1, 2]), ([1, 2], [1, 1]), ([1, 1], [2, 0]), ([0, 2], [1, 1])]
)
def test_sizes_that_are_no_market(demands, supplies):
    data = certificate(PAIR, [], [ENGINE])
    data["market"] |= {"demands": demands, "supplies": supplies}
    data["merged"][1:3] = demands, supplies
    assert check(data)[0] == NO_CERTIFICATE

"""What an `Argument` accepts must be true in the ε-equilibria of its markets.

Any prices with a free good, and any allocation, are an ε-equilibrium for some ε. So small markets give many, and
each is taken at its least ε, where the definition is tight.
"""

import random
from contextlib import ExitStack
from dataclasses import replace
from fractions import Fraction
from functools import cache

import pytest
import z3

from hzexact import InputError, Market, verify
from hzexact.symbolic import Argument, Construction, GadgetTable

from ..symbolic.worlds import Copy, World
from .terms import Term, compared, constant, example, symbol

HUB = GadgetTable({"A": (2, {"G[h]": 1}), "B": (1, {"G[h]": "1/4", "F[h]": "1/2"})}, {"G[h]": 2, "F[h]": 1})
LINK = GadgetTable(
    {"C": (2, {"H": "l/2", "G[s]": "1/2"}, 2), "D": (1, {"G[t]": 1})},
    {"H": 2},
    ends={"out": ("h", "s"), "in": ("h", "t")},
)
MARKET = Construction({"h": HUB, "c": LINK}, "r >= 0", others="r")

OF_AN_AGENT = ("budget", "optimality", "duality", "top", "favourite", "free", "worthless")
SETS = {
    "any": ["S"],
    "member": [],
    "A": ["G[h]", "F[h]", "rest"],
    "B": ["G[h]", "F[h]", "rest"],
    "C": ["H", "G[s]", "rest"],
    "D": ["H", "G[t]", "rest"],
}
GROUPS = {None: "", "h": "AB", "c": "CD"}
OF_A_COPY = {
    None: [],
    "h": [("clearing", "G[h]"), ("clearing", "F[h]"), ("degree", "out"), ("degree", "in")],
    "c": [("clearing", "H"), ("level", "C"), ("total", "G[s]"), ("total", "F[s]"), ("total", "G[t]")],
}


def built(rng, hubs, links, others):
    """A market with one row for each agent and one column for each good, and its copies."""
    rows, copies, columns = [], [], iter(range(100))

    def add(count, utilities, level=None):
        rows.extend([{j: Fraction(u) for goods, u in utilities for j in goods}] * count)
        return dict.fromkeys(range(len(rows) - count, len(rows)), level)

    for _ in range(hubs):
        g, f = [next(columns), next(columns)], [next(columns)]
        agents = {"A": add(2, [(g, 1)]), "B": add(1, [(g, "1/4"), (f, "1/2")])}
        copies.append(Copy("h", agents, {"G[h]": g, "F[h]": f}))
    for source, target in links:
        goods = {"H": [next(columns), next(columns)]}
        for alias, end in ("s", source), ("t", target):
            goods |= {name.replace("h", alias): own for name, own in copies[end].goods.items()}
        ladder = {}
        for level in 1, 2:
            ladder |= add(2, [(goods["H"], Fraction(level, 2)), (goods["G[s]"], "1/2")], level)
        agents = {"C": ladder, "D": add(1, [(goods["G[t]"], 1)])}
        copies.append(Copy("c", agents, goods, {"out": copies[source], "in": copies[target]}))
    size = len(rows) + others
    for _ in range(others):
        top = rng.choice([1, 4])
        add(1, [([j], Fraction(rng.randint(0, top), 4)) for j in range(size)])
    return Market([[row.get(j, 0) for j in range(size)] for row in rows]), copies


def random_world(rng, hubs, links):
    others = rng.randrange(3)
    market, copies = built(rng, hubs, links, others)
    size = len(market.goods)
    dear = rng.sample(range(size), rng.choice([1, size, size]))  # with one, a bound on all that is paid is tight
    prices = [Fraction(rng.choice([1, 2, 3, 4, 6]), 2) * (j in dear) for j in range(size)]
    prices[rng.randrange(size)] = Fraction(0)
    first, second = rng.sample(range(size), size), rng.sample(range(size), size)
    part = rng.choice([Fraction(0), Fraction(0), Fraction(1, 3)])
    allocation = [[(1 - part) * (first[i] == j) + part * (second[i] == j) for j in range(size)] for i in range(size)]
    return World(market, prices, allocation, verify(market, prices, allocation).least_eps, copies, r=others)


@cache
def worlds():
    rng = random.Random(0)
    shapes = [(1, [])] * 20 + [(2, [])] * 8 + [(2, [(0, 1)])] * 8 + [(2, [(0, 1), (0, 1)])] * 2
    return [random_world(rng, *shape) for shape in shapes]


@cache
def choices(gadget):
    """The symbols' values in each world, at each copy of the gadget, for a few choices of the agents and of t."""
    rng, found = random.Random(1), []
    for world in worlds():
        copies = [copy for copy in world.copies if copy.gadget == gadget] if gadget else [Copy(None)]
        found += [world.choose(copy, rng, t=Fraction(rng.randint(-2, 2))) for copy in copies for _ in range(3)]
    return found


def about(gadget, conclusion="true", hypotheses=()):
    return Argument("Trial", conclusion, hypotheses, market=MARKET, gadget=gadget)


def assert_true(gadget, text):
    assert all(values.holds(text) for values in choices(gadget)), text


def definitions(gadget):
    """Each row of the manual's table, for all that it can be asked of."""
    keys = [*OF_A_COPY[gadget], *([("size",), ("others",), ("strangers",)] if gadget else [])]
    for agent in GROUPS[gadget] or ("any", "member"):
        keys += [(what, agent) for what in OF_AN_AGENT]
        keys += [(what, agent, goods) for what in ("part", "shortfall") for goods in ("worthless", *SETS[agent])]
    for group in GROUPS[gadget]:
        keys += [(what, group) for what in ("bundle", "shortfall", "utilities")]
        keys += [("gap", group, goods) for goods in SETS[group]]
        keys += [("favourite", group, goods) for goods in SETS[group][:-1]]
    return keys


@pytest.mark.parametrize("gadget", GROUPS)
def test_each_fact_of_the_definition_is_true(gadget):
    proof = about(gadget)
    for key in definitions(gadget):
        assert_true(gadget, proof.definition(*key).text)


def lemma(gadget, conclusion, hypotheses=(), *keys):
    """One that follows from its hypotheses and these definitions."""
    proof = about(gadget, conclusion, hypotheses)
    return proof.qed(proof.hypotheses, *(proof.definition(*key) for key in keys))


@pytest.mark.parametrize(
    ("gadget", "over", "claim", "keys", "running"),
    [
        (None, "any", "cost[any] <= 1 + eps", [("budget", "any")], None),
        (None, "any", "2*cost[any] - t = 2*cost[any] - t", [], None),
        (None, "member", "cost[member, worthless] >= 0", [], None),
        ("h", "A", "x[A, G[h]] + x[A, F[h]] + x[A, rest] = 1", [("bundle", "A")], None),
        ("h", "A", "x[A, G[h]] >= value[A] - eps", [("optimality", "A")], None),
        ("c", "C", "x[C, H] + x[C, G[s]] + x[C, rest] = 1", [("bundle", "C")], None),
        ("c", "C", "x[C, H] + x[C, G[s]] + x[C, rest] = 1 - t", [("bundle", "C")], "t*level[C] + 7"),
        ("c", "C", "1 <= 0", [("level", "C")], "level[C]^2"),
        ("c", "C", "3 >= 0", [("level", "C")], "level[C]^2"),
        ("h", "out", "0 <= min(1, p[H]) <= 1", [], None),
    ],
)
def test_each_sum_is_true(gadget, over, claim, keys, running):
    proof = about(gadget)
    assert_true(gadget, proof.add_up(over, claim, *(proof.definition(*key) for key in keys), running=running).text)


@pytest.mark.parametrize(
    ("gadget", "over", "summand", "total"),
    [
        (None, "any", "1 + cost[any]", "n + prices"),
        (None, "member", "1 + cost[member, worthless]", "n - r + waste"),
        ("h", "A", "1 + p[G[h]]*x[A, G[h]]", "2 + p[G[h]]*total[A, G[h]]"),
        ("c", "C", "1 + x[C, H]", "4 + total[C, H]"),
        ("h", "out", "1 + total[c, G[s]]", "degree[out] + total[out, G[h]]"),
        ("h", "in", "1 + total[c, G[t]]", "degree[in] + total[in, G[h]]"),
    ],
)
def test_each_side_adds_up_to_what_the_manual_says(gadget, over, summand, total):
    left, _ = about(gadget).add_up(over, f"{summand} >= 0").text.split(" >= ")
    assert_true(gadget, f"{left} = {total}")


def true_somewhere(gadget, text):
    return any(values.holds(text) for values in choices(gadget))


def assumed(gadget, statement):
    """The lemma that the statement implies itself."""
    return lemma(gadget, statement, statement)


def assert_refused(attempt, conclusion, gadget=None, hypotheses="true"):
    """`attempt` gives facts from which the conclusion would follow, though some equilibrium breaks it."""
    assert true_somewhere(gadget, f"({hypotheses}) and not ({conclusion})")
    proof = about(gadget, conclusion, hypotheses)
    with pytest.raises(InputError):
        proof.qed(*attempt(proof))


@pytest.mark.parametrize(
    ("name", "formula", "hypotheses", "conclusion"),
    [
        ("t", "1", "true", "t = 1"),
        ("t", "0", "t > 0", "n < 0"),
        ("waste", "0", "true", "waste = 0"),
        ("a", "1/t", "true", "t != 0"),
        ("a", "a + 1", "true", "n < 0"),
    ],
)
def test_a_name_says_nothing_new(name, formula, hypotheses, conclusion):
    assert_refused(lambda proof: [proof.let(name, formula), proof.hypotheses], conclusion, None, hypotheses)


@pytest.mark.parametrize("cases", [["waste <= 0"], ["waste <= 0", "eps >= 0"], ["eps >= 0", "waste <= 0"]])
def test_a_fact_keeps_all_of_its_cases(cases):
    def attempt(proof):
        with ExitStack() as stack:
            supposed = [stack.enter_context(proof.suppose(case)) for case in cases]
            return [proof.step("2*waste <= 0", *supposed)]

    assert_refused(attempt, "waste <= 0")


def test_a_case_within_a_case_keeps_the_outer_one():
    """A sum in the inner case may cite the outer one, so that must not single out an agent either."""
    proof = about("h")
    with proof.suppose("x[A, G[h]] <= 0") as outer, proof.suppose("eps >= 0"):
        inner = proof.step("2*x[A, G[h]] <= 0", outer)
        with pytest.raises(InputError, match="each agent"):
            proof.add_up("A", "x[A, G[h]] <= 0", inner)


def test_a_fact_that_comes_up_in_two_cases_serves_in_each():
    proof, facts = about(None, "t^2 >= 1", "t != 0 and |t| >= 1"), []
    for case in "t > 0", "t <= 0":
        with proof.suppose(case):
            facts.append(proof.step("t^2 >= 1", proof.hypotheses))
    assert proof.qed(*facts).conclusion == ("t^2 >= 1",)


def test_what_is_supposed_of_one_agent_is_not_added_up():
    def in_a_case(proof):
        with proof.suppose("x[A, G[h]] <= 0") as case:
            return [proof.add_up("A", "x[A, G[h]] <= 0", case)]

    def by_hypothesis(proof):
        return [proof.add_up("A", "x[A, G[h]] <= 0", proof.hypotheses)]

    assert_refused(in_a_case, "x[A, G[h]] <= 0 implies total[A, G[h]] <= 0", "h")
    assert_refused(by_hypothesis, "total[A, G[h]] <= 0", "h", "x[A, G[h]] <= 0")


@pytest.mark.parametrize(
    ("gadget", "group", "varying"),
    [
        ("h", "A", "x[A, G[h]]"),
        ("h", "A", "cost[A]"),
        ("h", "A", "worth[A]"),
        ("h", "A", "cost[A, rest]"),
        ("c", "C", "level[C]"),
        ("c", "C", "top[C]"),
        ("c", "C", "value[C]"),
        (None, "any", "value[any]"),
        (None, "member", "top[member]"),
    ],
)
def test_what_differs_among_agents_is_not_added_up_as_a_constant(gadget, group, varying):
    """Also when it hides behind two names."""
    proof = about(gadget)
    proof.let("a", varying)
    proof.let("b", "a")
    for summand in f"min({varying}, 9)", "b":
        with pytest.raises(InputError, match="varies"):
            proof.add_up(group, f"{summand} = {summand}")


def test_a_lemma_is_used_only_where_it_holds():
    def at_no_number(proof):
        return [proof.use(lemma(None, "t^2 >= 0"), at={"t": "1/t"})]

    def without_its_hypotheses(proof):
        return [proof.use(assumed(None, "waste <= 0"))]

    def at_the_other_end(proof):
        return [proof.use(assumed("h", "p[G[h]] >= 1"), proof.hypotheses, at={"h": "t"})]

    assert_refused(at_no_number, "t != 0")
    assert_refused(without_its_hypotheses, "waste <= 0")
    assert_refused(at_the_other_end, "p[G[t]] >= 1", "c", "p[G[s]] >= 1")


@pytest.mark.parametrize("end", ["s", "t"])
def test_a_lemma_is_used_at_the_end_that_is_named(end):
    proof = about("c")
    found = proof.use(lemma("h", "p[G[h]]^2 >= 0"), at={"h": end})
    assert found.text == f"p[G[{end}]]^2 >= 0"


def members_have_a_good():
    hub = lemma("h", "top[A] >= 1/2 and top[B] >= 1/2", (), ("utilities", "A"), ("utilities", "B"))
    link = lemma("c", "top[C] >= 1/2 and top[D] >= 1/2", (), ("utilities", "C"), ("utilities", "D"))
    proof = about(None, "top[member] >= 1/2")
    return proof.qed(proof.every("top[member] >= 1/2", hub, link))


def test_what_holds_for_some_agents_is_not_claimed_of_all():
    def of_any_agent(proof):
        return [proof.use(members_have_a_good(), at={"member": "any"})]

    def by_all_groups_but_one(proof):
        hub = lemma("h", "top[A] = 1", (), ("utilities", "A"))
        link = lemma("c", "top[C] >= 1/2 and top[D] = 1", (), ("utilities", "C"), ("utilities", "D"))
        return [proof.every("top[member] >= 1/2", hub, link)]

    assert_refused(of_any_agent, "top[any] >= 1/2")
    with pytest.raises(InputError, match=r"top\[B\] >= 1/2 does not follow"):
        by_all_groups_but_one(about(None))


def test_a_sum_over_copies_allows_for_there_being_none():
    def strictly(proof):
        return [proof.add_up("out", "1 > 0")]

    def without_the_hypotheses(proof):
        return [proof.add_up("out", "t <= 0", assumed("c", "t <= 0"))]

    assert_refused(strictly, "degree[out] > 0", "h")
    assert_refused(without_the_hypotheses, "degree[out]*t <= 0", "h")


def test_a_sum_over_no_copies_is_of_numbers():
    """The link's assumption makes 1/r a number, but only if there is a link."""
    market = Construction({"h": HUB, "c": replace(LINK, assuming="r >= 1")}, "r >= 0", others="r")
    proof = Argument("Trial", "r != 0", market=market, gadget="h")
    assert true_somewhere("h", "r = 0 and degree[out] = 0")
    with pytest.raises(InputError):
        proof.qed(proof.add_up("out", "0 <= 1/r"))


def test_a_lemma_about_this_copy_says_nothing_of_those_attached():
    """A link's "G[h]" is the good at its end, which for the end "in" is not this hub's."""
    link = GadgetTable({"C": (1, {"G[h]": 1})}, {"H": 1}, ends={"out": ("h", "h"), "in": ("h", "t")})
    market = Construction({"h": replace(HUB, assuming="k >= 5"), "c": link}, "k >= 0")
    hub = Argument("Hub", "p[G[h]] >= 0 and k >= 5", market=market, gadget="h").qed()
    with pytest.raises(InputError, match="does not follow"):
        Argument("Trial", "true", market=market, gadget="h").add_up("in", "k >= 5", hub)


def test_a_sum_at_one_copy_is_not_that_at_another():
    statement = "sum[out, p[H]]^2 >= 0"
    with pytest.raises(InputError, match="no counterpart"):
        about("c").use(lemma("h", statement), at={"h": "s"})


@pytest.mark.parametrize("summand", ["x[D, H]", "level[C]", "value[any]", "min(t, p[H])"])
def test_a_sum_over_copies_depends_on_no_choice(summand):
    with pytest.raises(InputError, match="has no symbol"):
        about("h").step(f"sum[out, {summand}]^2 >= 0")


@pytest.mark.parametrize("group", [(1, {"G": 0}), (1, {"G": "3/2"}), (1, {"G": "l/2"}, 3), (1, {"G": "1 - l/3"}, 3)])
def test_each_listed_utility_is_above_0_and_at_most_1(group):
    """The facts rest on that: `top` is at most 1, and a listed good is not worthless."""
    with pytest.raises(InputError, match="the utility of G"):
        Construction({"g": GadgetTable({"A": group}, {"G": 1})})


@pytest.mark.parametrize("seed", [*range(40), 88])
def test_a_step_is_accepted_just_if_z3_finds_no_counterexample(seed):
    """Equations may be substituted, and products named. Of these symbols only `eps` and `waste` have a sign."""
    rng = random.Random(seed)
    leaves = [symbol(name) for name in rng.sample(["a", "mu[any]", "eps", "waste"], 2)]

    def side():
        first, second, third = rng.choices(leaves, k=3)
        product = Term(f"{first.text}*{second.text}", first.value * second.value)
        triple = Term(f"{product.text}*{third.text}", product.value * third.value)
        shifted = Term(f"{first.text}/2 + 1", first.value / 2 + 1)
        return rng.choice([first, first, product, product, triple, shifted, constant(0), constant(0)])

    left, right = side(), side()
    given = compared(left, rng.choice(["=", "<=", "<=", ">=", ">"]), right)
    claim = compared(rng.choice([left, side()]), rng.choice(["<=", ">=", ">=", ">"]), rng.choice([right, side()]))
    signs = [symbol(name).value >= 0 for name in ("eps", "waste")]
    proof = about(None)
    with proof.suppose(given.text) as case:
        if example(*signs, given.truth, z3.Not(claim.truth)) is None:
            proof.step(claim.text, case)
        else:
            with pytest.raises(InputError, match="does not follow"):
                proof.step(claim.text, case)


def test_a_refusal_names_values_that_the_facts_allow():
    """The equation says that a >= 1, and does not give a its value."""
    proof = about(None, hypotheses="a = max(1, a)")
    with pytest.raises(InputError, match=r"\ba = 1\b"):
        proof.step("a > 1", proof.hypotheses)


def test_a_fact_keeps_each_condition_of_its_case():
    def attempt(proof):
        with proof.suppose(["eps >= 0", "waste <= 0"]) as case:
            return [proof.step("2*waste <= 0", case)]

    assert_refused(attempt, "waste <= 0")


@pytest.mark.parametrize("claims", [["waste >= 0", "waste <= 0"], ["waste <= 0", "waste >= 0"]], ids=["last", "first"])
def test_each_condition_of_a_list_must_be_proved(claims):
    assert true_somewhere("h", "waste > 0 and degree[out] > 0")
    rules = [
        lambda proof: proof.step(claims),
        lambda proof: proof.add_up("A", claims),
        lambda proof: proof.add_up("out", claims),
        lambda proof: proof.every(claims),
        lambda proof: proof.use(lemma(None, "2*waste = 0", claims)),
        lambda proof: proof.qed(),
    ]
    for rule in rules:
        with pytest.raises(InputError, match="waste <= 0 does not follow"):
            rule(about("h", claims))

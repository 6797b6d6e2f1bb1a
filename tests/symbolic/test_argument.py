"""A fact gets into an argument by the listed ways only, and each rule refuses what would make it unsound."""

from copy import copy
from dataclasses import replace

import pytest
import sympy

from hzexact import InputError
from hzexact.symbolic import Argument, Construction, GadgetTable, prove

from .test_definition import HUB, LINK, MARKET


def about(gadget, hypotheses=(), conclusion="true"):
    return Argument("Trial", conclusion, hypotheses, market=MARKET, gadget=gadget)


def assumed(gadget, statement):
    """The lemma that the statement implies itself."""
    proof = about(gadget, statement, statement)
    return proof.qed(proof.hypotheses)


def refused(why):
    return pytest.raises(InputError, match=why)


def test_a_step_needs_its_facts():
    proof = about("h", "eps <= 1")
    with refused("cost.any. <= 2 does not follow from the facts cited, which allow"):
        proof.step("cost[any] <= 2", proof.definition("budget", "any"))
    assert proof.step("cost[any] <= 2", proof.definition("budget", "any"), proof.hypotheses).number == 3
    with refused("does not follow"):
        about("h", conclusion="waste <= 0").qed()


@pytest.mark.parametrize(
    "claim", ["mu[any] >= 0", "a*b >= 0", "p[H]*a >= 0", "1/p[H] >= 0", "p[H]*eps > 0", "a*b = a*c", "0*(1/a) = 0"]
)
def test_the_shortcuts_prove_nothing_false(claim):
    with refused("does not follow"):
        about("c").step(claim)


def test_only_held_facts_can_be_cited():
    proof, other = about("h"), about("h", "waste <= 0")
    false = replace(proof.hypotheses, _condition=other.hypotheses._condition)
    for fact in "waste <= 0", other.hypotheses, false, copy(proof.hypotheses), assumed("h", "waste <= 0"):
        with refused("is not a fact that this argument holds"):
            proof.step("waste <= 0", fact)


def test_a_lemma_is_used_by_proving_its_hypotheses():
    lemma = assumed("h", "waste <= 0")
    with refused("does not follow"):
        about("h").use(lemma)
    with refused("is not a lemma"):
        about("h").use(replace(lemma, _hypotheses=()))
    twin = Construction({"h": HUB, "c": LINK}, "k >= 2", others=1)
    with refused("another construction"):
        Argument("Twin", "true", market=twin, gadget="h").use(lemma)


def test_a_lemma_moves_to_an_end_with_its_goods_renamed():
    lemma, proof = assumed("h", "p[G[h,1]] <= t"), about("c", "p[G[s,1]] <= 2")
    assert proof.use(lemma, proof.hypotheses, at={"h": "s", "t": 2}).text == "p[G[s, 1]] <= 2"
    for at, why in (
        ({"h": "h", "t": 2}, "does not follow"),
        ({"t": 2}, "at which end"),
        ({"h": "s", "t": "3 + 1/p[H]"}, "does not follow"),
        ({"h": "s", "k": 2}, "not a free symbol"),
        ({"h": "s", "eps": 0}, "not a free symbol"),
        ({"h": "s", "member": "any"}, "cannot stand for member"),
    ):
        with refused(why):
            proof.use(lemma, proof.hypotheses, at=at)
    with refused("no counterpart"):
        proof.use(assumed("h", "degree[out] >= 0"), at={"h": "s"})


def test_a_case_stays_a_condition():
    proof = about("h", conclusion="waste <= 0")
    with proof.suppose("waste <= 0") as case, refused("still open"):
        proof.qed(case)
    with refused("does not follow"):
        proof.qed(case)
    with proof.suppose("waste > 0"), refused("does not follow"):
        proof.step("waste <= 0", case)


@pytest.mark.parametrize("name", ["t", "c", "k", "n", "waste", "p[H]", "z", "t + 1"])
def test_let_takes_a_new_symbol(name):
    with refused("not a new symbol"):
        about("c", "t >= 0", "c >= 0").let(name, "z + 1")


def test_let_needs_a_defined_formula():
    with refused("does not follow"):
        about("c").let("t", "1/p[H]")


def test_what_holds_for_one_agent_is_not_added_up():
    proof = about("c", "x[D, H] <= 0")
    with refused("need not hold for each agent"):
        proof.add_up("D", "x[D, H] <= 0", proof.hypotheses)
    proof = about("c")
    named = proof.let("t", "x[D, H]")
    with proof.suppose("t <= 0") as case, refused("need not hold for each agent"):
        proof.add_up("D", "x[D, H] <= 0", case, named)
    with refused("t varies"):
        proof.add_up("D", "x[D, H] <= t", named)
    with refused("varies"):  # the levels have different duals
        proof.add_up("C", "alpha[C]*x[C, H] >= 0")
    with refused("with the level only"):
        proof.add_up("C", "x[C, H] >= 0", running="x[C, H]*level[C]")
    with refused("has no levels"):
        proof.add_up("D", "x[D, H] >= 0", running="1")


def test_what_holds_for_one_copy_is_not_added_up():
    proof = about("h", "p[G[h,1]] <= 0")
    with refused("need not hold for each copy"):
        proof.add_up("out", "p[G[h,1]] <= 0", assumed("c", "p[G[h,1]] <= 0"), proof.hypotheses)
    with refused("does not follow"):  # at the end "out", that good is another copy's
        proof.add_up("out", "p[G[h,1]] <= 0", proof.hypotheses)
    with refused("does not follow"):
        proof.add_up("out", "waste <= 0", assumed("c", "waste <= 0"))
    with refused("only comparisons"):  # there may be no copy
        proof.add_up("out", "p[H] + 1 > 0")
    for summand in "x[D, H]", "min(t, p[H])":
        with refused("has no symbol"):
            proof.step(f"sum[out, {summand}] = sum[out, {summand}]")


def test_a_sum_is_of_a_formula_that_is_always_defined():
    for summand in "1/p[H]", "sqrt(-1 - p[H])":
        with refused("may be undefined"):
            about("h").step(f"sum[out, {summand}]^2 >= 0")
    assert about("h").step("sum[out, 1/(k + p[H])]^2 >= 0").reason == "step"


def test_a_lemma_states_what_other_gadgets_assume():
    market = Construction({"h": replace(HUB, assuming="k >= 5"), "c": LINK}, "k >= 2")
    hub = Argument("Hub", "k >= 5", market=market, gadget="h").qed()
    proof = Argument("Link", "k >= 5", market=market, gadget="c")
    assert "k >= 5 at each copy of h" in proof.qed(proof.use(hub, at={"h": "s"})).assuming


def test_every_member_means_each_group_of_each_gadget():
    hub = about("h", conclusion="top[A[h]] >= 1/2 and top[B[h]] >= 1/2")
    lemma = hub.qed(hub.definition("utilities", "A[h]"), hub.definition("utilities", "B[h]"))
    with refused(r"top\[C\] >= 1/2 does not follow"):
        about(None).every("top[member] >= 1/2", lemma)
    with refused("no member"):
        Argument("Any", "true").every("false")


def test_nothing_is_assumed_unseen():
    t = sympy.Symbol("t", positive=True)
    with refused("has a declaration"):
        about("h").step(sympy.Gt(t, 0, evaluate=False))
    for impossible in "k <= 1", "eps < 0", "p[G[h,1]] + waste < 0":
        with refused("contradict"):
            about("h", impossible)
    with refused(r"no quantity p\[H\] here"):
        about("h").step("p[H] >= 0")
    with refused("can be asked of: G.h, 1.; G.h, 2."):
        about("h").definition("clearing", "H")


@pytest.mark.parametrize(
    ("table", "assuming", "why"),
    [
        (GadgetTable({"A": (1, {"G": 1})}, {"G": 1}), "eps = 0", "eps has a meaning of its own"),
        (GadgetTable({"A": (1, {"G": 1})}, {"G": 1}, assuming="p[G] <= 1"), (), "has a meaning of its own"),
        (GadgetTable({"A": (1, {"G": "l"})}, {"G": 1}), (), "l has a meaning of its own"),
        (GadgetTable({"A": (1, {"G": "t"})}, {"G": 1}), "t > 0", "t <= 1 does not follow"),
        (GadgetTable({"A": (1, {"G": 0})}, {"G": 1}), (), "the utility of G to A"),
        (GadgetTable({"A": ("k", {"G": 1})}, {"G": 1}), "k >= 0", "the size of A"),
        (GadgetTable({"A": (1, {"H": 1})}, {"G": 1}), (), "there is no good"),
        (GadgetTable({"G": (1, {"G": 1})}, {"G": 1}), (), "is taken"),
        (GadgetTable({"A": (1, {"rest": 1})}, {"rest": 1}), (), "is taken"),
        (GadgetTable({"A": (1, {"G": 1})}, {"G": 1}, ends={"to": ("g", "h")}), (), "no ends of its own"),
        (GadgetTable({"A, B": (1, {"G": 1})}, {"G": 1}), (), "cannot name"),
        (GadgetTable({"A": 1}, {"G": 1}), (), "give .size, utilities."),
        ({"A": 1}, (), "give a GadgetTable"),
    ],
)
def test_a_construction_says_nothing_of_equilibria_and_is_well_formed(table, assuming, why):
    with refused(why):
        Construction({"g": table}, assuming)


@pytest.mark.parametrize(
    "text",
    [
        "a - (b - c) <= -(a + b)*c/(2*d)",
        "(a/b)^2/(c/d) - 1/2*a^(-2) > (-2)^3*(-a)^2",
        "not (a < b or b < c) implies (a = 1 implies b != 2)",
        "a/(b*c)/d <= |a - b| - max(a, -b)",
        "(a < b iff b < c) and piecewise((a, a > 0), (-1/3, true)) < a*(-b)",
    ],
)
def test_what_is_printed_means_what_was_stated(text):
    (printed,) = assumed(None, text).conclusion
    assert prove(f"({printed}) iff ({text})")

"""What is claimed of parts, on one whose points are known: a type spends her dollar on a good that costs 2 to 4."""

from dataclasses import replace
from fractions import Fraction

import pytest

from hzexact import Market, exact
from hzexact._cases import facts
from hzexact._cases.allocation_side import allocations
from hzexact._cases.components import fragments
from hzexact._cases.merged import merge
from hzexact._cases.part import Part, single_point
from hzexact._cases.region import PRICES, SHARES, Region, State, coordinate_is
from hzexact._cases.sweeps import Effort
from hzexact._cases.tree import Case
from hzexact._lp.forms import Relation
from hzexact._lp.polytope import Polytope

MERGED = merge(Market([[1, 1], [0, 1]]), False)


def at(price):
    """The second type holds 1/price of the second good."""
    share = 1 / exact(price)
    return State((Fraction(0), exact(price)), (share, 1 - share, 1 - share, share))


def curve(sample, high=4):
    prices = Polytope(2).cut([coordinate_is(2, 0, 0), Relation((-2, 0, 1)), Relation((high, 0, -1))])
    return Part(Region(MERGED, prices, allocations(MERGED, frozenset()), frozenset({1}), (1,)), (at(sample),))


def test_a_later_part_may_vary_though_all_samples_agree():
    parts = [single_point(MERGED, at(2)), curve(2)]
    assert parts[1].contains(at(3))
    assert not facts.are_constant(parts, PRICES, [facts.price_form(MERGED, 1)], Effort())


def test_the_value_of_a_later_type_may_be_the_only_one_that_varies():
    assert not facts.values_are_unique([curve(2)], Effort())


def test_nothing_is_called_fixed_for_want_of_effort(monkeypatch):
    monkeypatch.setattr(facts, "_FOR_A_SUMMARY", 0)
    summary = facts.summary([curve(2)])
    assert (summary.fixed_prices, summary.fixed_values) == ([0], [])


def test_a_part_is_not_said_to_lie_in_another_for_want_of_effort():
    assert curve(2).contains(at(4)) and not curve(2, high=3).contains(at(4))
    assert not curve(2).lies_in(curve(2, high=3).region, Effort(0))


def test_an_irrational_sample_does_not_make_a_part_irrational():
    part = curve("sqrt(5)")
    assert part.contains(at(3)) and not part.is_irrational()


@pytest.mark.parametrize("order", [1, -1])
def test_each_of_several_forms_must_be_constant(order):
    """At a price of 2 the second type's budget fixes her share, while the others trade the free goods."""
    merged = merge(Market([[0] * 3] * 3), False, apart=range(3))
    shares, half = allocations(merged, frozenset({0})), Fraction(1, 2)
    prices = Polytope(3).cut([coordinate_is(3, j, price) for j, price in enumerate((0, 0, 2))])
    first, second = (State((0, 0, 2), (0, half, half, x, half - x, half, 1 - x, x, 0)) for x in (0, half))
    part = Part(Region(merged, prices, shares, frozenset({1}), (1,)), (first,))
    assert part.contains(first) and part.contains(second)
    forms = [coordinate_is(9, share, 0).form for share in (5, 3)]
    assert part.fixes(SHARES, forms[:1], Effort()) and not part.fixes(SHARES, forms[::order], Effort())


def test_a_fragment_is_not_proved_connected_unless_each_part_is():
    parts = [single_point(MERGED, at(2)), replace(curve(2), connected=False)]
    (fragment,) = fragments({Case(frozenset({1}), frozenset(range(4))): parts})
    assert not fragment.proved


def test_a_good_is_never_bought_only_if_no_part_has_it():
    point = single_point(MERGED, at(1))
    assert facts.summary([point]).never_bought == [[1], [0]]
    assert facts.summary([point, curve(2)]).never_bought == [[], []]


def test_a_dimension_is_not_denied_for_want_of_effort(monkeypatch):
    monkeypatch.setattr(facts, "least_dimension", lambda parts: 0)
    monkeypatch.setattr(facts, "_BRIEF", 0.1)  # so the first try cannot take even one sample
    assert facts.dimension([curve(2)]) == 1

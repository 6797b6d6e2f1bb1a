"""Boxes and floors, against the sweep alone."""

import random
from fractions import Fraction
from types import SimpleNamespace

import pytest
from flint import fmpq, fmpq_mpoly_ctx

from benchmarks import markets
from hzexact import catalog
from hzexact._cases import floors, isolated, leaves
from hzexact._cases.boxes import Boxes
from hzexact._cases.components import components
from hzexact._cases.explore import Search
from hzexact._cases.join import join
from hzexact._cases.merged import merge
from hzexact._cases.region import PRICES, pinned_at
from hzexact._cases.split import FULL, connected_parts
from hzexact._cases.sweeps import Effort, coupled, systems
from hzexact._lp.forms import evaluate
from hzexact._real import leaves as true_cells
from hzexact._work.pool import pool

from .regions import with_two_points


def searched(market, cheapest=False):
    search = Search(merge(market, cheapest))
    with pool(1, None, killable=False) as here:
        search.run(here, None)
    return search.found


def test_boxes_keep_every_point_and_close_what_is_empty(monkeypatch):
    regions, kept, closed = [], 0, 0
    monkeypatch.setattr(leaves, "nonempty_parts", lambda region: regions.append(region) or [])
    for market in (
        markets.no_ties(5, 0),
        markets.no_ties(5, 2),
        markets.no_ties(4, 4),
        catalog.load("irrational"),
        markets.three_valued(4, 0),
    ):
        searched(market)
    for region in (own for own in regions if own.curved and own.prices.dimension <= 2):
        system, boxes = systems(region)[0], Boxes(region)
        states = [system.state(path[-1].label) for path in true_cells(system.cells(Effort()))]
        list(boxes.narrow(3 if states else 30))
        hulls = list(boxes.clusters())
        for prices, shares in states:
            assert any(hull.prices.contains(prices) and hull.shares.contains(shares) for hull in hulls)
        kept, closed = kept + bool(states), closed + (not hulls)
        assert bool(states) == bool(hulls)
    assert kept >= 3 and closed >= 1


@pytest.mark.parametrize("seed", [0, 2, 8, 14, 32, 376])
def test_the_floors_give_the_count_that_sweeping_every_part_does(seed):
    found = searched(markets.with_ties(seed))
    parts = [own for parts in found.values() for part in parts for own in connected_parts(part.region, Effort())]
    assert [group.proved for group in components(found, 10**6)] == [
        group.proved for group in join(parts, Effort(), FULL)
    ]


SEVERAL = [
    catalog.load("disconnected"),
    catalog.load("braverman"),
    markets.two_valued(5, 1),
]


@pytest.mark.parametrize("market", SEVERAL)
def test_the_floors_never_join_what_is_apart(market):
    cases = {part: case for case, parts in searched(market).items() for part in parts}
    apart = join(list(cases), Effort(), FULL)
    assert len(apart) > 1 and not floors.is_connected(list(cases), cases, Effort())
    assert all(floors.is_connected(group.parts, cases, Effort()) for group in apart)


def test_a_regular_solution_is_what_the_sweep_finds(monkeypatch):
    market, calls, regular = markets.no_ties(5, 0), [], leaves.regular_solution
    for own in (market, catalog.load("irrational")):
        monkeypatch.setattr(leaves, "regular_solution", lambda *given: calls.append(regular(*given)) or calls[-1])
        guessed = {part.samples for parts in searched(own).values() for part in parts}
        monkeypatch.setattr(leaves, "regular_solution", lambda *given: None)
        assert guessed == {part.samples for parts in searched(own).values() for part in parts}
    assert any(calls)


def test_a_box_with_two_solutions_is_not_taken_for_one():
    """y·z = 2 and y + z = 3 hold at (1, 2) and at (2, 1)."""
    y, z = fmpq_mpoly_ctx.get(("y", "z")).gens()
    budgets = isolated._Budgets(SimpleNamespace(swept=[0, 1], conditions=[(y * z - 2, "="), (y + z - 3, "=")]))
    assert budgets.have_at_most_one_solution([fmpq(1), fmpq(2)], [fmpq(1, 10)] * 2)
    assert not budgets.have_at_most_one_solution([fmpq(7, 5), fmpq(8, 5)], [fmpq(7, 10)] * 2)


def test_no_box_around_two_solutions_contracts():
    rng, (y, z) = random.Random(0), fmpq_mpoly_ctx.get(("y", "z")).gens()
    for _ in range(200):
        a, b, c, d = rng.sample(range(-9, 10), 4)  # (a, b) and (c, d) are solutions
        conditions = [((y - a) * (z - d), "="), ((y - c) * (z - b), "=")]
        budgets = isolated._Budgets(SimpleNamespace(swept=[0, 1], conditions=conditions))
        centre = [fmpq(rng.randrange(-999, 999), 101), fmpq(rng.randrange(-999, 999), 103)]
        radii = [max(abs(middle - end) for end in ends) for middle, ends in zip(centre, [(a, c), (b, d)], strict=True)]
        assert not budgets.have_at_most_one_solution(centre, radii)


def test_a_wrong_guess_does_not_stand_for_the_solution_in_the_box(monkeypatch):
    """The box is narrow in the prices only, so the other solution has shares within it."""
    region, (inside, outside) = with_two_points(0, Fraction(1))
    monkeypatch.setattr(isolated._Budgets, "have_at_most_one_solution", lambda *box: True)
    monkeypatch.setattr(isolated, "_guess", lambda *start: [evaluate(form, guess.prices)])
    (form,) = isolated.System.of(region, (coupled(region, PRICES), ())).charts[PRICES].parameters
    within = region.cut(pinned_at(inside.prices))
    guess = inside
    assert [part.samples for part in isolated.regular_solution(region, within)] == [(inside,)]
    guess = outside
    assert isolated.regular_solution(region, within) is None

"""Folding a budget into the polytopes neither loses a point nor adds one."""

import pytest

from hzexact._cases.linearize import simplified, with_shared_budgets

from .regions import drawn, holds, points, trials

SEEDS = [*range(-30, 30), -6451, -627, -93, 163, 5219, 7570]  # the last ones draw rare signs and sums


def held_by(regions, seed):
    return [state for state in trials(seed) if any(holds(region, state) for region in regions)]


@pytest.mark.parametrize("seed", SEEDS)
def test_the_union_stays_the_same(seed):
    region = drawn(seed)
    whole, shared = list(simplified(region, split=False)), with_shared_budgets(region)
    assert held_by(list(simplified(region)), seed) == points(seed)
    assert held_by(whole, seed) == points(seed) and len(whole) <= 1
    assert held_by([shared] if shared else [], seed) == points(seed)

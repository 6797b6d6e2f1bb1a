"""The markets that a census lists, and what it records of them."""

import json
import os
import shutil
import threading
import time
from fractions import Fraction
from functools import partial
from inspect import signature
from itertools import permutations, product
from pathlib import Path

import pytest

from hzexact import InputError, Market, NotSettled, catalog, census
from hzexact._api.census import _examine
from hzexact._census.entry import CensusEntry
from hzexact._census.markets import Markets
from tests.processes import start, wait_for


@pytest.mark.parametrize(("n", "m", "values"), [(2, 3, [0, 1, 2]), (3, 2, [0, 1, 2]), (1, 3, [0, 1, 2, 4])])
def test_the_census_lists_each_kind_of_market_once(n, m, values):
    def kind(rows):
        scaled = [[Fraction(u - min(row)) / (max(row) - min(row) or 1) for u in row] for row in rows]
        return min(tuple(sorted(tuple(row[j] for j in order) for row in scaled)) for order in permutations(range(m)))

    listed = Markets(n, m, list(map(Fraction, values)))
    assert sorted(map(kind, listed)) == sorted(set(map(kind, product(product(values, repeat=m), repeat=n))))
    assert listed.count() == len(list(listed)) == len(list(listed.sample(10**6, 0)))


def test_the_known_counts():
    assert [Markets(n, n, [Fraction(k) for k in range(3)]).count() for n in (3, 4)] == [90, 14194]


def test_a_predicate_and_a_time_limit():
    def slow_for_one(solution):
        time.sleep(60 * (solution.market.utilities == ((0, 1), (1, 0))))
        return len(solution.components) == 1 and solution.components[0].prices == (0, 2)

    entries = list(census(2, 2, [0, 1], predicate=slow_for_one, time_limit=1.5, jobs=2))
    assert [(e.index, e.settled, e.match) for e in entries] == [
        (0, True, False),
        (1, True, False),
        (2, True, True),
        (3, False, None),
    ]
    assert entries[3].components is None and entries[3].rational == "not settled"


def test_an_irrational_market_is_recognized():
    entry = _examine(CensusEntry(0, catalog.load("irrational"), False), None)
    assert (entry.rational, entry.degrees, entry.dimensions) == ("ruled out", (2,), (0,))
    # A fifth agent with a good of her own makes a family of prices, but leaves the other shares irrational.
    beside = Market([*([*row, -40] for row in catalog.load("irrational").utilities), [-40] * 4 + [1]])
    entry = _examine(CensusEntry(0, beside, False), None)
    assert (entry.rational, entry.dimensions) == ("ruled out", (1,))
    assert _examine(CensusEntry(0, Market([[1]]), False), None).rational == "found"


def test_a_killed_census_goes_on_with_nothing_lost_or_doubled(cli, tmp_path):
    path, arguments = tmp_path / "census.jsonl", ("census", "3x3", "--values", "0,1/2,1", "--cheapest")
    whole = cli(*arguments).out
    process = start(*arguments, "-o", path, "--jobs", 2)
    wait_for(lambda: path.exists() and path.stat().st_size > 1000)
    process.kill()
    process.communicate()
    path.write_bytes(path.read_bytes()[:-40])  # as if it had been killed within a line
    ran = cli(*arguments, "-o", path)
    assert path.read_text() == whole and ran.code == 0 and ran.err.startswith("90 markets, 0 not settled")
    assert cli(*arguments[:-1], "-o", path).code == 2 and path.read_text() == whole


def test_a_workers_death_is_not_stored(tmp_path):
    path = tmp_path / "census.jsonl"

    def dies_at_the_third(solution):
        return os._exit(1) if solution.market.utilities == ((0, 1), (0, 1)) else True

    with pytest.raises(NotSettled, match=r"market 2: .* killed"):
        list(census(2, 2, [0, 1], predicate=dies_at_the_third, time_limit=60, checkpoint=path))
    assert [json.loads(line)["settled"] for line in path.read_text().splitlines()] == [True, True]
    assert [entry.match for entry in census(2, 2, [0, 1], predicate=bool, checkpoint=path)] == [True] * 4


def test_a_file_of_another_census_is_refused(tmp_path):
    path = tmp_path / "census.jsonl"
    list(census(2, 2, [0, 1], checkpoint=path))
    for other in ({"predicate": bool}, {"cheapest": True}, {"sample": 1}):
        with pytest.raises(InputError, match="is not of this census"):
            list(census(2, 2, [0, 1], checkpoint=path, **other))


WRONG = {
    "agents": [0, 2.0, "2", True, None],
    "goods": [-1, [2]],
    "values": [[], "0,1", 3, None, [0, None], {0: 1}, [0, "sqrt(2)"]],
    "cheapest": ["no", 2],
    "sample": [0, 1.5, "3", True],
    "seed": [[1], 1j],
    "predicate": ["len", True, partial(print, threading.Lock())],
    "time_limit": [0, -1, "1", True, [1], float("nan")],
    "jobs": [0, 2000, 1.0, "2", True, None],
    "scheduler": [8786, True, ["127.0.0.1"]],
    "checkpoint": [1, True, "", b"file"],
    "progress": ["yes"],
    "floats": ["near", 1],
}


@pytest.mark.parametrize("name", signature(census).parameters)
def test_a_wrong_argument_is_refused_at_the_call(name):
    for value in WRONG[name]:
        with pytest.raises(InputError, match=name):
            census(**{"agents": 2, "goods": 2, "values": [0, 1], "jobs": 2, name: value})


@pytest.mark.parametrize("seed", [None, 1.5, b"x", "x", True])
def test_any_seed_of_pythons_will_do(seed):
    assert len(list(census(2, 2, [0, 1], sample=2, seed=seed))) == 2


def test_a_seed_without_a_sample_gets_a_note(caplog):
    census(2, 2, [0, 1], seed=3)
    assert "seed is not used" in caplog.text


def test_a_python_caller_is_not_told_of_flags():
    with pytest.raises(InputError, match=r"take a sample$"):
        census(8, 8, [0, 1, 2])


def test_a_sample_that_an_earlier_version_stored_goes_on(tmp_path):
    saved = Path(shutil.copy(Path(__file__).parents[1] / "data/formats/census-1-sample.jsonl", tmp_path))
    before = saved.read_text()
    assert len(list(census(2, 3, [0, "1/2", 1], sample=5, seed=7, checkpoint=saved))) == 5
    assert saved.read_text().startswith(before) and before.count("\n") == 4

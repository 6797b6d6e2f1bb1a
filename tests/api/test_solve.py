"""Stops, checkpoints, several jobs, and markets that are too large."""

import json
import signal
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil
import pytest

from benchmarks import markets
from hzexact import InputError, Market, NotSettled, catalog, exact, read_solution, solve, verify
from hzexact._api import search as running
from hzexact._cases import assemble, explore
from hzexact._work.deadline import TimeUp
from tests.processes import gone, start, wait_for

HARD = markets.no_ties(10, 0)
MEDIUM = markets.no_ties(5, 2)


def read_back(solution):
    with TemporaryDirectory() as folder:
        (Path(folder) / "solution.json").write_text(solution.to_json())
        return read_solution(Path(folder) / "solution.json")


def test_a_stopped_search_is_marked_incomplete(cli, write):
    ran = cli("solve", write(HARD.to_json()), "--time-limit", 0.3, "--json")
    assert ran.code == 3 and ran.json["complete"] is False and "time limit" in ran.err
    solution = solve(HARD, time_limit=0.3)
    assert "INCOMPLETE" in str(solution) and "INCOMPLETE" in solution.to_smtlib()
    with pytest.raises(NotSettled):
        solution.welfare_range()


def test_what_was_found_before_a_stop_is_kept(monkeypatch):
    market, walk = catalog.load("disconnected"), explore._walk
    found = []

    def until_one_is_found(*arguments):
        if any(found):
            raise KeyboardInterrupt
        result = walk(*arguments)
        found.append(result[1])
        return result

    monkeypatch.setattr(explore, "_LONGEST_SLICE", 0)
    monkeypatch.setattr(explore, "_walk", until_one_is_found)
    with pytest.raises(KeyboardInterrupt) as stop:
        solve(market)
    partial = stop.value.solution
    assert not partial.complete and 1 <= len(partial.components) < 3
    missing = {(0, 2, 0), (0, Fraction(8, 5), Fraction(4, 5)), (Fraction(4, 5), Fraction(8, 5), 0)} - {
        c.prices for c in partial.components
    }
    with pytest.raises(NotSettled):
        partial.locate(missing.pop())


def test_parts_that_could_not_be_joined_in_time_are_only_fragments(monkeypatch):
    def too_slow(*arguments):
        raise TimeUp("the time limit was reached")

    monkeypatch.setattr(assemble, "components", too_slow)
    solution = solve(catalog.load("disconnected"))
    assert not solution.complete and len(solution.components) == 3 and "time limit" in solution.unsettled
    assert "dimension at least 0" in str(solution) and "one price vector" not in str(solution)
    assert read_back(solution) == solution and str(read_back(solution)) == str(solution)


def test_a_search_that_found_nothing_lists_what_find_has(monkeypatch):
    def stopped(*arguments):
        raise NotSettled("stopped")

    monkeypatch.setattr(explore, "_walk", stopped)
    monkeypatch.setattr(running, "GRACE", 60)
    solution = solve(catalog.load("irrational"))
    (fragment,) = solution.components
    assert not solution.complete and fragment.prices[2] == exact("(9 + sqrt(17))/8")
    assert verify(solution.market, fragment.prices, fragment.allocation) and read_back(solution) == solution


@pytest.mark.parametrize(
    "options",
    [{"cheapest": "no"}, {"ranges": "yes"}, {"pieces": 2}, {"jobs": -5}, {"time_limit": "1"}, {"checkpoint": 3}],
    ids=str,
)
def test_options_are_checked(options):
    with pytest.raises(InputError, match=next(iter(options))):
        solve(catalog.load("indifferent"), **options)


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_a_signal_leaves_no_process_behind(how, write, tmp_path):
    saved = tmp_path / "saved.json"
    process = start("solve", write(HARD.to_json()), "--json", "--jobs", 2, "--checkpoint", saved)
    wait_for(lambda: saved.exists() and json.loads(saved.read_text())["nodes"])
    workers = psutil.Process(process.pid).children(recursive=True)
    process.send_signal(how)
    out, _ = process.communicate(timeout=60)
    assert len(workers) == 4  # each of the two has a guard
    wait_for(lambda: gone(workers))
    if how == signal.SIGINT:
        assert process.returncode == 3 and json.loads(out)["complete"] is False


def test_a_search_goes_on_from_its_checkpoint(tmp_path, monkeypatch):
    saved, whole, walk, calls = tmp_path / "saved.json", solve(MEDIUM), explore._walk, []

    def stop_now_and_then(*arguments):
        calls.append(1)
        if len(calls) % 10 == 0:
            raise NotSettled("stopped")
        return walk(*arguments)

    monkeypatch.setattr(explore, "_LONGEST_SLICE", 0)
    monkeypatch.setattr(explore, "_walk", stop_now_and_then)
    runs = [solve(MEDIUM, checkpoint=saved)]
    while not runs[-1].complete:
        runs.append(solve(MEDIUM, checkpoint=saved))
    assert len(runs) > 2 and runs[-1].to_json() == whole.to_json() == solve(MEDIUM, checkpoint=saved).to_json()
    with pytest.raises(InputError, match="another market"):
        solve(MEDIUM, checkpoint=saved, cheapest=True)


@pytest.mark.parametrize("market", [MEDIUM, markets.with_ties(376)])
def test_two_jobs_give_the_same_output(market):
    assert solve(market, jobs=2).to_json() == solve(market).to_json()


def test_a_market_that_is_too_large_says_so(cli, write, monkeypatch):
    monkeypatch.setattr(running, "_TRIAL", 0.2)
    monkeypatch.setattr(running, "GRACE", 0.1)
    ran = cli("solve", write(markets.no_ties(16, 0).to_json()))
    assert ran.code == 3 and all(word in ran.err for word in ("too large", "find", "--time-limit"))


def test_a_large_sparse_market_just_finishes():
    """Eleven agents in a chain: each likes her own good best, and nobody else does, so all get theirs."""
    rows = [[2 * (j == i) + (j == i + 1) for j in range(11)] for i in range(11)]
    solution = solve(Market(rows), cheapest=True)
    assert solution.complete and [own.values for own in solution.components] == [(2,) * 11]


def test_a_time_limit_buys_more_proof(monkeypatch):
    """The segment from (1, 0) to (2, 0) is curved, so with no effort at all it is not shown to be connected."""
    monkeypatch.setattr(assemble, "_FOR_SMALL", 10**-6)
    monkeypatch.setattr(assemble, "_MORE", 10**12)
    monkeypatch.setattr("hzexact._cases.floors._descended", lambda region, leaf: None)
    monkeypatch.setattr("hzexact._work.process.can_fork", lambda: True)  # so that workers have these changes too
    usual, longer = (solve(catalog.load("indifferent"), time_limit=limit) for limit in (None, 600))
    assert usual.complete and not usual.components_proved and longer.components_proved

"""Stops, checkpoints, several jobs, and markets that are too large."""

import json
import signal
from fractions import Fraction

import psutil
import pytest

from benchmarks import markets
from hzexact import InputError, NotSettled, catalog, solve, verify
from hzexact._api import solve as driver
from hzexact._cases import explore
from hzexact._work.worker import TimeUp
from tests.processes import gone, start, wait_for

HARD = markets.no_ties(8, 0)
MEDIUM = markets.no_ties(5, 2)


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

    monkeypatch.setattr(explore, "_SLICE", 0)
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


def test_pieces_that_could_not_be_joined_in_time_leave_only_members(monkeypatch):
    def too_slow(*arguments):
        raise TimeUp("the time limit was reached")

    monkeypatch.setattr(driver, "join", too_slow)
    solution = solve(catalog.load("indifferent"))
    assert not solution.complete and solution.components
    assert all(c.price_dimension == 0 and verify(solution.market, c.prices, c.allocation) for c in solution.components)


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
        if len(calls) % 40 == 0:
            raise NotSettled("stopped")
        return walk(*arguments)

    monkeypatch.setattr(explore, "_SLICE", 0)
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
    monkeypatch.setattr(driver, "_TRIAL", 0.2)
    ran = cli("solve", write(markets.no_ties(12, 0).to_json()))
    assert ran.code == 3 and all(word in ran.err for word in ("too large", "find", "--time-limit"))

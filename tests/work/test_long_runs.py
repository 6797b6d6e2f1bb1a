"""Time limits, Ctrl-C, checkpoints, several processes, Dask, and the census."""

import json
import os
import signal
import subprocess
import sys
import threading
import time
from fractions import Fraction
from itertools import permutations, product

import flint
import psutil
import pytest
from distributed import Client, LocalCluster

from benchmarks import markets
from hzexact import InputError, Market, NotSettled, catalog, census, solve, verify
from hzexact._api import solve as driver
from hzexact._api.census import _examine
from hzexact._cases import explore
from hzexact._census.entry import CensusEntry
from hzexact._census.markets import Markets
from hzexact._work.pool import Task, pool
from hzexact._work.worker import TimeUp, stream

THIRDS = [0, "1/2", 1]
HARD = markets.no_ties(8, 0)
MEDIUM = markets.no_ties(5, 2)


def start(*arguments):
    return subprocess.Popen(
        [sys.executable, "-m", "hzexact", *map(str, arguments)],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def gone(processes):
    def ended(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(map(ended, processes))


def test_a_time_limit_holds_inside_a_flint_call():
    before = psutil.Process().children()
    with pytest.raises(TimeUp):
        list(stream(lambda: [flint.fmpz((2**521 - 1) * (2**607 - 1)).factor()], (), 0.2))
    assert set(psutil.Process().children()) <= set(before)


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
    assert len(workers) == 2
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


def test_a_task_whose_process_dies_is_run_again(tmp_path):
    def die_once(flag):
        if not flag.exists():
            flag.touch()
            os._exit(1)
        return "second try"

    with pool(1, None, killable=True) as workers:
        workers.submit(Task(die_once, (tmp_path / "flag",)))
        assert workers.finished(None)[1] == "second try"
        workers.submit(Task(os._exit, (1,)))
        assert isinstance(workers.finished(None)[1], NotSettled)


def test_a_market_that_is_too_large_says_so(cli, write, monkeypatch):
    monkeypatch.setattr(driver, "_TRIAL", 0.2)
    ran = cli("solve", write(markets.no_ties(12, 0).to_json()))
    assert ran.code == 3 and all(word in ran.err for word in ("too large", "find", "--time-limit"))


@pytest.mark.parametrize("job", ["search", "census"])
def test_dask_survives_the_loss_of_a_worker(job):
    def run(**options):
        if job == "search":
            return solve(markets.no_ties(6, 0), **options).to_json()
        return list(census(3, 3, THIRDS, **options))

    settings = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**settings, silence_logs=50) as cluster, Client(cluster, set_as_default=False) as client:
        pids, killed = client.run(os.getpid), []

        def kill_a_busy_worker():
            wait_for(lambda: killed.extend(a for a, tasks in client.processing().items() if tasks) or killed)
            os.kill(pids[killed[0]], signal.SIGKILL)

        (killer := threading.Thread(target=kill_a_busy_worker)).start()
        result = run(scheduler=cluster.scheduler_address)
        killer.join()
    assert killed and result == run()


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

    entries = list(census(2, 2, [0, 1], predicate=slow_for_one, time_limit=3, jobs=2))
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

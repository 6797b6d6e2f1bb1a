"""Worker processes and Dask."""

import os
import signal
import threading

import flint
import psutil
import pytest
from distributed import Client, LocalCluster

from benchmarks import markets
from hzexact import NotSettled, census, solve
from hzexact._work.pool import Task, pool
from hzexact._work.worker import TimeUp, stream
from tests.processes import wait_for

THIRDS = [0, "1/2", 1]


def test_a_time_limit_holds_inside_a_flint_call():
    before = psutil.Process().children()
    with pytest.raises(TimeUp):
        list(stream(lambda: [flint.fmpz((2**521 - 1) * (2**607 - 1)).factor()], (), 0.2))
    assert set(psutil.Process().children()) <= set(before)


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

"""Dask, on one small cluster on 127.0.0.1. Its scheduler cannot import hzexact."""

import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import psutil
import pytest
from distributed import Client

from hzexact import InputError, NotSettled, catalog, census, solve
from tests.processes import gone, wait_for

NODE = """
import asyncio, sys
from distributed import Scheduler, Worker

async def main(address=None):
    local = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    if address is None:
        sys.modules["hzexact"] = None
    async with Worker(address, nthreads=1, **local) if address else Scheduler(port=0, **local) as node:
        print(node.address, flush=True)
        await node.finished()

asyncio.run(main(*sys.argv[1:]))
"""


class Nodes:
    """A scheduler and two workers. Whatever a test has killed is started again if another needs it."""

    def __init__(self):
        self.scheduler, self.workers = None, []

    def ready(self, workers):
        if self.scheduler is None or self.scheduler.poll() is not None:
            self.close()
            self.scheduler = self.start()
            self.address = self.scheduler.stdout.readline().strip()
        self.workers = [worker for worker in self.workers if worker.poll() is None]
        new = [self.start(self.address) for _ in range(workers - len(self.workers))]
        self.workers += new
        assert all(worker.stdout.readline() for worker in new)
        return self

    def start(self, *address):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True}
        return subprocess.Popen([sys.executable, "-c", NODE, *address], **pipes)

    def helpers(self):
        return [helper for worker in self.workers for helper in psutil.Process(worker.pid).children(recursive=True)]

    def close(self):
        for node in filter(None, [*self.workers, self.scheduler]):
            node.kill()
            node.wait()


@pytest.fixture(scope="module")
def nodes():
    nodes = Nodes()
    yield nodes
    nodes.close()


def test_the_answers_are_the_same(nodes, caplog):
    address, market = nodes.ready(2).address, catalog.load("disconnected")
    assert solve(market, scheduler=address).to_json() == solve(market).to_json()
    assert list(census(2, 2, [0, 1], scheduler=address, jobs=2)) == list(census(2, 2, [0, 1]))
    assert "jobs is not used" in caplog.text


def test_the_caller_gets_her_own_exception(nodes):
    class Mine(Exception):
        def __init__(self, row, column):
            super().__init__(f"at {row}, {column}")

    for error in (TimeoutError("mine"), ImportError("mine"), Mine(1, 2)):

        def fail(solution, error=error):
            raise error

        with pytest.raises(type(error), match=str(error)):
            list(census(1, 1, [0], predicate=fail, scheduler=nodes.ready(1).address))


def test_a_time_limit_holds(nodes):
    entries = census(1, 1, [0], predicate=lambda _: time.sleep(100), time_limit=0.05, scheduler=nodes.ready(1).address)
    assert [entry.settled for entry in entries] == [False]


def test_a_dask_worker_without_hzexact_is_named_in_one_line(nodes, cli):
    def swap(module):
        sys.modules["hzexact._work.cluster"], sys.hidden = module, sys.modules.get("hzexact._work.cluster")

    with Client(nodes.ready(1).address, set_as_default=False) as client:
        client.run(lambda: __import__("hzexact._work.cluster") and swap(None))
        ran = cli("census", "1x1", "--values", "0", "--scheduler", nodes.address)
        client.run(lambda: swap(sys.hidden))
    assert (ran.code, ran.out, ran.err.count("\n")) == (2, "", 1) and "every Dask worker" in ran.err


def test_ctrl_c_ends_the_helpers(nodes, tmp_path):
    def stuck(solution):
        (tmp_path / "flag").touch()
        time.sleep(100)

    def press_ctrl_c():
        wait_for((tmp_path / "flag").exists)
        signal.raise_signal(signal.SIGINT)

    address = nodes.ready(1).address
    threading.Thread(target=press_ctrl_c).start()
    with pytest.raises(KeyboardInterrupt):
        list(census(1, 1, [0], predicate=stuck, scheduler=address))
    wait_for(lambda: not nodes.helpers())


def test_the_loss_of_a_worker_loses_nothing(nodes, tmp_path):
    victims, flag = [worker.pid for worker in nodes.ready(2).workers], tmp_path / "flag"

    def kill_one_worker(solution):
        try:
            with open(flag, "x") as file:
                file.write(str(os.getpid()))
        except FileExistsError:
            return True
        next(parent for parent in psutil.Process().parents() if parent.pid in victims).kill()
        time.sleep(100)

    entries = list(census(2, 2, [0, 1], predicate=kill_one_worker, scheduler=nodes.address))
    assert entries == list(census(2, 2, [0, 1], predicate=lambda _: True))
    helper = int(Path(flag).read_text())
    wait_for(lambda: not psutil.pid_exists(helper) or gone([psutil.Process(helper)]))


def test_the_loss_of_the_scheduler_is_one_line_and_is_not_stored(nodes, tmp_path, caplog):
    scheduler, path = nodes.ready(1).scheduler.pid, tmp_path / "census.jsonl"

    def kill_the_scheduler(solution):
        psutil.Process(scheduler).kill()
        time.sleep(100)

    with pytest.raises(NotSettled, match="scheduler was lost"):
        list(census(1, 1, [0], predicate=kill_the_scheduler, scheduler=nodes.address, checkpoint=path))
    assert not path.read_text() and "Traceback" not in caplog.text


def test_a_malformed_address():
    with pytest.raises(InputError, match="check the address"):
        list(census(1, 1, [0], scheduler="nonsense://127.0.0.1:1"))

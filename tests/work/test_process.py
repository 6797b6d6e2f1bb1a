"""Worker processes, both forked and fresh: how they start, fail and end."""

import _thread
import errno
import json
import os
import subprocess
import sys
import threading
import time

import flint
import psutil
import pytest

from hzexact import HZError, Market, NotSettled, census, find, solve
from hzexact._work import local, process
from hzexact._work.deadline import TimeUp, deadline_after
from hzexact._work.messages import Order, WorkerError
from hzexact._work.pool import Task, pool
from hzexact._work.runner import Run
from tests.processes import gone, wait_for

HARD = (2**521 - 1) * (2**607 - 1)  # to factor
ANOTHER_THREAD = "import threading; threading.Thread(target=threading.Event().wait, daemon=True).start()\n"
STARTS = pytest.mark.parametrize("opening", ["", ANOTHER_THREAD], ids=["plain", "another thread"])


def script(write, text):
    """Runs a user's script, with its output buffered as it is for any pipe."""
    settings = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, write(text, "script.py")], env=settings, **pipes)


def result_of(workers, function, *arguments, **options):
    workers.submit(Task(function, arguments, **options))
    return workers.finished(deadline_after(60))[1]


@pytest.fixture(autouse=True)
def nothing_is_left():
    processes, threads = set(psutil.Process().children()), set(threading.enumerate())
    yield
    assert set(psutil.Process().children()) <= processes and set(threading.enumerate()) <= threads


def test_a_time_limit_holds_inside_a_flint_call(either_start):
    with pool(2, None, killable=True) as workers:
        workers.submit(other := Task(time.sleep, (0.5,)))
        workers.submit(hard := Task(lambda: flint.fmpz(HARD).factor(), (), seconds=0.05))
        results = dict(workers.finished(None) for _ in range(2))
    assert isinstance(results[hard], TimeUp) and results[other] is None


def test_what_was_yielded_before_the_time_limit_arrives():
    def two_then_stuck():
        yield from (1, None)
        flint.fmpz(HARD).factor()

    assert Run.of(0.5 if process.can_fork() else 3).collect(two_then_stuck) == ([1, None], str(TimeUp()))


def test_a_worker_lives_on_between_tasks_and_is_replaced_if_it_dies(either_start, tmp_path):
    def die_once(flag):
        if not flag.exists():
            flag.touch()
            os._exit(1)
        return "second try"

    with pool(1, None, killable=True) as workers:
        first = result_of(workers, os.getpid)
        with pytest.raises(ZeroDivisionError):
            result_of(workers, divmod, 1, 0)
        assert result_of(workers, os.getpid) == first != os.getpid()
        assert result_of(workers, die_once, tmp_path / "flag") == "second try"
        psutil.Process(result_of(workers, os.getpid)).kill()  # while it is idle
        assert result_of(workers, len, bytes(10**6)) == 10**6


def test_a_death_is_not_taken_for_the_time_limit():
    with pytest.raises(NotSettled, match="killed"):
        Run.of(60).call(os._exit, 1)


def test_loading_a_task_does_not_count_against_its_time(fresh, tmp_path, monkeypatch):
    (tmp_path / "slow_to_load.py").write_text("import time; time.sleep(0.6)")
    monkeypatch.syspath_prepend(tmp_path)
    with pool(1, None, killable=True) as workers:
        assert result_of(workers, lambda: __import__("slow_to_load") and 1, seconds=0.5, imports=("slow_to_load",)) == 1


@STARTS
def test_an_ordinary_script(write, opening):
    """It has no guard for __main__, prints to a pipe, ignores SIGCHLD, and has a Path on sys.path."""
    running = script(
        write,
        opening
        + """
import os, pathlib, signal, subprocess, sys
from hzexact import census
sys.path.append(pathlib.Path("."))
if hasattr(signal, "SIGCHLD"):
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
print("once")
sys.is_the_script = True

def noisy(solution):
    os.write(1, b"noise\\n")
    subprocess.run([sys.executable, "-I", "-S", "-c", "print('noise')"])
    print("noise", "forked" if hasattr(sys, "is_the_script") else "fresh")
    return len(solution.components) == 1
print([entry.match for entry in census(1, 2, [0, 1], predicate=lambda solution: noisy(solution), jobs=2)])

class Mine(Exception):
    def __init__(self, row, column):
        super().__init__(f"at {row}, {column}")
        self.row = row
def fail(solution):
    raise Mine(1, 2)
try:
    list(census(1, 2, [0, 1], predicate=fail, jobs=2))
except Mine as error:
    print(error, error.row, "in fail" in str(error.__cause__))

left_half_read = census(2, 2, [0, 1], jobs=2)
next(left_half_read)
""",
    )
    out, err = running.communicate(timeout=120)
    assert [line for line in out.splitlines() if "noise" not in line] == ["once", "[True, True]", "at 1, 2 1 True"]
    assert running.returncode == 0 and "Traceback" not in err and (out + err).count("noise") == 6
    assert (out + err).count("forked" if sys.platform == "linux" and not opening else "fresh") == 2


@STARTS
def test_no_process_outlives_a_killed_parent(write, tmp_path, opening):
    """Not even a worker in a flint call, or (where there are process groups) a program that it has started."""
    running = script(
        write,
        opening
        + f"""
import os, subprocess, sys, flint
from hzexact._work.pool import Task, pool
def stuck(flag):
    if hasattr(os, "killpg"):
        subprocess.Popen([sys.executable, "-I", "-S", "-c", "import time; time.sleep(100)"])
    open(flag, "w").close()
    flint.fmpz({HARD}).factor()
with pool(2, None, killable=True) as workers:
    workers.submit(Task(stuck, ({str(tmp_path / "flag")!r},)))
    workers.finished(None)
""",
    )
    wait_for((tmp_path / "flag").exists)
    descendants = psutil.Process(running.pid).children(recursive=True)
    running.kill()
    wait_for(lambda: gone(descendants))
    running.communicate()
    assert len(descendants) >= 4


class Prefixed(ValueError):
    def __init__(self, what):
        super().__init__(f"bad {what}")


def test_the_caller_gets_her_own_exception():
    class Local(OSError):
        def __init__(self, name):
            super().__init__(errno.ENOENT, "missing", name)

    def throw(make):
        raise make()

    def with_a_lock():
        error = KeyError("key")
        error.lock = threading.Lock()
        return error

    makers = [
        lambda: Prefixed("row"),
        lambda: Local("file"),
        lambda: json.JSONDecodeError("bad", "text", 1),
        lambda: UnicodeDecodeError("utf-8", b"\xff", 0, 1, "bad"),
        lambda: ExceptionGroup("several", [Prefixed("row")]),
        lambda: SystemExit(4),
        lambda: TimeoutError("mine"),
        lambda: NotSettled("mine"),
        with_a_lock,
    ]
    with pool(1, None, killable=True) as workers:
        for make in makers:
            with pytest.raises(BaseException) as caught:
                result_of(workers, throw, make)
            assert (type(caught.value), str(caught.value)) == (type(make()), str(make()))
        with pytest.raises(TypeError, match="pickle"):
            result_of(workers, threading.Lock)


@pytest.mark.parametrize("fault", ["no interpreter", "it exits at once"])
def test_a_worker_that_cannot_start_is_an_error(fresh, monkeypatch, tmp_path, cli, fault):
    if fault == "no interpreter":
        monkeypatch.setattr(sys, "executable", str(tmp_path / "python"))
    else:
        monkeypatch.setattr(process, "_FRESH", "raise SystemExit(1)")
    market, path = Market([[1, 0], [1, 0]]), tmp_path / "census.jsonl"
    for call in (
        lambda: solve(market, jobs=2),
        lambda: find(market, time_limit=60),
        lambda: list(census(2, 2, [0, 1], time_limit=60, checkpoint=path)),
    ):
        with pytest.raises(HZError, match="could not start") as caught:
            call()
        assert not isinstance(caught.value, NotSettled)
    assert not path.read_text()
    ran = cli("census", "2x2", "--values", "0,1", "--jobs", 2)
    assert (ran.code, ran.out, ran.err.count("\n")) == (70, "", 1)


def test_a_worker_that_hangs_as_it_starts_is_an_error(fresh, monkeypatch):
    monkeypatch.setattr(process, "_FRESH", "import time; time.sleep(100)")
    monkeypatch.setattr(local, "_LOADING", 0.1)
    with pool(1, None, killable=True) as workers, pytest.raises(WorkerError, match="could not start"):
        result_of(workers, len, bytes(10**6), seconds=0.01)


def test_a_task_that_a_fresh_worker_cannot_import_is_an_error(fresh):
    with pool(1, None, killable=True) as workers, pytest.raises(WorkerError, match="no_such_module"):
        result_of(workers, int, imports=("no_such_module",))


def test_a_fresh_worker_survives_what_windows_and_site_files_do(fresh, monkeypatch):
    """There is no fork or process group, Python prints as it starts, and only the main thread reads any pipe."""
    for name in ("fork", "killpg", "setsid"):
        monkeypatch.delattr(os, name, raising=False)
    monkeypatch.setattr(process, "_FRESH", "print('welcome', end='', flush=True); " + process._FRESH)
    with pool(1, None, killable=True) as workers:
        assert result_of(workers, lambda: (threading.active_count(), sys.stdin.read())) == (1, "")
        assert isinstance(result_of(workers, time.sleep, 100, seconds=0.01), TimeUp)


def test_the_guard_needs_no_process_groups(fresh, monkeypatch):
    monkeypatch.setattr(process, "_GUARD", "import os; vars(os).pop('killpg', None)" + process._GUARD)
    worker = process.Worker()
    worker._guard.communicate()  # closes its pipe, as the parent's death does
    assert worker._process.wait(60) != 0
    worker._guard = None
    worker.close()


def test_a_broken_pipe_as_windows_reports_it(monkeypatch):
    def broken(*_):
        raise OSError(errno.EINVAL, "Invalid argument")

    worker, heard = process.Worker(), []
    monkeypatch.setattr(process.pickle, "dump", broken)
    worker.start(Order(b""), heard.append)
    wait_for(lambda: heard)
    worker.close()
    assert [reply.kind for reply in heard] == ["no start"]


def test_a_task_may_set_a_time_limit_of_its_own():
    def inner():
        return Run.of(60).call(lambda: ".")

    assert Run.of(60).call(inner) == "."


def test_ctrl_c_as_windows_delivers_it():
    """It is only noted, and does not end a wait that is under way."""
    (timer := threading.Timer(0.2, _thread.interrupt_main)).start()
    with pytest.raises(KeyboardInterrupt), pool(1, None, killable=True) as workers:
        workers.submit(Task(time.sleep, (1000,)))
        workers.finished(None)
    timer.join()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
def test_a_thread_of_a_compiled_library_rules_out_a_fork_but_numpys_own_do_not(write):
    running = script(
        write,
        """
import ctypes, numpy
from hzexact._work.process import can_fork
square = numpy.ones((300, 300))
print((square @ square)[0, 0], can_fork(), (square @ square)[0, 0])
libc = ctypes.CDLL(None)
libc.pthread_create(ctypes.byref(ctypes.c_ulong()), None, libc.pause, None)
print(can_fork())
""",
    )
    assert running.communicate(timeout=120)[0].split() == ["300.0", "True", "300.0", "False"]

"""A worker process, and the guard that ends it if its parent dies.

A flint call holds Python's lock and ignores signals until it returns. So the only hard time limit is to kill the
process that made it, and no thread of that process can watch over the parent: that takes a second, tiny process.

A worker is a fresh interpreter, which never imports the caller's script, or a fork where that is safe.
"""

from __future__ import annotations

import atexit
import gc
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO

from flint import ctx

from .messages import Order, Reply, WorkerError, replies
from .progress import leave_to_parent, resting

_GREETING = b"hzexact worker\n"  # whatever comes before it was printed as Python started
_FRESH = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve_on_stdio; serve_on_stdio()"
# Nothing is ever written to the guard, so its read returns just when the parent has gone.
_GUARD = """
import os, sys
os.read(0, 1)
getattr(os, "killpg", os.kill)(int(sys.argv[1]), 9)
"""
_LOOKS = 20  # at the list of threads, a millisecond apart; one that has just ended stays on it for a moment
_LAST_WORDS = 5.0  # seconds to wait for the pipe of a killed worker to close; a stray process could hold it open


def can_fork() -> bool:
    """A fork takes milliseconds, and a fresh interpreter a hundred times as long.

    A fork copies only the thread that makes it, so a lock that another thread holds would stay locked. It is safe if
    there is no other thread, of Python or of a compiled library. Only Linux lists them; macOS's own libraries start
    threads unseen, and Windows cannot fork.
    """
    if sys.platform != "linux" or len(sys._current_frames()) > 1 or ctx.threads > 1:
        return False
    if _is_only_thread():
        return True
    _stop_openblas()
    for _ in range(_LOOKS):
        if _is_only_thread():
            return True
        time.sleep(0.001)
    return False


def _is_only_thread() -> bool:
    with suppress(OSError):
        return len(os.listdir("/proc/self/task")) == 1
    return False


def _stop_openblas() -> None:
    """numpy's OpenBLAS does this itself at each fork, and starts its threads again when it needs them."""
    from threadpoolctl import ThreadpoolController

    for library in ThreadpoolController().select(internal_api="openblas").lib_controllers:
        if stop := getattr(library.dynlib, "blas_thread_shutdown_", None):
            stop()


class Worker:
    """It carries out one order at a time. While it is idle it needs no thread here, so that others can be forked."""

    def __init__(self) -> None:
        self.has_started = False
        """Whether it has ever begun an order."""
        self.since = time.monotonic()
        """When it was given its order, or when it began it."""
        self.loading = True
        self._owner, self._greeted = os.getpid(), False
        self._process: subprocess.Popen[bytes] | None = None
        self._guard: subprocess.Popen[bytes] | None = None
        self._thread: threading.Thread | None = None
        self._pid = 0
        atexit.register(self.close)  # a census that is left half read still has its workers
        try:
            with resting(wipe=False):
                self._orders, self._replies = self._fork() if can_fork() else self._spawn()
            self._guard = _python(["-I", "-S", "-c", _GUARD, str(self._pid)], subprocess.DEVNULL, subprocess.DEVNULL)
        except BaseException as error:
            self.close()
            if isinstance(error, OSError):
                raise WorkerError(f"a worker process could not start ({error})") from error
            raise

    def _spawn(self) -> tuple[IO[bytes], IO[bytes]]:
        folders = [folder for folder in sys.path if isinstance(folder, str)]  # imports ignore any other entry
        home = str(Path(__file__).parents[2])  # in case the caller has since changed her path or her directory
        errors = None if sys.__stderr__ else subprocess.DEVNULL
        self._process = _python(["-c", _FRESH, *folders, home], subprocess.PIPE, errors)
        self._pid = self._process.pid
        assert self._process.stdin and self._process.stdout
        return self._process.stdin, self._process.stdout

    def _fork(self) -> tuple[IO[bytes], IO[bytes]]:
        _flush()  # or else the child would print it again
        orders_in, orders_out = os.pipe()
        replies_in, replies_out = os.pipe()
        try:
            self._pid = os.fork()
            if self._pid == 0:
                os.close(orders_out)
                os.close(replies_in)
                _leave_parent()
                _serve(orders_in, replies_out)
        finally:
            if os.getpid() != self._owner:
                os._exit(0)  # the child must never return into the caller's code
            os.close(orders_in)
            os.close(replies_out)
        return open(orders_out, "wb"), open(replies_in, "rb")

    def start(self, order: Order, deliver: Callable[[Reply], None]) -> None:
        """Give it an order. A thread then delivers the replies, up to the last."""
        self.since, self.loading = time.monotonic(), True
        self._thread = threading.Thread(target=self._converse, args=(order, deliver), daemon=True)
        self._thread.start()

    def _converse(self, order: Order, deliver: Callable[[Reply], None]) -> None:
        try:
            self._greeted = self._greeted or any(line.endswith(_GREETING) for line in self._replies)
            pickle.dump(order.call, self._orders)
            self._orders.flush()
            while not (reply := pickle.load(self._replies)).is_last:
                if reply.kind == "started":
                    self.since, self.loading, self.has_started = time.monotonic(), False, True
                deliver(reply)
        except (EOFError, OSError, pickle.UnpicklingError):  # on Windows a broken pipe is a plain OSError
            reply = Reply("died" if self.has_started else "no start")
        deliver(reply)

    def close(self) -> None:
        """End it, with any programs that it has started."""
        atexit.unregister(self.close)
        if not self._pid or os.getpid() != self._owner:
            return
        if self._process:
            self._process.kill()
        with suppress(OSError):  # a fork may not lead its group yet
            if not self._process:
                os.kill(self._pid, signal.SIGKILL)
            if hasattr(os, "killpg"):
                os.killpg(self._pid, signal.SIGKILL)
        if self._guard:
            self._guard.kill()
            self._guard.communicate()
        with suppress(ChildProcessError):  # with SIGCHLD ignored there is nothing to wait for
            self._process.wait() if self._process else os.waitpid(self._pid, 0)
        self._pid = 0
        if self._thread and self._thread.is_alive():
            self._thread.join(_LAST_WORDS)
        if not (self._thread and self._thread.is_alive()):
            self._replies.close()
            with suppress(OSError):  # part of an order may be unsent
                self._orders.close()


def _python(arguments: list[str], stdout: int, stderr: int | None) -> subprocess.Popen[bytes]:
    """An interpreter in a process group of its own, which Ctrl-C at the terminal does not reach."""
    return subprocess.Popen(
        [sys.executable or "python", *arguments],
        stdin=subprocess.PIPE,
        stdout=stdout,
        stderr=stderr,
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def _flush() -> None:
    for stream in (sys.stdout, sys.stderr, sys.__stdout__, sys.__stderr__):
        with suppress(AttributeError, OSError, ValueError):  # absent, broken or closed
            stream.flush()  # type: ignore[union-attr]


def _leave_parent() -> None:
    """Make a fork as independent as a fresh interpreter."""
    os.setsid()
    gc.freeze()  # the parent's garbage is the parent's to finalize
    signal.set_wakeup_fd(-1)
    for number in signal.valid_signals():
        if callable(signal.getsignal(number)):
            signal.signal(number, signal.SIG_DFL)


def serve_on_stdio() -> None:
    """Move the pipes out of the way of whatever a task, or a program that it runs, may read or print."""
    orders, answers = os.dup(0), os.dup(1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    _serve(orders, answers)


def _serve(orders_fd: int, replies_fd: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    leave_to_parent()
    with suppress(EOFError, OSError), open(orders_fd, "rb") as orders, open(replies_fd, "wb") as answers:
        answers.write(_GREETING)
        answers.flush()
        while True:
            for reply in replies(pickle.load(orders)):
                _flush()  # after this reply it may be killed
                pickle.dump(reply, answers)
                answers.flush()

"""A process that runs generators and sends back what they yield.

A flint call ignores signals until it returns, so the only hard time limit is to kill the process that made it.
Workers never import the caller's main module, and leave when the pipe from their parent closes.
"""

from __future__ import annotations

import contextlib
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from queue import Empty, SimpleQueue
from typing import IO, Any, TypeVar

from .._errors import InputError, NotSettled

T = TypeVar("T")
Message = tuple["Worker", str, Any]
"""The sender, and ("item", what was yielded), ("done", None), ("error", the exception) or ("lost", None)."""


class TimeUp(NotSettled):
    """The time limit was reached."""


def deadline_after(seconds: float | None) -> float | None:
    if seconds is None:
        return None
    if isinstance(seconds, str | bool) or not seconds > 0:
        raise InputError("time limit: give a positive number of seconds")
    return time.monotonic() + min(float(seconds), 1e9)


def seconds_left(deadline: float | None) -> float | None:
    return None if deadline is None else max(deadline - time.monotonic(), 0.0)


def _serve(orders: IO[bytes], replies: IO[bytes]) -> None:
    tasks: SimpleQueue[Any] = SimpleQueue()

    def listen() -> None:
        try:
            while True:
                tasks.put(pickle.load(orders))
        finally:
            os._exit(0)

    def reply(kind: str, content: Any = None) -> None:
        replies.write(pickle.dumps((kind, content)))
        replies.flush()

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    threading.Thread(target=listen, daemon=True).start()
    while True:
        task, arguments = tasks.get()
        try:
            for item in task(*arguments):
                reply("item", item)
            reply("done")
        except Exception as error:
            reply("error", error)


class Worker:
    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._reader: threading.Thread | None = None
        if sys.platform == "linux" and len(sys._current_frames()) == 1:
            self._fork()  # a hundred times quicker than a new interpreter, but only safe without threads
            return
        start = f"import sys; sys.path[:] = {sys.path!r}; from {__name__} import _main; _main()"
        process = self._process = subprocess.Popen(
            [sys.executable, "-c", start], stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
        )
        assert process.stdin and process.stdout
        self._orders, self._replies = process.stdin, process.stdout

    def _fork(self) -> None:
        (orders_in, orders_out), (replies_in, replies_out) = os.pipe(), os.pipe()
        self._pid = os.fork()
        if self._pid == 0:
            try:
                os.close(orders_out)
                os.close(replies_in)
                _serve(os.fdopen(orders_in, "rb"), os.fdopen(replies_out, "wb"))
            finally:
                os._exit(0)
        os.close(orders_in)
        os.close(replies_out)
        self._orders, self._replies = os.fdopen(orders_out, "wb"), os.fdopen(replies_in, "rb")

    def report_to(self, inbox: SimpleQueue[Message]) -> None:
        def forward() -> None:
            try:
                while True:
                    kind, content = pickle.load(self._replies)
                    inbox.put((self, kind, content))
            except (EOFError, pickle.UnpicklingError):
                inbox.put((self, "lost", None))

        self._reader = threading.Thread(target=forward, daemon=True)
        self._reader.start()

    def start(self, task: Callable[..., Iterable[Any]], arguments: tuple[Any, ...]) -> None:
        import cloudpickle  # it can send a user's lambda

        with contextlib.suppress(BrokenPipeError):  # the reader reports the loss
            self._orders.write(cloudpickle.dumps((task, arguments)))
            self._orders.flush()

    def kill(self) -> None:
        if self._process:
            self._process.kill()
            self._process.wait()
        elif self._pid:
            os.kill(self._pid, signal.SIGKILL)
            os.waitpid(self._pid, 0)
            self._pid = 0
        if self._reader:
            self._reader.join()
        with contextlib.suppress(BrokenPipeError):
            self._orders.close()
        self._replies.close()


def _main() -> None:
    replies, sys.stdout = sys.stdout.buffer, sys.stderr
    _serve(sys.stdin.buffer, replies)


def stream(task: Callable[..., Iterable[T]], arguments: tuple[Any, ...], time_limit: float | None) -> Iterator[T]:
    """What `task(*arguments)` yields. With a time limit it runs in a worker, and TimeUp ends it."""
    if (deadline := deadline_after(time_limit)) is None:
        yield from task(*arguments)
        return
    inbox: SimpleQueue[Message] = SimpleQueue()
    worker = Worker()
    try:
        worker.report_to(inbox)
        worker.start(task, arguments)
        while (message := inbox.get(timeout=seconds_left(deadline)))[1] == "item":
            yield message[2]
    except Empty:
        raise TimeUp("the time limit was reached") from None
    finally:
        worker.kill()
    if message[1] != "done":
        raise message[2] or NotSettled("the worker process was killed, perhaps for lack of memory")

"""The workers of a Dask cluster. A Dask thread cannot be killed, so it hands each order to a helper process."""

from __future__ import annotations

import asyncio
import logging
import threading
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from pkgutil import resolve_name
from queue import SimpleQueue
from typing import Any

from distributed import Client, Future, KilledWorker, get_worker
from distributed.client import ClosedClientError

from .._errors import InputError, NotSettled
from .deadline import TICK, TimeUp, deadline_after, has_passed, next_before, seconds_left
from .local import Processes
from .messages import Order, Reply

_PATIENCE = 10  # seconds for the scheduler to answer
_RECOUNT = 1.0  # seconds between counts of the workers, which come and go
_LINGER = 2.0  # seconds for which an idle helper waits for another order
_LOST = "the Dask scheduler was lost"


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            self._client = Client(address, timeout=_PATIENCE, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {address!r}; check the address ({error})") from None
        self._running: dict[Future[Any], Order] = {}
        self._done: SimpleQueue[Future[Any]] = SimpleQueue()
        self._threads, self._counted = 0, -float("inf")

    @contextmanager
    def _asking(self) -> Iterator[None]:
        if self._client.status != "running":
            raise NotSettled(_LOST)
        try:
            yield
        except (OSError, CancelledError, ClosedClientError):
            raise NotSettled(_LOST) from None

    @property
    def room(self) -> int:
        if time.monotonic() > self._counted + _RECOUNT:
            with self._asking():
                self._threads = sum(self._client.nthreads(callback_timeout=_PATIENCE).values())
            self._counted = time.monotonic()
        return max(max(self._threads, 1) - len(self._running), 0)

    def submit(self, order: Order) -> None:
        # The scheduler unpickles what is submitted, and may lack hzexact. A local function travels whole.
        def hzexact(name: str, call: bytes, seconds: float | None) -> object:
            return resolve_name(name)(call, seconds)

        with self._asking():
            future = self._client.submit(hzexact, f"{__name__}:relay", order.call, order.seconds, pure=False)
        self._running[future] = order
        future.add_done_callback(self._done.put)

    def finished(self, deadline: float | None) -> tuple[Order, Reply]:
        while not has_passed(deadline):
            with self._asking():
                if future := next_before(self._done, deadline_after(TICK)):
                    return self._running.pop(future), _reply(future, deadline)
        raise TimeUp

    def close(self) -> None:
        """A client that is closed while it looks for a lost scheduler logs a traceback, which tells nothing new."""

        def is_news(record: logging.LogRecord) -> bool:
            return not (record.exc_info and isinstance(record.exc_info[1], asyncio.CancelledError))

        logger = logging.getLogger("distributed.client")
        logger.addFilter(is_news)
        try:
            self._client.close()
        finally:
            logger.removeFilter(is_news)


def _reply(future: Future[Any], deadline: float | None) -> Reply:
    """The caller's own exceptions are inside the reply. Any that is raised here is about the cluster."""
    try:
        return Reply(*future.result(seconds_left(deadline)))
    except TimeoutError:
        raise TimeUp from None
    except KilledWorker:
        return Reply("died")
    except (ImportError, AttributeError) as error:
        raise InputError(f"install this version of hzexact on every Dask worker ({error})") from None


_idle: dict[Processes, threading.Timer] = {}
"""On a Dask worker: the helpers that wait for an order, each with the timer that will end it."""


def relay(call: bytes, seconds: float | None) -> tuple[str, bytes]:
    """Runs on a Dask worker. The helper is killed as soon as nobody waits for its result."""
    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    helper = _idle_helper()
    try:
        helper.submit(Order(call, seconds))
        while task.state != "cancelled":
            with suppress(TimeUp):
                _, reply = helper.finished(deadline_after(TICK))
                _keep(helper)
                return reply.kind, reply.content
        raise CancelledError
    except BaseException:
        helper.close()
        raise


def _idle_helper() -> Processes:
    try:
        helper, timer = _idle.popitem()
    except KeyError:
        return Processes(1)
    timer.cancel()
    return helper


def _keep(helper: Processes) -> None:
    def end_if_still_idle() -> None:
        if _idle.pop(helper, None):
            helper.close()

    timer = threading.Timer(_LINGER, end_if_still_idle)
    timer.daemon = True
    _idle[helper] = timer
    timer.start()

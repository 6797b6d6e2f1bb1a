"""Worker processes on this machine. One that dies or passes its time limit is replaced, and the others go on."""

from __future__ import annotations

from math import inf
from queue import SimpleQueue

from .deadline import TimeUp, has_passed, next_before
from .messages import Order, Reply
from .process import Worker

_ATTEMPTS = 3  # of an order whose worker dies
_LOADING = 300.0  # seconds to start and load an order, however slow the machine


class Processes:
    def __init__(self, jobs: int) -> None:
        self._inbox: SimpleQueue[tuple[Worker, Reply]] = SimpleQueue()
        self._idle: list[Worker] = []
        self._busy: dict[Worker, Order] = {}
        self._jobs = jobs

    @property
    def room(self) -> int:
        return self._jobs - len(self._busy)

    def submit(self, order: Order) -> None:
        while len(self._idle) < max(self.room, 1):  # all before the first thread, so that they can be forks
            self._idle.insert(0, Worker())
        worker = self._idle[-1]  # the last to finish may still hold what this order needs
        self._busy[worker] = order
        self._idle.pop()
        worker.start(order, lambda reply: self._inbox.put((worker, reply)))

    def finished(self, deadline: float | None) -> tuple[Order, Reply]:
        while not has_passed(deadline):
            worker, reply = self._next_reply(deadline)
            if worker not in self._busy or not reply.is_last:
                continue
            if reply.kind in ("done", "error"):
                self._idle.append(worker)
                return self._busy.pop(worker), reply
            worker.close()
            order = self._busy.pop(worker)
            order.deaths += 1
            if reply.kind == "time up" or order.deaths == _ATTEMPTS:
                return order, reply
            self.submit(order)
        raise TimeUp

    def _next_reply(self, deadline: float | None) -> tuple[Worker, Reply]:
        """What a worker says next, or what is to be said for the first one that is overdue."""
        first = min(self._busy, key=self._due)
        if message := next_before(self._inbox, min(self._due(first), deadline or inf)):
            return message
        if has_passed(deadline):
            raise TimeUp
        return first, Reply("no start" if first.loading else "time up")

    def _due(self, worker: Worker) -> float:
        """An order's time is counted from when it has been loaded, so a slow start is never held against it."""
        return worker.since + (_LOADING if worker.loading else self._busy[worker].seconds or inf)

    def close(self) -> None:
        for worker in (*self._idle, *self._busy):
            worker.close()

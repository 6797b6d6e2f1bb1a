"""flint's working precision is one setting for the whole process, so threads take turns to change it."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from flint import ctx

_TURN = threading.RLock()
if hasattr(os, "register_at_fork"):  # a child must not inherit the turn of a thread that it does not have
    os.register_at_fork(before=_TURN.acquire, after_in_parent=_TURN.release, after_in_child=_TURN.release)


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Compute with Arb's balls at this precision. Other threads wait, so never yield from within the block."""
    with _TURN, ctx.workprec(bits):  # noqa: TID251
        yield

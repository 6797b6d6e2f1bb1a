"""What passes between a caller and a worker: an order, and the replies to it.

Their content travels as bytes. So whoever only hands a message on needs none of the caller's classes, and content
that cannot be read never puts a pipe out of step.
"""

from __future__ import annotations

import io
import pickle
import traceback
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from importlib import import_module
from typing import Any, Literal, NamedTuple

from .._errors import HZError, NotSettled
from .deadline import TimeUp, has_passed


class WorkerError(HZError):
    """A worker could not start, or could not read its order. That says nothing about the question."""


class Call(NamedTuple):
    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    streams: bool = False  # whether the result is an iterable, to be sent item by item
    imports: tuple[str, ...] = ()


@dataclass(eq=False)
class Order:
    """A pickled Call, the time that it may take, and how many workers have died of it."""

    call: bytes
    seconds: float | None = None
    deaths: int = 0


class Reply(NamedTuple):
    """A worker sends "started", any number of "item", and then "done" or "error". The others are said for it."""

    kind: Literal["started", "item", "done", "error", "died", "no start", "time up"]
    content: bytes = b""

    @property
    def is_last(self) -> bool:
        return self.kind not in ("started", "item")

    def opened(self) -> Any:
        """The result, or a NotSettled in its place. Raises what the call raised."""
        if self.kind == "time up":
            return TimeUp()
        if self.kind == "died":
            return NotSettled("its worker process was killed (perhaps for lack of memory)")
        if self.kind == "no start":
            raise WorkerError("a worker process could not start; if it gave a reason, that is on standard error")
        if self.kind == "error":
            error, where = pickle.loads(self.content)
            raise error from WorkerError(f"it was raised in a worker process:\n{where}")
        return pickle.loads(self.content)


def packed(content: object, deadline: float | None = None) -> bytes:
    """A pickle that can hold lambdas, what the caller's script defines, and exceptions of any class.

    A million numbers take seconds, so it keeps an eye on the deadline.
    """
    import cloudpickle

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, value: object) -> Any:
            if has_passed(deadline):
                raise TimeUp
            return _reduced(value) if isinstance(value, BaseException) else super().reducer_override(value)

    Pickler(file := io.BytesIO()).dump(content)
    return file.getvalue()


def replies(call: bytes) -> Iterator[Reply]:
    """Carry out an order. This runs in the worker."""
    try:
        try:
            function, arguments, streams, imports = pickle.loads(call)
            for name in imports:
                import_module(name)
        except Exception as error:
            raise WorkerError(f"a worker process could not load its task ({error!r})") from error
        yield Reply("started")
        result = function(*arguments)
        if streams:
            yield from (Reply("item", pickle.dumps(item)) for item in result)
        yield Reply("done", pickle.dumps(None if streams else result))
    except BaseException as error:
        yield Reply("error", _packed_error(error))


def _packed_error(error: BaseException) -> bytes:
    """As much of an exception as survives the journey: all of it, or its class and text, or its text."""
    where = "".join(traceback.format_exception(error))
    if not _travels(error):
        error.args = tuple(part if _travels(part) else repr(part) for part in error.args)
        error.__dict__ = {name: value if _travels(value) else repr(value) for name, value in vars(error).items()}
    if not _travels(error):
        error = WorkerError(f"a worker process raised {error!r}, which cannot be pickled")
    return packed((error, where))


def _travels(value: object) -> bool:
    try:
        pickle.loads(packed(value))
    except Exception:
        return False
    return True


def _reduced(error: BaseException) -> Any:
    """Pickle would call the class on `args`, which fails or garbles the text if it has an __init__ of its own."""
    kind = type(error)
    builtin: Any = next(base for base in kind.__mro__ if base.__module__ == "builtins")
    if kind.__reduce__ is not builtin.__reduce__:
        return NotImplemented  # it has a way of its own
    plain: Any = builtin.__reduce__(error)
    _, arguments, *state = plain
    return _rebuilt, (kind, builtin, arguments), *state


def _rebuilt(kind: type[BaseException], builtin: Any, arguments: tuple[Any, ...]) -> Any:
    error = builtin.__new__(kind, *arguments)
    builtin.__init__(error, *arguments)
    return error

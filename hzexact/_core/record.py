"""How results show themselves. The core only names the layer that does it, and loads it when asked."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from types import ModuleType
from typing import Any, ClassVar, TypeVar, overload

from .._numbers import Algebraic
from .._numbers.show import HoldsNumbers
from .frozen import FrozenDict

T = TypeVar("T")


def reports() -> ModuleType:
    """The one import that runs upward. It is made only when a result is shown."""
    from .._report import dispatch

    return dispatch


class Numbers(tuple[T, ...]):
    """A vector or a matrix that a notebook typesets. In all else it is a plain tuple, and it is pickled as one."""

    __slots__ = ()

    def _repr_latex_(self) -> str | None:
        typeset: str | None = reports().numbers_to_latex(self)
        return typeset

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (tuple(self),)


def finished(value: T) -> T:
    """As a result holds it: tuples of numbers are typeset, and dictionaries are frozen. A tuple is of one kind."""
    done: Any = value
    if type(done) is dict:
        done = FrozenDict({key: finished(item) for key, item in done.items()})
    elif type(done) is tuple and done:
        first = finished(done[0])
        if first is not done[0]:
            done = (first, *map(finished, done[1:]))
        if type(first) in (Fraction, Algebraic, Numbers) or hasattr(first, "is_number"):  # the last is sympy's
            done = Numbers(done)
    result: T = done
    return result


class Record(HoldsNumbers):
    """Prints as text, and shows as tables in a notebook, through its registered report."""

    def __post_init__(self) -> None:
        fields = vars(self)
        for name, value in fields.items():
            if type(value) in (tuple, dict) and not name.startswith("_"):
                fields[name] = finished(value)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        Record.__post_init__(self)

    def __str__(self) -> str:
        return str(reports().report(self).text())

    def _repr_html_(self) -> str:
        return str(reports().report(self).html())

    def to_json(self) -> str:
        """As JSON text. For the result of a command, it is what --json prints."""
        return str(reports().dumps(self))

    def to_latex(self) -> str:
        """As LaTeX that needs no package. For the result of a command, it is what --latex prints."""
        return str(reports().to_latex(self))


class Detail(Record):
    """A part of a larger result, which tells it the market in whose names to show itself. That is not a field."""

    _market: Any = None


def in_market(market: object, details: Iterable[Detail]) -> None:
    for detail in details:
        vars(detail)["_market"] = market


def market_of(detail: Detail) -> Any:
    """A Market or a ParametricMarket, or None for a detail that no result holds."""
    return detail._market


class Listing(Record, Sequence[T]):
    """A result that can be indexed and looped over, as the field named `_listed` can."""

    _listed: ClassVar[str]

    @overload
    def __getitem__(self, index: int) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[T]: ...
    def __getitem__(self, index: int | slice) -> T | Sequence[T]:
        items: Sequence[T] = getattr(self, self._listed)
        return items[index]

    def __len__(self) -> int:
        return len(getattr(self, self._listed))

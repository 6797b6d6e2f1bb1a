"""How results show themselves. The core only names the layer that does it, and loads it when asked."""

from collections.abc import Sequence
from types import ModuleType
from typing import ClassVar, TypeVar, overload

from .._numbers.show import HoldsNumbers

T = TypeVar("T")


def reports() -> ModuleType:
    """The one import that runs upward. It is made only when a result is shown."""
    from .._report import dispatch

    return dispatch


class Record(HoldsNumbers):
    """Prints as text, and shows as tables in a notebook, through its registered report."""

    def __str__(self) -> str:
        return str(reports().report(self).text())

    def _repr_html_(self) -> str:
        return str(reports().report(self).html())

    def to_json(self) -> str:
        """What the command prints with --json."""
        return str(reports().dumps(self))

    def to_latex(self) -> str:
        """What the command prints with --latex."""
        return str(reports().to_latex(self))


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

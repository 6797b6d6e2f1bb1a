"""How results show themselves. The core only names the layer that does it, and loads it when asked."""

from collections.abc import Sequence
from typing import ClassVar, TypeVar, overload

T = TypeVar("T")


class Record:
    """Prints as text, and shows as tables in a notebook, through its registered report."""

    def __str__(self) -> str:
        from .._formats.reports import report

        return report(self).text()

    def _repr_html_(self) -> str:
        from .._formats.reports import report

        return report(self).html()

    def to_json(self) -> str:
        """What the command prints with --json."""
        from .._formats.json_out import dumps

        return dumps(self)

    def to_latex(self) -> str:
        """What the command prints with --latex."""
        from .._formats.reports import to_latex

        return to_latex(self)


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

"""What the pictures share."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any

from .._errors import InputError
from .._numbers import Real, decimal, show
from .._report.layout import plain

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MISSING = 'plots need matplotlib; run pip install ".[plot]" in a clone of hzexact'
AS_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}  # for whatever holds a user's name
_LARGEST_EXPONENT = 150  # matplotlib multiplies coordinates, and the product must still be a float
_LONGEST_NAME = 24


def axes(ax: object) -> Axes:
    try:
        from matplotlib.axes import Axes
    except ImportError:
        raise InputError(MISSING) from None
    if isinstance(ax, Axes):
        return ax
    if ax is not None:
        raise InputError(f"ax: give one matplotlib Axes, as figure.add_subplot() makes, not a {type(ax).__name__}")
    from matplotlib import pyplot

    return pyplot.figure(layout="constrained").add_subplot()


def place(value: Real) -> float:
    if not abs(value) < 10**_LARGEST_EXPONENT:
        raise InputError(f"a number above 10^{_LARGEST_EXPONENT} cannot be drawn; scale the market down")
    return float(value)


def name(text: str) -> str:
    shown = plain(text)
    return shown if len(shown) <= _LONGEST_NAME else shown[: _LONGEST_NAME - 3] + "..."


def number(value: Real, room: int = 18) -> str:
    """The exact value if it is short, and otherwise a decimal that is marked as rounded."""
    text = re.sub(r"\*?sqrt\((\d+)\)", r"√\1", show(value))
    if len(text) <= room:
        return text
    return f"≈{decimal(value, 4)}" if abs(place(value)) < 1e6 else f"≈{place(value):.3e}"


def legend(ax: Axes, **where: Any) -> None:
    for text in ax.legend(fontsize="small", frameon=False, **where).get_texts():
        text.set(**AS_TEXT)

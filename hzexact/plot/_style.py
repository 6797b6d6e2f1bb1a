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


def axes(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    try:
        from matplotlib import pyplot
    except ImportError:
        raise InputError(MISSING) from None
    return pyplot.figure(layout="constrained").add_subplot()


def place(value: Real) -> float:
    if not -(10**150) < value < 10**150:
        raise InputError("a number above 10^150 cannot be drawn; scale the market down")
    return float(value)


def name(text: str) -> str:
    return shown if len(shown := plain(text)) <= 24 else shown[:21] + "..."


def number(value: Real, room: int = 18) -> str:
    """The exact value if it is short, and otherwise a decimal that is marked as rounded."""
    text = re.sub(r"\*?sqrt\((\d+)\)", r"√\1", show(value))
    return text if len(text) <= room else f"≈{decimal(value, 4)}" if abs(place(value)) < 1e6 else f"≈{place(value):.3e}"


def legend(ax: Axes, **where: Any) -> None:
    for text in ax.legend(fontsize="small", frameon=False, **where).get_texts():
        text.set(**AS_TEXT)

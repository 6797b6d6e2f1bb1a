"""Notes on decimals that a program printed, and that may stand for a fraction which they do not equal."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction

from .._arguments import option
from .._notes import note
from .._numbers import show
from .._numbers.floats import floats_read_as, long_decimals

# R shows 7 digits, pandas 6 or 10 and numpy 8. With more than 12, `long_decimals` finds them.
_SHOWN = re.compile(r"\.(?<=\d\.)\d{6,12}(?![\deE])")
_SHORT_DENOMINATOR = 50  # one random decimal of six places in 1,300 is such a fraction, rounded


@contextmanager
def reading_floats(floats: str | None) -> Iterator[None]:
    """Long decimals inside are read as `floats` says. Unless that is "exact", a note says what became of them."""
    with floats_read_as(floats), long_decimals() as found:
        yield
        if not found or floats == "exact":
            return
        text, fraction = next(iter(found.items()))
        others = f" (and {len(found) - 1} more like it)" if len(found) > 1 else ""
        if floats == "nearest":
            note(f"{text[:40]} was read as {show(fraction)}{others}")
        else:
            note(
                f"{text[:40]} was read digit for digit, though it looks like a float for {show(fraction)}{others}; "
                f"{option('floats', 'nearest')} reads it as that fraction"
            )


def note_rounding(text: str) -> None:
    """Say so if all the decimals that a console may have cut to its width are short fractions, rounded."""
    example = ""
    for places in dict.fromkeys(_SHOWN.findall(text)):
        written = Fraction(places)
        short = written.limit_denominator(_SHORT_DENOMINATOR)
        if short == written or places.endswith("00"):
            continue
        if abs(short - written) * 2 * 10 ** (len(places) - 1) > 1:
            return
        example = example or f"{places} was read digit for digit, though it looks like {short}"
    if example:
        note(f"{example}, rounded; write the fraction if you mean that")

"""Checks on arguments, and messages in the caller's own terms."""

import math
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from hzexact import InputError
from hzexact._arguments import as_choice, as_flag, as_path, as_seconds, as_text, as_whole, command_line, option


def test_options_are_spelled_for_the_caller():
    def spellings():
        return option("ranges"), option("floats", "nearest"), option("time_limit", None)

    with command_line():
        assert spellings() == ("--ranges", "--floats nearest", "--time-limit")
    assert spellings() == ("ranges=True", 'floats="nearest"', "time_limit")


@pytest.mark.parametrize(
    ("check", "good", "bad"),
    [
        (as_flag, [(np.True_, True), (0, False), (None, False)], ["no", 2, [], 1.0]),
        (lambda value, name: as_whole(value, name, 1), [(np.int64(3), 3)], [0, True, 1.5, "2", None, -(10**5000)]),
        (as_seconds, [(Fraction(1, 2), 0.5), (math.inf, None), (10**400, None)], [0, math.nan, True, "5"]),
        (as_path, [(Path("a"), "a")], [3, b"a", "", "a\0"]),
        (as_text, [("a", "a")], [3]),
        (lambda value, name: as_choice(value, name, ["a", None]), [("a", "a"), (None, None)], ["b", np.zeros(2)]),
    ],
)
def test_checks(check, good, bad):
    assert [check(value, "it") for value, _ in good] == [result for _, result in good]
    for value in bad:
        with pytest.raises(InputError, match="it: give "):
            check(value, "it")

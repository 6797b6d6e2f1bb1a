"""Files that an earlier version wrote still open, whole."""

import shutil
from fractions import Fraction
from pathlib import Path

from hzexact import catalog, census, exact, read_solution, solve

FORMATS = Path(__file__).parents[1] / "data" / "formats"


def test_solution_1():
    curve = read_solution(FORMATS / "solution-1-indifferent.json")
    assert list(curve.welfare_range()) == [Fraction(3, 2), 2] and "greatest" in str(curve)
    assert curve.locate(("3/2", 0)) is not None and curve.locate((0, "3/2")) is None
    (point,) = read_solution(FORMATS / "solution-1-irrational.json").components
    assert point.prices[1] == exact("(23 - sqrt(17))/32") and point.contains(point.prices)


def test_checkpoint_1(tmp_path):
    saved = shutil.copy(FORMATS / "checkpoint-1.json", tmp_path)
    solution = solve(catalog.load("disconnected"), checkpoint=saved)
    assert solution.complete and [c.prices[1] for c in solution.components] == [Fraction(8, 5), 2, Fraction(8, 5)]


def test_census_1(tmp_path):
    saved = Path(shutil.copy(FORMATS / "census-1.jsonl", tmp_path))
    assert [entry.components for entry in census(2, 2, [0, 1], checkpoint=saved)] == [1, 1, 1, 1]
    assert saved.read_bytes() == (FORMATS / "census-1.jsonl").read_bytes()

"""What hzexact assumes of its libraries, and that it leaves them as it found them."""

import ast
import re
import sys
import tomllib
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import packages_distributions
from pathlib import Path

import flint
import highspy
import matplotlib
import numpy as np
import pytest
import threadpoolctl
from matplotlib.figure import Figure

from hzexact import Market, catalog, exact, find, plot, prove, solve

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
EXTRAS = [own for name, extra in PROJECT["optional-dependencies"].items() if name != "dev" for own in extra]
TWINS = Market([[1, 0], [1, 0]])


def runs_with(threads):
    """Whether the caller's own LP can be solved with so many threads."""
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", threads)
    solver.addVar(0, 1)
    return solver.run() == highspy.HighsStatus.kOk


class OlderHighs(highspy.Highs):
    """Before highspy 1.16.1, one could not ask whether there is a scheduler."""

    class _Missing:
        def __get__(self, *_):
            raise AttributeError

    getThreadSchedulerNumThreads = _Missing()


@pytest.mark.parametrize("version", [highspy.Highs, OlderHighs])
@pytest.mark.parametrize("before", [None, 1, 3])
def test_the_callers_highs_is_left_as_it_was(before, version, monkeypatch):
    def in_this_thread():
        assert before is None or runs_with(before)
        assert prove(TWINS, "p_1 <= 2.05", eps="1/50")
        try:
            return runs_with(2), runs_with(before or 2)
        finally:
            highspy.Highs.resetGlobalScheduler(True)

    monkeypatch.setattr(highspy, "Highs", version)
    with ThreadPoolExecutor(1) as fresh:  # a scheduler belongs to the thread that made it
        assert fresh.submit(in_this_thread).result() == (before is None, True)


def settings():
    blas = [own["num_threads"] for own in threadpoolctl.threadpool_info()]
    drawing = {key: str(value) for key, value in dict.items(matplotlib.rcParams)}
    return flint.ctx.prec, blas, np.geterr(), np.random.get_state()[1].tobytes(), drawing, sys.get_int_max_str_digits()


def test_so_are_the_settings_of_the_other_libraries():
    with flint.ctx.workprec(20), threadpoolctl.threadpool_limits(2), np.errstate(all="raise"):  # noqa: TID251
        before = settings()
        market = catalog.load("irrational")
        assert exact("(23 - sqrt(17))/32") in find(market).prices  # which 20 bits would not give
        assert prove(market, "p_1 < 9") and prove(TWINS, "p_1 <= 2.05", eps="1/50")
        plot.prices(solve(TWINS), ax=Figure().add_subplot())
        assert settings() == before


def imported_packages():
    for path in (ROOT / "hzexact").rglob("*.py"):
        text = path.read_text(encoding="utf-8")
        for statement in re.findall(r"^ *((?:import|from) [a-z]\w*(?:\.\w+)*(?: import \w+)?)(?:,| as |$)", text, re.M):
            try:
                (node,) = ast.parse(statement).body
            except SyntaxError:  # a line of prose
                continue
            yield (node.module if isinstance(node, ast.ImportFrom) else node.names[0].name).partition(".")[0]


def test_every_library_that_is_imported_is_required_with_a_lower_bound():
    requirements = [*PROJECT["dependencies"], *EXTRAS]
    assert [own for own in requirements if ">=" not in own] == []
    required = {name for own in requirements for name in re.findall(r"[a-z][\w-]*", own.partition(">=")[0])}
    distributions = packages_distributions()
    outside = set(imported_packages()) - {*sys.stdlib_module_names, "hzexact"}
    assert "flint" in outside
    assert {distributions[name][0].lower().replace("_", "-") for name in outside} <= required


@pytest.mark.parametrize(
    ("library", "since", "needed"),
    [("dask[distributed]", (2025, 4), "ClosedClientError"), ("matplotlib", (3, 6), "parse_math")],
)
def test_a_bound_is_no_older_than_what_the_code_needs(library, since, needed):
    (bound,) = (own.partition(">=")[2] for own in EXTRAS if own.startswith(library))
    assert tuple(map(int, bound.split("."))) >= since, needed

"""Calls from several threads give the same answers, and leave the process as they found it."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest
from flint import ctx
from threadpoolctl import threadpool_info, threadpool_limits

from benchmarks import markets
from hzexact import catalog, exact, find, solve


@pytest.fixture(autouse=True)
def frequent_switches():
    before = sys.getswitchinterval()
    sys.setswitchinterval(1e-4)
    yield
    sys.setswitchinterval(before)


def test_answers_and_settings_are_the_same_in_four_threads():
    calls = [partial(find, markets.no_ties(5, seed)) for seed in range(6)]
    calls += [partial(find, catalog.load("irrational"), eps=f"1e-{digits}") for digits in (9, 60)]
    calls += [partial(solve, catalog.load(name)) for name in ("disconnected", "disconnected")]
    with threadpool_limits(2, "blas"):
        before = ctx.prec, threadpool_info()
        alone = [call().to_json() for call in calls]
        with ThreadPoolExecutor(4) as threads:
            assert list(threads.map(lambda call: call().to_json(), calls)) == alone
        assert (ctx.prec, threadpool_info()) == before


def test_comparing_numbers_in_threads_leaves_the_precision_alone():
    def is_above(digits):
        return exact(f"sqrt(2) + 1/10^{digits}") > exact("sqrt(2)")

    before = ctx.prec
    with ThreadPoolExecutor(4) as threads:
        assert all(threads.map(is_above, range(1, 300)))
    assert ctx.prec == before


def test_the_callers_precision_does_not_change_an_answer(monkeypatch):
    market = catalog.load("irrational")
    expected = find(market, eps="1e-60")
    monkeypatch.setattr(ctx, "prec", 5)
    assert find(market, eps="1e-60") == expected and ctx.prec == 5


def test_no_setting_of_the_process_is_left_changed():
    script = """
import logging, multiprocessing, os, random, signal, sys, threading, warnings
import flint, numpy, threadpoolctl
from hzexact import catalog, census, find, solve

def settings():
    loggers = [(logger.level, logger.handlers[:]) for logger in map(logging.getLogger, (None, "hzexact"))]
    return (
        loggers, flint.ctx.prec, threadpoolctl.threadpool_info(), numpy.geterr(), random.getstate(), dict(os.environ),
        [signal.getsignal(number) for number in signal.valid_signals()], warnings.filters[:], threading.enumerate(),
        multiprocessing.get_start_method(allow_none=True), sys.getrecursionlimit(), sys.get_int_max_str_digits(),
    )

before, market = settings(), catalog.load("irrational")
find(market), find(market, time_limit=60), solve(market, jobs=2, progress=True)
list(census(2, 2, [0, 1], time_limit=60, progress=True))
print([(old, new) for old, new in zip(before, settings()) if old != new])
"""
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=120)
    assert ran.stdout.strip() == "[]", ran.stderr

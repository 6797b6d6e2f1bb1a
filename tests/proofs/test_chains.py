"""A chain breaks when a step or a hypothesis is taken away, or when its conclusion is made too strong."""

from importlib import import_module

import pytest

from hzexact import InputError
from hzexact._formula import tree
from hzexact._reductions import constants as _constants
from hzexact.symbolic import Argument
from proofs import theorem_3_1


def script(name):
    return import_module(f"proofs.{name}")


def fails(build):
    """It is built anew, from the lemmas that it uses as they are."""
    try:
        build.__wrapped__()
    except InputError as error:
        return "does not follow" in str(error)
    return False


@pytest.fixture(autouse=True, scope="module")
def _unharmed():
    """Each lemma that another one uses is built before anything is changed."""
    for name in "theorem_3_1", "lemma_4_2", "corollary_3_6":
        script(name).lemma()


def fails_without(monkeypatch, build, number):
    """Whether the script fails when that line of its chain says nothing."""
    hold = Argument._hold

    def emptied(self, *arguments, **options):
        fact = hold(self, *arguments, **options)
        if fact.number == number:
            object.__setattr__(fact, "_condition", tree.ALWAYS)
        return fact

    with monkeypatch.context() as patch:
        patch.setattr(Argument, "_hold", emptied)
        return fails(build)


@pytest.mark.parametrize("name", ["lemma_3_2", "lemma_3_4", "lemma_3_5", "corollary_3_6", "lemma_4_3"])
def test_each_line_is_needed(monkeypatch, name):
    build = script(name).lemma
    lines = build().chain
    summands = {line.number - 1 for line in lines if line.reason.startswith("sum over")}  # decided within their rule
    for line in lines[:-1]:
        assert line.number in summands or fails_without(monkeypatch, build, line.number), line


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("lemma_3_10", "Claim 3.17"),
        ("lemma_3_11", "definition: strangers"),
        ("lemma_3_12", "Lemma 3.21"),
        ("theorem_3_1", "definition: degree"),
        ("lemma_4_2", "Section 4.2, no waste (a variable)"),
    ],
)
def test_a_line_of_a_long_chain_is_needed(monkeypatch, name, line):
    build = script(name).lemma
    number = next(fact.number for fact in build().chain if fact.reason.startswith(line))
    assert fails_without(monkeypatch, build, number)


@pytest.mark.parametrize(
    "name", [*(f"lemma_3_{k}" for k in (2, 4, 5, 8, 10, 11, 12)), "theorem_3_1", "lemma_4_2", "lemma_4_3"]
)
def test_each_hypothesis_is_needed(monkeypatch, name):
    build, start = script(name).lemma, Argument.__init__
    stated = build().hypotheses
    assert stated
    for dropped in stated:

        def weakened(self, title, conclusion, hypotheses=(), dropped=dropped, **options):
            start(self, title, conclusion, [own for own in stated if own != dropped], **options)

        monkeypatch.setattr(Argument, "__init__", weakened)
        assert fails(build), dropped


@pytest.mark.parametrize(
    ("name", "constant", "value"),
    [
        ("lemma_3_10", "Q3_ERROR", "100/m^7"),
        ("lemma_3_11", "ERROR", "1/m^10"),
        ("lemma_3_12", "SOURCE", "24*m^3 + 13*m"),
        ("lemma_3_16", "ERROR", "1/m^4"),
        ("claim_3_17", "FEW", "143*m^3"),
        ("lemma_3_18", "ERROR", "1/(9*m^4)"),
        ("lemma_3_20", "HIGH", "2"),
        ("lemma_4_2", "ERROR", "1/m^3"),
    ],
)
def test_a_conclusion_that_is_too_strong(monkeypatch, name, constant, value):
    monkeypatch.setattr(script(name), constant, value)
    assert fails(script(name).lemma)


@pytest.mark.parametrize(
    ("function", "value", "build"),
    [
        ("source_error", lambda m: (20, 35), script("lemma_3_12").lemma),
        ("target_error", lambda m: (-23, -11), script("lemma_3_12").lemma),
        ("margins", lambda m: (96, 73), theorem_3_1.lemma),
    ],
)
def test_the_constants_behind_kappa_are_the_ones_proved(monkeypatch, function, value, build):
    monkeypatch.setattr(_constants, function, value)
    assert fails(build)

"""What docs/api.md says of every public result and of every function."""

import copy
import dataclasses
import doctest
import inspect
import json
import pickle
import re
import shutil
import subprocess
from collections import defaultdict
from fractions import Fraction
from pathlib import Path

import pytest
import sympy

from hzexact import Algebraic, InputError, demand, lottery, solve, verify
from hzexact.symbolic import prove

from . import public
from .public import CALLABLES, METHODS, NAMES, RESULTS, SAMPLES, STEPS, TWINS, WITH_T, attributes, call, within

PAGE = (Path(__file__).parents[2] / "docs" / "api.md").read_text(encoding="utf-8")
KINDS = [*(kind.__name__ for kind in RESULTS.values()), "Interval", "ParametricComponent", "ParametricPiece"]
EACH_KIND = pytest.mark.parametrize("kind", KINDS)


@pytest.fixture(scope="module")
def results(own_folder):
    """By the name of their class: the first few, and the last few, that a user can reach from the samples."""
    found = defaultdict(list)
    for value in within([*map(call, SAMPLES), *public.further_results()]):
        if dataclasses.is_dataclass(value):
            found[type(value).__name__].append(value)
    return {kind: [*values[:2], *values[2:][-3:]] for kind, values in found.items()}


def test_every_function_and_result_has_a_sample(results):
    assert set(SAMPLES) == set(CALLABLES) - STEPS
    assert set(results) == set(KINDS)


@EACH_KIND
def test_results_are_immutable(kind, results):
    for result in results[kind]:
        for name, value in attributes(result).items():
            with pytest.raises(AttributeError):
                setattr(result, name, value)
        for part in within(result):
            assert not isinstance(part, list | set | bytearray)
            if isinstance(part, dict):
                with pytest.raises(TypeError, match="cannot be changed"):
                    part.clear()


def test_a_frozen_dictionary_is_otherwise_a_dictionary():
    x, point = sympy.Symbol("x"), prove("x != 2").point
    changes = [("__setitem__", x, 1), ("__delitem__", x), ("__ior__", {}), ("pop", x), ("popitem",), ("update", {})]
    for method, *arguments in [*changes, ("setdefault", 1)]:
        with pytest.raises(TypeError):
            getattr(point, method)(*arguments)
    assert point == {x: 2} and repr(point) == "{x: 2}" and (x + 1).subs(point) == 3
    assert {type(point | {}), type(point.copy()), type(copy.copy(point))} == {dict}


@EACH_KIND
def test_results_print_and_show_and_have_json_and_latex(kind, results):
    for result in results[kind]:
        forms = [str(result), result._repr_html_(), result.to_latex(), result.to_json()]
        assert isinstance(json.loads(result.to_json()), dict)
        assert all(forms) and not any(re.search(rf"Fraction\(|{kind}\(|\*\*| at 0x", form) for form in forms)
        assert [str(again := pickle.loads(pickle.dumps(result))), again.to_json()] == [forms[0], forms[3]]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_of_every_result_compiles(results):
    body = "\n\n".join(result.to_latex() for kind in KINDS for result in results[kind])
    Path("all.tex").write_text(rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}", "utf-8")
    command = ["pdflatex", "-draftmode", "-halt-on-error", "-interaction=nonstopmode", "all.tex"]
    ran = subprocess.run(command, capture_output=True, text=True, errors="replace")
    assert ran.returncode == 0, ran.stdout


@EACH_KIND
def test_latex_that_cites_the_paper_names_it_once(kind, results):
    for result in results[kind]:
        latex = result.to_latex()
        assert latex.count("arXiv:2107.05746") == bool(re.search(r"(Definition|Section|Theorem|Lemma) \w\.\d", latex))


def test_a_part_of_a_result_keeps_the_names_of_its_market():
    parts = [
        demand(TWINS, [2, 0])[0],
        demand(WITH_T, [0, 2]).regimes[0].agents[0],
        lottery(TWINS, public.HALVES)[0],
        verify(TWINS, [0, 0], [[1, 0], [0, 1]]).violations[0],
        solve(TWINS).components[0].pieces[0].family,
        solve(TWINS).components[0].unnormalized()[0],
        solve(WITH_T).regimes[0].components[0],
    ]
    assert [part for part in parts if "Attic" not in str(part)] == []


def test_a_changed_copy_of_a_part_prints():
    own = demand(WITH_T, [0, 2]).regimes[0].agents[1]
    assert "value t/2" in str(dataclasses.replace(own, agent="Cy"))


def test_a_ruling_leaves_the_range_of_its_market_alone():
    market = copy.deepcopy(WITH_T)
    assert str(NAMES["prove"](market, "t < 2").holds_on[0]) == "for 0 < t < 1"
    assert verify(market, [0, 0], [[1, 0], [0, 1]]).holds


@EACH_KIND
def test_numbers_come_back_exact_in_tuples_that_a_notebook_typesets(kind, results):
    for result in results[kind]:
        for value in attributes(result).values():
            assert not isinstance(value, float)
            entries = (
                [part for part in within(value) if not isinstance(part, tuple)] if isinstance(value, tuple) else []
            )
            if entries and all(isinstance(entry, Fraction | Algebraic | sympy.Expr) for entry in entries):
                plain = tuple(value)
                assert value == plain and hash(value) == hash(plain) and repr(value) == repr(plain)
                assert type(pickle.loads(pickle.dumps(value))) is tuple
                assert len(entries) > 100 or value._repr_latex_().startswith("$")


def listed_fields():
    """From the rows `| question | class | fields |` of the page."""
    for kind, fields in re.findall(r"^\|[^|]*\|[^|]*`(\w+)`[^|`]*\| (.*) \|$", PAGE, re.MULTILINE):
        if kind in KINDS and kind in NAMES:
            whole = re.search(rf"`(\w+)`, a sequence of `{kind}`", PAGE)
            yield pytest.param(
                [kind, *(whole.groups() if whole else [])], re.findall(r"`([a-z_]+)[`(]", fields), id=kind
            )


@pytest.mark.parametrize(
    ("kinds", "fields"),
    [
        *listed_fields(),
        (["ParametricComponent"], re.findall(r"`(\w+)`", re.search(r"components have (.*?)A piece", PAGE, re.S)[1])),
        (["ParametricPiece"], re.findall(r"`(\w+)`", re.search(r"A piece has (.*)", PAGE)[1])),
    ],
)
def test_the_listed_fields_exist(kinds, fields, results):
    owners = [results[kind][0] for kind in kinds]
    missing = [name for name in fields if not any(hasattr(owner, name) for owner in owners)]
    assert [name for name in missing if name not in NAMES] == []


def test_the_listed_arguments_exist():
    listed = re.findall(r"`(\w+)\(([\w, *.]+)\)`", PAGE)
    assert len(listed) > 30
    for name, arguments in listed:
        wanted = set(re.findall(r"(?<![*\w])\w+", arguments))
        namesakes = [value for key, value in (NAMES | METHODS).items() if key.rpartition(".")[2] == name]
        assert name == "audit" or any(wanted <= set(inspect.signature(own).parameters) for own in namesakes), name


@pytest.mark.parametrize("name", sorted(set(CALLABLES) - STEPS))
def test_help_gives_the_parameters_the_result_and_an_example(name):
    function = CALLABLES[name]
    text = inspect.getdoc(function)
    described = " ".join(re.findall(r"^    (\w[\w, *]*):", text, re.MULTILINE)).replace(",", "").split()
    assert set(inspect.signature(function).parameters) - {"self"} <= set(described)
    assert inspect.isclass(function) or "Returns:" in text
    examples = doctest.DocTestParser().get_doctest(text, {}, name, None, 0)
    assert examples.examples
    if name in METHODS:  # tests/test_docs.py runs the others
        assert not doctest.DocTestRunner().run(examples).failed


@pytest.mark.parametrize("name", SAMPLES)
def test_an_argument_of_the_wrong_type_raises_an_input_error(name):
    parameters = inspect.signature(CALLABLES[name]).parameters.values()
    accepted = []
    for parameter in (own.name for own in parameters if own.name != "self" and own.kind != own.VAR_KEYWORD):
        for wrong in object(), 1j, [object()], {"k": object()}:
            try:
                call(name, **{parameter: wrong})
            except InputError:
                continue
            except Exception as error:
                wrong = error
            accepted.append((parameter, wrong))
    assert accepted == []

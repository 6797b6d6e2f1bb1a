"""The list of edits fits today's code. `make mutations` runs the tests on each."""

from collections import Counter

import pytest

from mutations.listing import ROOT, Edit, all_edits
from mutations.trial import try_edit

EDITS = all_edits()


def test_names_are_unique():
    names = Counter([edit.name for edit in EDITS] + list({edit.area for edit in EDITS}))
    assert [name for name, count in names.items() if count > 1] == []


@pytest.mark.parametrize("area", sorted({edit.area for edit in EDITS}))
def test_every_edit_applies_and_compiles(area):
    for edit in EDITS:
        if edit.area == area:
            assert edit.old != edit.new, edit.name
            assert not (edit.caught_by and edit.harmless), edit.name
            compile(edit.applied(ROOT), edit.name, "exec")


def test_the_named_tests_exist():
    for test in {test for edit in EDITS for test in (*edit.area_tests, edit.caught_by) if test}:
        path, _, name = test.partition("[")[0].partition("::")
        assert (ROOT / path).exists(), test
        assert not name or f"def {name}(" in (ROOT / path).read_text(encoding="utf-8"), test


IN_A_SUBPROCESS = """
import subprocess, sys

def test_sign():
    assert subprocess.run([sys.executable, "-Pc", "import signs; assert not signs.positive(0)"]).returncode == 0

import signs
"""


@pytest.mark.parametrize(
    ("old", "new", "verdict"),
    [
        ("x > 0", "x > -1", "caught"),
        ("x > 0", "x > 1", "survived"),
        ("def positive", "import absent\ndef positive", "broken"),
        ("x < 0", "x <= 0", "stale"),
    ],
)
def test_the_runner_s_verdicts(old, new, verdict, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    source = "def positive(x):\n    return x > 0\n"
    (tmp_path / "signs.py").write_text(source)
    (tmp_path / "test_signs.py").write_text(IN_A_SUBPROCESS)
    edit = Edit("signs", ("test_signs.py",), "an-edit", "signs.py", old, new, "A sign is wrong.")
    assert try_edit(edit, tmp_path, time_limit=120).verdict == verdict
    assert (tmp_path / "signs.py").read_text() == source

"""Runs the tests on a copy of the tree that has one edit."""

import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from .listing import Edit

# Any test would fail in these ways, so they say nothing about the tests.
_CANNOT_RUN = re.compile(r"collection failure|\b(Import|ModuleNotFound|Name|UnboundLocal|Syntax)Error\b")


@dataclass(frozen=True)
class Outcome:
    verdict: str  # caught, survived, harmless, timed out, broken or stale
    detail: str = ""
    test: str = ""


@contextmanager
def copy_of(source: Path) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        tree = Path(folder) / "tree"
        shutil.copytree(source, tree, ignore=shutil.ignore_patterns(".*", "build", "dist"))
        yield tree


def run_tests(tree: Path, tests: Sequence[str], time_limit: float | None) -> Outcome:
    """Runs pytest up to its first failure. PYTHONPATH makes subprocesses import `tree` too."""
    report = tree / ".report.xml"
    report.unlink(missing_ok=True)
    command = [sys.executable, "-m", "pytest", "-xq", "--tb=line", "-o", "junit_family=xunit1", f"--junitxml={report}"]
    environment = os.environ | {"PYTHONPATH": str(tree), "PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": ""}
    with subprocess.Popen(
        [*command, *tests],
        cwd=tree,
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
    ) as process:
        try:
            output, _ = process.communicate(timeout=time_limit)
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            return Outcome("timed out")
    if process.returncode == 0:
        return Outcome("survived")
    return _first_failure(report) or Outcome("broken", output.strip())


def _first_failure(report: Path) -> Outcome | None:
    if not report.exists():
        return None
    for case in ElementTree.parse(report).iter("testcase"):
        for failure in [*case.iter("failure"), *case.iter("error")]:
            message = failure.get("message", "")
            verdict = "broken" if _CANNOT_RUN.search(message) else "caught"
            first_line = message.partition("\n")[0]
            return Outcome(verdict, first_line[:80], f"{case.get('file')}::{case.get('name')}")
    return None


def try_edit(edit: Edit, original: Path, time_limit: float) -> Outcome:
    """The caller has seen `edit.caught_by` pass on `original`."""
    try:
        text = edit.applied(original)
    except ValueError as error:
        return Outcome("stale", str(error))
    with copy_of(original) as tree:
        edited = tree / edit.file
        edited.write_text(text, encoding="utf-8")
        for bytecode in edited.parent.glob(f"__pycache__/{edited.stem}.*"):
            bytecode.unlink()
        outcome = Outcome("survived")
        if edit.caught_by:
            outcome = run_tests(tree, [edit.caught_by], time_limit)
        if outcome.verdict == "survived":
            outcome = run_tests(tree, edit.area_tests, time_limit)
            if outcome.verdict == "caught" and not _passes_unedited(outcome.test, original, time_limit):
                return Outcome("broken", "it does not pass without the edit either", outcome.test)
    if outcome.verdict == "survived" and edit.harmless:
        return Outcome("harmless")
    return outcome


def _passes_unedited(test: str, original: Path, time_limit: float) -> bool:
    with copy_of(original) as tree:
        return run_tests(tree, [test], time_limit).verdict == "survived"

"""Every example and transcript in the manual runs, and prints what it shows."""

import doctest
import inspect
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import hzexact
from hzexact import _cli, catalog, lp, plot, reductions, symbolic, testing

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```$", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if blocks(page, language)], ids=lambda page: page.name
    )


@pytest.fixture
def clone(tmp_path, monkeypatch):
    """A place to run in, so that the examples may write files."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)


@pages_with("pycon")
def test_python_examples(page, clone):
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page.name, str(page), 0)
    result = doctest.DocTestRunner(optionflags=FLAGS).run(examples)
    assert result.attempted and not result.failed


@pages_with("console")
def test_transcripts(page, clone):
    for block in blocks(page, "console"):
        for step in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
            command, _, shown = step.partition("\n")
            ran = subprocess.run(
                command, shell=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8"
            )
            assert doctest.OutputChecker().check_output(shown, ran.stdout, FLAGS), f"$ {command}\n{ran.stdout}"


PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (hzexact, catalog, lp, plot, reductions, symbolic, testing)
    for name in module.__all__
}


@pytest.mark.parametrize("name", [name for name, value in PUBLIC.items() if inspect.isfunction(value)])
def test_help_gives_the_parameters_and_an_example(name):
    text = inspect.getdoc(PUBLIC[name])
    assert [own for own in inspect.signature(PUBLIC[name]).parameters if not re.search(rf"\b{own}\b", text)] == []
    assert ">>>" in text


@pytest.mark.parametrize("name", [name for name, value in PUBLIC.items() if ">>>" in (value.__doc__ or "")])
def test_the_examples_of_help(name, clone):
    examples = doctest.DocTestParser().get_doctest(inspect.getdoc(PUBLIC[name]), {}, name, None, 0)
    result = doctest.DocTestRunner(optionflags=FLAGS).run(examples)
    assert result.attempted and not result.failed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8"))
    for path, anchor in targets:
        target = page.parent / path if path else page
        assert target.exists(), path
        headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE) if anchor else []
        assert not anchor or anchor in [re.sub(r"[^\w\- ]", "", h).lower().replace(" ", "-") for h in headings], anchor


@pytest.mark.parametrize(
    "module", [hzexact, catalog, lp, plot, reductions, symbolic, testing], ids=lambda m: m.__name__
)
def test_the_public_surface_is_what_the_manual_documents(module):
    reference = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert [
        name for name in module.__all__ if not hasattr(module, name) or not re.search(rf"`(\w+\.)?{name}\b", reference)
    ] == []


def test_every_option_is_documented():
    manual = "".join((ROOT / "docs" / name).read_text(encoding="utf-8") for name in ("commands.md", "reductions.md"))
    commands = [_cli.cli.get_command(None, name) for name in _cli.cli.list_commands(None)]
    commands += [inner for command in commands for inner in getattr(command, "commands", {}).values()]
    options = {
        name for command in commands for parameter in command.params for name in parameter.opts if name[0] == "-"
    }
    assert [name for name in options if name not in manual] == []

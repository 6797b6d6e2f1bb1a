"""An output that is an input, is another output, or cannot be written is refused before any work."""

import json
import os
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path

import pytest

from hzexact import InputError, Market, census, read_market, solve

MARKET = {"utilities": [[1, 0], [1, 0]], "expect": {"components": 1}}
FILES = {
    "m.json": json.dumps(MARKET),
    "m.svg": "1 0\n1 0\n",
    "c.json": json.dumps({"prices": [2, 0], "allocation": [["1/2", "1/2"]] * 2}),
    "c.svg": "price 2 0\n",
    "g.json": json.dumps({"nodes": ["u", "v"], "edges": [["u", "v"]]}),
    "s.json": json.dumps({"strategies": {"u": 0, "v": 1}}),
    "f.txt": "p cnf 3 1\n1 2 3 0\n",
}
OVERWRITING = [  # and the input that {} stands for
    ("solve m.json -o {}", "m.json"),
    ("solve m.json --certificate {}", "m.json"),
    ("solve m.json --checkpoint {}", "m.json"),
    ("verify m.json c.json -o {}", "c.json"),
    ("verify m.json c.json -o {}", "m.json"),
    ("prove m.json p_1=2 -o {}", "m.json"),
    ("extremes m.json p_1 -o {}", "m.json"),
    ("demand m.json --prices 2,0 -o {}", "m.json"),
    ("find m.json -o {}", "m.json"),
    ("lottery m.json c.json -o {}", "c.json"),
    ("check m.json -o {}", "m.json"),
    ("check . -o {}", "m.json"),
    ("plot m.svg -o {}", "m.svg"),
    ("plot m.json c.svg -o {}", "c.svg"),
    ("reduce threshold g.json --m 2 -o {}", "g.json"),
    ("reduce threshold g.json --m 2 --decode c.json -o {}", "c.json"),
    ("reduce game g.json --from s.json -o {}", "s.json"),
    ("reduce sat f.txt -o {}", "f.txt"),
    ("reduce pad m.json --copies 1 --decode c.json -o {}", "c.json"),
]
posix = pytest.mark.skipif(os.name != "posix", reason="needs links, modes and a shell")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, content in FILES.items():
        Path(name).write_text(content)
    Path("below").mkdir()


@pytest.fixture
def no_work(monkeypatch):
    monkeypatch.setattr("hzexact._cases.explore.Search.run", lambda *_: pytest.fail("the search began"))


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def spellings(name):
    ending = Path(name).suffix
    Path(f"below/symbolic{ending}").symlink_to(Path(name).absolute())
    Path("below/up").symlink_to("..")
    found = [
        name,
        f"./{name}",
        f"below/../{name}",
        os.path.abspath(name),
        f"below/symbolic{ending}",
        f"below/up/{name}",
    ]
    if os.path.exists(name):
        os.link(name, f"below/hard{ending}")
        found.append(f"below/hard{ending}")
    return found


def refused(cli, command, words):
    before = contents()
    ran = cli(*command.split())
    assert (ran.code, ran.out) == (2, "") and words in ran.err, command
    assert contents() == before and not list(Path().rglob(".hzexact*"))


@posix
@pytest.mark.parametrize(("command", "name"), OVERWRITING)
def test_an_input_is_never_an_output(cli, no_work, command, name):
    for spelling in spellings(name):
        refused(cli, command.format(spelling), "would replace this input")


@posix
@pytest.mark.parametrize("exists", [False, True])
@pytest.mark.parametrize("pair", ["-o --certificate", "-o --checkpoint", "--certificate --checkpoint"])
def test_two_outputs_are_two_files(cli, no_work, pair, exists):
    first, second = pair.split()
    if exists:
        Path("out.json").write_text("old")
    for spelling in spellings("out.json"):
        refused(cli, f"solve m.json {first} out.json {second} {spelling}", "different files")
        with pytest.raises(InputError, match="different files"):
            solve(Market([[1]]), certificate="out.json", checkpoint=spelling)


def test_one_name_in_two_folders_is_two_files(cli):
    assert cli("solve", "m.json", "-o", "x.json", "--certificate", "below/x.json", "--checkpoint", "y.json").code == 0
    assert json.loads(Path("x.json").read_text())["complete"] and cli("audit", "below/x.json").code == 0


@posix
@pytest.mark.parametrize("option", ["-o", "--certificate", "--checkpoint"])
def test_a_place_that_cannot_be_written(cli, no_work, monkeypatch, option):
    Path("circle").symlink_to("circle")
    Path("dangling").symlink_to("nowhere/x")
    for place in ["below", "new/", "nowhere/x", "nowhere/../x", "m.json/x", "x" * 300, "circle", "dangling", "/proc/x"]:
        refused(cli, f"solve disconnected {option} {place}", "cannot be written")
    monkeypatch.setattr(os, "access", lambda *_: False)  # root may write anything
    refused(cli, f"solve disconnected {option} c.json", "read-only")


def test_functions_refuse_a_place_at_the_call():
    with pytest.raises(InputError, match="folder does not exist"):
        census(1, 1, [0], checkpoint="nowhere/x")
    with pytest.raises(InputError, match="standard output"):
        solve(Market([[1]]), certificate="-")


@pytest.mark.parametrize(
    "command",
    [
        *(f"solve m.json -o x.{ending}" for ending in ("xlsx", "CSV", "tsv", "pdf", "png", "md", "yaml", "json.gz")),
        "solve m.json -o x.jsonl",
        "solve m.json --json -o x.tex",
        "solve m.json --latex -o x.json",
        "solve m.json --smtlib -o x.html",
        "find m.json -o x.smt2",
        "solve m.json --certificate x.tex",
        "solve m.json --checkpoint x.xlsx",
        "census 1x1 --values 0 -o x.csv",
        "plot m.json -o x.jpg",
        "plot m.json -o x.json",
        "plot m.json -o x",
    ],
)
def test_an_extension_that_would_mislead(cli, no_work, command):
    refused(cli, command, "ends in")


def test_a_dash_is_standard_output_or_is_refused(cli):
    for command in ["solve m.json --certificate -", "solve m.json --checkpoint -", "plot m.json -o -"]:
        refused(cli, command, "standard output")
    assert cli("solve", "m.json", "-o", "-", "--json").json["complete"] and not Path("-").exists()


def test_the_extension_chooses_the_format(cli):
    flags = {"a.json": ["--json"], "a.TEX": ["--latex"], "a.smt2": ["--smtlib"], "a.txt": [], "a.2": [], "a": []}
    for name, same in flags.items():
        assert cli("solve", "m.json", "-o", name).out == ""
        assert Path(name).read_text() == cli("solve", "m.json", *same).out
    assert cli("solve", "m.json", "--json", "-o", "b.txt").code == 0 and json.loads(Path("b.txt").read_text())


def test_a_web_page(cli):
    assert cli("solve", "m.json", "-o", "a.html").code == 0
    tags, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append(tag)
    parser.feed(Path("a.html").read_text())
    assert tags[:2] == ["html", "meta"] and tags.count("table") == 2  # the market and its one equilibrium


def test_a_census_that_is_stored_under_any_name_goes_on(cli):
    assert cli("census", "1x2", "--values", "0,1", "-o", "x.jsonl").code == 0
    whole = Path("x.jsonl").read_text()
    Path("x.csv").write_text(whole.splitlines(keepends=True)[0])
    assert cli("census", "1x2", "--values", "0,1", "-o", "x.csv").code == 0 and Path("x.csv").read_text() == whole


def test_the_report_of_a_folder_may_be_kept_in_it(cli):
    assert [cli("check", ".", "-o", "report.json").code for _ in range(2)] == [0, 0]


@posix
@pytest.mark.parametrize(
    "command",
    [
        "solve - -o m.json < m.json",
        "solve m.json >> m.json",
        "solve m.json --certificate c.json >> c.json",
        "solve m.json -o x.txt --certificate /dev/stdout >> c.json",
    ],
)
def test_the_shells_redirections_count(command):
    before = contents()
    ran = subprocess.run(f"'{sys.executable}' -m hzexact {command}", shell=True, capture_output=True)
    assert ran.returncode == 2 and contents() == before


@posix
def test_devices_are_written_and_not_replaced(cli):
    assert cli("solve", "m.json", "-o", os.devnull, "--certificate", os.devnull, "--checkpoint", os.devnull).code == 0
    Path("log").write_text("earlier\n")
    subprocess.run(f"'{sys.executable}' -m hzexact catalog braverman -o /dev/stdout >> log", shell=True, check=True)
    assert Path("log").read_text().startswith("earlier\nMarket")


def test_a_program_cannot_replace_the_market_that_it_has_read():
    with pytest.raises(InputError, match="would replace this input"):
        solve(read_market("m.json"), certificate="./m.json")
    for _ in range(2):  # a file that it has not read is its own to replace
        assert solve(read_market("m.json"), certificate="c.json").unsettled is None


def test_a_file_that_the_shell_has_open(cli, monkeypatch):
    with open("rep.json", "w") as printed, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", printed)
        assert cli("check", ".", "--json").code == 0  # it is still empty, and so no input
        assert cli("solve", "m.json", "-o", "rep.json").code == 0
    assert json.loads(Path("rep.json").read_text())["complete"]
    with open("log", "a") as log, monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", log)
        assert cli("solve", "m.json", "-o", "log").code == 2


def test_a_census_keeps_a_whole_line_that_lacks_its_newline(cli):
    whole = cli("census", "1x2", "--values", "0,1").out
    Path("x.jsonl").write_text(whole.splitlines()[0])
    refused(cli, "census 2x2 --values 0,1 -o x.jsonl", "not of this census")
    assert cli("census", "1x2", "--values", "0,1", "-o", "x.jsonl").code == 0 and Path("x.jsonl").read_text() == whole


@posix
def test_a_census_goes_into_a_pipe(cli):
    reader, writer = os.pipe()
    assert cli("census", "1x2", "--values", "0,1", "-o", f"/dev/fd/{writer}").code == 0
    os.close(writer)
    with open(reader) as lines:
        assert [json.loads(line)["index"] for line in lines] == [0, 1]

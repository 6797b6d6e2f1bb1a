"""Bad input gets one line and exit code 2, and input past a limit is refused before it costs memory."""

import io
import subprocess
import sys
import zipfile

import pytest

from hzexact import InputError, catalog, read_market
from hzexact import _limits as limits

ROOT = '{"poly": [-2, 0, 1], "interval": [1, 2]}'


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('{"utilities": [[1, 0], [1]]}', "row 2 has 1 entries"),
        ('{"utilities": [[1, 0]]}', "--balance"),
        ('{"utilities": [[1]], "suplies": [1]}', 'did you mean "supplies"'),
        ('{"utilities": [[1]], "utilities": [[2]]}', "repeated"),
        ('{"demands": [1]}', 'needs the key "utilities"'),
        ('{"utilities": [["1/0"]]}', "row 1, entry 1: cannot read '1/0': it divides by zero"),
        ('{"utilities": [["n/a"]]}', "row 1, entry 1: cannot read 'n/a'"),
        ('{"utilities": [[NaN]]}', "not a finite number"),
        ('{"utilities": [[true]]}', "expected a number"),
        ('{"utilities": [[1/2]]}', "in quotes"),
        ('{"utilities": [[1],]}', "spare comma"),
        ("{'utilities': [[1]]}", "double quotes"),
        ('{"utilities": [[1]]', "ends too soon"),
        ('{"utilities": [["sqrt(2)"]]}', "irrational"),
        ('{"utilities": [["__import__(1)"]]}', "unexpected"),
        ('{"utilities": [[1]], "demands": [0]}', "positive"),
        ('{"utilities": [[1]], "agents": ["a", "b"]}', "1 names"),
        ('{"utilities": []}', "at least one agent"),
        (f'[[{{"poly": [{ROOT}, 1], "interval": [0, 1]}}]]', "part of another"),
        ("7", "a market is written"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not plain text"),
    ],
)
def test_a_bad_market(cli, write, content, words):
    path = write(content)
    ran = cli("demand", path, "--prices", "0")
    assert (ran.code, ran.out, ran.err.count("\n")) == (2, "", 1)
    assert path.name in ran.err and words in ran.err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["no\nsuch.json"], "no such file"),
        (["."], "cannot be read"),
        (["disconnected", "--at", "t=1"], "no parameter"),
        (["disconnected", "--supplies", "1,2"], "give 3"),
        (["disconnected", "--json", "--latex"], "not both"),
        (["disconnected", "--output", "no/such/folder.txt"], "cannot be written"),
        (["examples/disconnected.json", "--encoding", "rot13"], "no encoding"),
    ],
)
def test_bad_arguments(cli, arguments, words):
    ran = cli("demand", *arguments, "--prices", "0,2,0")
    assert (ran.code, ran.out, ran.err.count("\n")) == (2, "", 1) and words in ran.err


@pytest.mark.parametrize(
    ("content", "words"),
    [({}, "a candidate is written"), ({"prices": [0]}, "give 3"), ({"components": []}, "whole solution")],
)
def test_a_bad_candidate(cli, write, content, words):
    ran = cli("verify", "disconnected", write(content, "candidate.json"))
    assert ran.code == 2 and "candidate.json" in ran.err and words in ran.err


def test_a_result_serves_as_its_market(cli, write):
    result = {"market": cli("catalog", "braverman", "--json").json, "prices": [0, 0, 0, 0]}
    assert read_market(write(result)) == catalog.load("braverman")


PAST_A_LIMIT = {
    "tower.csv": "9^9^9^9",
    "exponent.json": "[[1e999999999]]",
    "longer exponent.json": "[[1e" + "9" * 1000 + "]]",
    "digits.json": "[[" + "9" * 200_000 + "]]",
    "brackets.json": "[" * 100_000,
    "brackets.txt": "u = " + "np.array(" * 100_000,
    "brackets.csv": "(" * 100_000,
    "braces.tex": "{" * 100_000,
    "fractions.tex": "\\frac" * 100_000,
    "many powers.csv": ",".join(f"{k}e99990" for k in range(1, 10_000)),
    "long sum.json": '[["' + "1+" * 200_000 + '1"]]',
    "root.json": '[["root(x^200 - 10^99999, 1)"]]',
    "cells.csv": "," * (limits.MAX_CELLS + 1),
    "rows.csv": "1\n" * (limits.MAX_ROWS + 1),
    "values.json": "[" + "[]," * (limits.MAX_CELLS // 2 + 1) + "[]]",
    "goods.soi": "# NUMBER ALTERNATIVES: 999999999999\n1: 1",
}
UNDER_A_CAP = """
import resource, sys
from hzexact import InputError, read_market
resource.setrlimit(resource.RLIMIT_DATA, (400 << 20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (30,) * 2)
for path in sys.argv[1:]:
    try:
        read_market(path)
    except InputError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on memory")
def test_limits_hold_under_a_cap_on_memory(write):
    paths = [write(content, name) for name, content in PAST_A_LIMIT.items()]
    with (huge := write("", "huge.csv")).open("wb") as file:
        file.truncate(10 * limits.MAX_BYTES)
    ran = subprocess.run([sys.executable, "-c", UNDER_A_CAP, *paths, huge], capture_output=True, text=True, check=True)
    lines = ran.stdout.splitlines()
    assert len(lines) == len(paths) + 1
    assert [line for line in lines if "at most" not in line and "too large" not in line] == []


def test_a_formula_past_the_limit(cli, write):
    ran = cli("reduce", "sat", write("p cnf 1000000000 2\n1 0\n2 0\n", "large.cnf"))
    assert ran.code == 2 and "at most 10,000 variables" in ran.err


def test_a_workbook_that_unpacks_too_far(write, monkeypatch):
    monkeypatch.setattr("hzexact._read.workbook.MAX_UNPACKED", 1000)
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as book:
        book.writestr("xl/workbook.xml", " " * 2000)
    with pytest.raises(InputError, match="unpack to at most"):
        read_market(write(packed.getvalue(), "book.xlsx"))


def test_long_numbers_below_the_limit_are_read(write):
    assert read_market(write("9" * 100_000, "long.csv")).utilities == ((10**100_000 - 1,),)

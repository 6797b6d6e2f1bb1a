"""Results in a terminal, a notebook, a paper and a file. Names that users give stay text in each."""

import os
import shutil
import subprocess
import sys
from html.parser import HTMLParser

import pytest

from hzexact import Market, catalog, demand, exact, verify
from hzexact._report import latex_out
from hzexact._report.dispatch import to_latex
from hzexact._report.layout import Formula, Report

NAMES = [r"[1] \input{x} 5% & #", "<b>$x_1^2$</b> ~ |", "*\x1b[31m\n\u202e", 'Zoë -- α 图 "ą" `']
ODD = Market([[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, "1/2"]], agents=NAMES, goods=NAMES)
REFUTED = verify(ODD, [0, 0, 0, 0], [[0, 1, 0, 0], [1, 0, 0, 0], [0, 0, 0, 1], [0, 0, 1, 0]])
COMMAND = [sys.executable, "-m", "hzexact"]


def test_names_cannot_steer_a_terminal():
    text = str(REFUTED)
    assert text.replace("\n", "").isprintable() and r"*\x1b[31m\n\u202e" in text


def test_names_stay_text_in_a_notebook():
    tags, texts = set(), []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.add(tag)
    parser.handle_data = texts.append
    parser.feed(page := REFUTED._repr_html_())
    assert tags == {"div", "h4", "p", "table", "thead", "tbody", "tr", "th", "td", "span", "style"}
    assert NAMES[1] in texts and "mathjax_ignore" in page


def test_names_are_escaped_in_latex():
    assert latex_out.escape(r"[\a]_5% & é--") == r"{[}{\textbackslash}a{]}\_5\% \& \'{e}-{}-"


@pytest.mark.parametrize(
    ("formula", "typeset"),
    [
        ("(69 - 3*sqrt(17))/32", r"\frac{69 - 3 \sqrt{17}}{32}"),
        ("4*t/(t + 2)", r"\frac{4 t}{t + 2}"),
        ("-1/2 <= p_12 < x_1_2**10", r"- \frac{1}{2} \le p_{12} < {x_{1,2}}^{10}"),
        ("[2, oo)", r"[2 , \infty)"),
        ("2*3 ~ 1.5e-7", r"2 \cdot 3 \approx 1.5\times 10^{-7}"),
        ("my_rate/2", r"\frac{\mbox{my\_rate}}{2}"),
    ],
)
def test_formulas_are_typeset(formula, typeset):
    assert latex_out.formula(formula) == typeset


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles_without_packages_and_fits_the_page(tmp_path):
    wide = Market([[f"{i}/{j + 1}" for j in range(45)] for i in range(45)])
    roots = demand(catalog.load("disconnected"), [0, "2^(1/3)", "(1 + sqrt(5))/2"])
    body = "\n\n".join(map(to_latex, [Market([[1]], agents=NAMES[:1]), REFUTED, wide, roots]))
    (tmp_path / "a.tex").write_text(
        f"\\documentclass{{article}}\\begin{{document}}\n{body}\n\\end{{document}}", "utf-8"
    )
    command = ["pdflatex", "-draftmode", "-halt-on-error", "-interaction=nonstopmode", "a.tex"]
    ran = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert ran.returncode == 0 and "Overfull" not in ran.stdout, ran.stdout


def test_a_narrow_window_loses_nothing(cli, write, monkeypatch):
    arguments = "verify", "irrational", write({"prices": [0, "(23 - sqrt(17))/32", 2, "1/3"]})
    wide = cli(*arguments).out
    monkeypatch.setenv("COLUMNS", "48")
    narrow = cli(*arguments).out
    assert max(map(len, narrow.splitlines())) <= 48 < max(map(len, wide.splitlines()))
    assert set(narrow.split()) == set(wide.split())


def test_a_long_root_goes_under_its_table():
    (out := Report()).table(["", "a"], [[Formula("x"), exact("2^(1/3)")]])
    assert out.text().splitlines()[1:] == ["  x  r1 ~ 1.259921", "  r1 = root(x^3 - 2, 1)"]


def test_a_console_that_is_not_utf8(write):
    path = write("who,图,b\nZoë,1,0\nBob,0,1\n", "名.csv")
    ran = subprocess.run(
        [*COMMAND, "demand", path, "--prices", "0,0"],
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
    )
    heading, _, *table = ran.stdout.decode("ascii").split("\n\n")[0].splitlines()
    assert heading.endswith(r"Zo\xeb") and r"\u56fe" in table[0] and len(set(map(len, table))) == 1

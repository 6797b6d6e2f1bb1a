"""Seeded fuzzing of the parsers. HZEXACT_FUZZ=100 runs it a hundred times as long."""

import contextlib
import csv
import io
import os
import random
import re
import zipfile
from fractions import Fraction as F

import openpyxl
import pytest

from hzexact import InputError, Market, exact, read_market, verify
from hzexact._numbers import show
from hzexact._read.candidate import read_candidate
from hzexact._read.keys import MarketFile
from hzexact._report import latex_out
from hzexact._report.dispatch import dumps, to_latex

ROUNDS = int(os.environ.get("HZEXACT_FUZZ", "1"))
SEEDS = {
    "a.json": '{"utilities": [["1/2", 1e0], [0, {"poly": [-1, 2], "interval": [0, 1]}]], "agents": ["a", "b"]}',
    "t.json": '{"utilities": [["t^2", 1], [0, "1/(2 - t)"]], "parameter": {"name": "t", "range": "[0, 1)"}}',
    "a.csv": 'Title\n\n,a,b,demand\nAnn,"0,5",1½,2\nBob,50%,-1,1\nsupply,1,2,\n',
    "b.csv": "1;0,5;2\n0;1.000,5;3\n2;2;1\n",
    "a.txt": "1 2\n3 4\n",
    "a.tex": r"\begin{tabular}{l|cc} & \'a & $b_{1}$ \\ \hline x & \frac12 & 2^{3} \\ y & \sqrt{4} & 0 \end{tabular}",
    "b.txt": r"\bordermatrix{ & a & b \cr x & 1 & \multicolumn{1}{c}{2} \cr y & 0 & 1}",
    "a.py": "import numpy as np\nU = np.array([[1, Fraction(1, 2)], ['1/3', -1]], dtype=object)\nd = (1, 1) # two",
    "a.m": "U = [1 -0.5; % one\n 1//2 1 - 3];",
    "a.R": "u <- rbind(a = c(x = 1, y = 2), b = c(x = 0, y = 1))\nd <- matrix(c(1, 1), 2, byrow = TRUE)",
    "frame.txt": "pd.DataFrame({'a': [1, 2], 'b': [0, 1]}, index=['x', 'y'])",
    "names.txt": '{"Ann": {"a": 1, "b": 0.5}, "Bob": {"a": 1, "b": 0}}',
    "long.csv": "agent,good,utility\nAnn,a,1\nAnn,b,0.5\nBob,a,1\nBob,b,0\n",
    "a.md": "# Title\n\n| | **a** | b |\n|---|---|---|\n| *x* | $\\frac12$ | 1 |\n| y | 1 | 0 |\n",
    "console.txt": "U =\n\n  1.0e+03 *\n\n     [,1] [,2]\n[1,]  1  0.5\n[2,]  1  0\n",
    "printed.txt": str(Market([[F(1, 12345678), 1], [0, 1]])),
    "letter.csv": ",a,b\nAnn,2t,1-t\nBob,t^2/2,0\n",
    "form.csv": "Timestamp,ID,Name,Like? [a],Like? [b],Notes\n3/2/26 9:14,204,Ann,5,2,\n3/2/26 9:15,205,Bo,4,3,hi\n",
    "drawn.txt": "┌──┬──┐\n│ Name ┆ a │\n│ str ┆ i64 │\n╞══╪══╡\n│ Ann ┆ 5 │\n│ Bo ┆ 4 │\n└──┴──┘",
    "aligned.txt": "   Name  Student ID  Big a  b\n0   Ann       20417      5  2\n1  Bo L       20533      4  3\n",
    "typed.txt": "a, b\nAnn: 5, 2\nBo: [4, 3]\n",
    "split.json": '{"columns": ["id", "name", "a"], "index": [0, 1], "data": [[1, "x", 5], [2, "y", 4]]}',
    "a.toi": "# NUMBER ALTERNATIVES: 3\n# ALTERNATIVE NAME 1: a\n2: 1,{2,3}\n1: 3\n",
    "a.cat": "# NUMBER ALTERNATIVES: 2\n# NUMBER CATEGORIES: 2\n1: {},{1,2}\n1: 1,2\n",
}
PIECES = [
    *"0179.,;:\t\n\r \"'{}[]()\\&$%#|-+*/^e½²√−٣５é\0\ufeff\u2028\u0301",
    *["\\\\", "\\frac", "null", "true", "{}", "[]", "sqrt("],
    *["...", "=", "<-", "c(", "(*", "//", " ~ ", "price", "  ", "t", "---"],
    *["root(x^2-2,", "supply", "demand", "\\ud800", "sep=", "9" * 30],
]  # fmt: skip


def mutated(rng, text):
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(text) + 1)
        end = start + rng.choice([0, 0, 1, 1, 2, 8, 40])
        text = text[:start] + rng.choice([rng.choice(PIECES), rng.choice(PIECES), "", text[start:end] * 2]) + text[end:]
    return text


def read_or_refused(path, **options):
    try:
        market = read_market(path, **options)
    except InputError as error:
        assert str(error).isprintable(), path.read_bytes()
    else:
        assert str(market) and dumps(market) and to_latex(market).encode()


@pytest.mark.parametrize("name", SEEDS)
def test_a_damaged_file_is_read_or_refused_in_one_line(write, name):
    rng = random.Random(name)
    options = {"t.json": {}, "letter.csv": {"at": "1/2"}}.get(name, {"balance": True})
    for _ in range(60 * ROUNDS):
        data = mutated(rng, SEEDS[name]).encode(rng.choice(["utf-8"] * 6 + ["utf-16", "cp1252"]), "ignore")
        labels = rng.choice([None] * 16 + ["both", "goods", "agents", "none"])
        columns = rng.choice([None] * 8 + ["2..3", "a"])
        read_or_refused(write(data, name), labels=labels, columns=columns, **options)


CANDIDATES = [
    "ID,Name,G1,G2,Notes\n,price,2,0,\n204,A1,1/2,1/2,hi\n205,A2,0.5,0.5,\n",
    ",G1,G2\nprice,2,0\nA1,1/2,1/2\nA2,0.5,0.5\n",
    r"p = (2, 0), x = \begin{pmatrix} \frac12 & .5 \\ .5 & .5 \end{pmatrix}",
    "{'prices': {'G1': 2, 'G2': 0}, 'allocation': [[.5, .5], [.5, .5]], 'agents': ['A2', 'A1'], 'eps': 0}",
    "Candidate\n            G1  G2  value\n  price  r1 ~ 1.259921   0\n  A1  1  0  1\n  A2  0  1  0\n"
    "  r1 = root(x^3 - 2, 1)",
]


@pytest.mark.parametrize("k", range(len(CANDIDATES)))
def test_a_damaged_candidate_is_decided_or_refused_in_one_line(write, k):
    rng, market = random.Random(k), Market([[1, 0], [1, 0]])
    for _ in range(60 * ROUNDS):
        text = mutated(rng, CANDIDATES[k])
        try:
            candidate = read_candidate(write(text, "candidate.txt"), MarketFile(market))
            assert verify(market, candidate.prices, candidate.allocation).market == market
        except InputError as error:
            assert str(error).isprintable(), text


def test_a_matrix_in_any_language_is_never_misread(write):
    rng = random.Random(0)
    languages = [  # before the rows, around one, between entries, between rows, and after the rows
        ("u = [", "[{}]", ", ", ",\n ", "]"), ("[", "[{}]", " ", "\n ", "]"), ("{", "{{{}}}", ",", ",", "}"),
        ("U = [", "{}", " ", "; ", "];"), ("[", "{}", ", ", "\n", ";]"), ("rbind(", "c({})", ", ", ", ", ")"),
    ]  # fmt: skip
    for _ in range(150 * ROUNDS):
        n, m = rng.randint(2, 3), rng.randint(1, 3)
        rows = [[rng.choice(["-", "", "+"]) + expression(rng, rng.randint(0, 1)) for _ in range(m)] for _ in range(n)]
        start, row_form, entry_gap, row_gap, end = rng.choice(languages)
        text = start + row_gap.join(row_form.format(entry_gap.join(row)) for row in rows) + end
        assert read_market(write(text, "a.txt"), demands=m, supplies=n) == Market(rows, [m] * n, [n] * m), text


def test_a_damaged_workbook_is_read_or_refused_in_one_line(write):
    rng, book = random.Random(0), openpyxl.Workbook()
    for row in [[None, "a", "b"], ["x", 0.5, "=1/3"], ["y", 1, 0]]:
        book.active.append(row)
    book.save(whole := io.BytesIO())
    parts = {name: zipfile.ZipFile(whole).read(name).decode() for name in zipfile.ZipFile(whole).namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    for _ in range(20 * ROUNDS):
        value = rng.choice(list(re.finditer(r'(?<=>)[^<]+|(?<==")[^"]{1,5}(?=")', parts[sheet])))
        changed = parts[sheet][: value.start()] + mutated(rng, value[0]) + parts[sheet][value.end() :]
        with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
            for name, text in (parts | {sheet: changed}).items():
                archive.writestr(name, text)
        read_or_refused(write(packed.getvalue(), "a.xlsx"))


def test_a_damaged_number_is_refused_or_shows_as_itself():
    rng = random.Random(0)
    for _ in range(1000 * ROUNDS):
        with contextlib.suppress(InputError):
            value = exact(mutated(rng, rng.choice(["(23 - sqrt(17))/32", "-1.5e3^(1/3)", "root(x^3 - 2*x - 5, 1)"])))
            assert exact(show(value)) == value


def test_a_table_in_any_dialect_is_never_misread(write):
    rng, read = random.Random(0), 0
    for _ in range(300 * ROUNDS):
        n, m = rng.randint(1, 4), rng.randint(2, 4)
        hundredths = [[rng.choice([0, 100, 200, 50, -25, 125_000]) for _ in range(m)] for _ in range(n)]
        goods, agents = rng.random() < 0.5, rng.random() < 0.5
        separator, mark = rng.choice([(",", "."), (",", ","), (";", ","), (";", "."), ("\t", "."), ("\t", ",")])
        rows = [[f"{u / 100:g}".replace(".", mark) for u in row] for row in hundredths]
        rows = [[f"Lee, {chr(65 + i)}"] * agents + row for i, row in enumerate(rows)]
        rows[:0] = [[rng.choice(["", "who"])] * agents + [f"Room {j}" for j in range(m)]] * goods
        rows[:0] = rng.choice([[], [], [["Spring term"]], [["Spring term"], []]])
        csv.writer(text := io.StringIO(), delimiter=separator, quoting=rng.randint(0, 1)).writerows(rows)
        with contextlib.suppress(InputError):
            market = read_market(write(text.getvalue(), "a.csv"), demands=m, supplies=n)
            assert market.utilities == tuple(tuple(F(u, 100) for u in row) for row in hundredths), text.getvalue()
            read += 1
    assert read > 290 * ROUNDS


def expression(rng, depth):
    if not depth:
        return str(rng.randint(1, 9))
    a, b = expression(rng, depth - 1), expression(rng, rng.randrange(depth))
    return rng.choice([f"{a} + {b}", f"{a} - {b}", f"{a}*{b}", f"{a}/{b}", f"({a})/({b})", f"({a})^2", f"(-{a})**-1"])


def test_a_formula_keeps_its_value_in_latex(write):
    rng = random.Random(0)
    for _ in range(200 * ROUNDS):
        try:
            value = exact(text := expression(rng, 3))
        except InputError:
            continue
        # The reader takes no product without a sign, since 1\frac{1}{2} may be a mixed number.
        typeset = re.sub(r"(?<=[0-9)}]) (?=[({]|\\left)", r" \\cdot ", latex_out.formula(text))
        assert read_market(write(f"0 + {typeset}", "a.tex")) == Market([[value]]), text

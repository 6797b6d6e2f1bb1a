"""CSV, TSV, LaTeX and Excel: a file as people save it gives the market of a clean one, or a message."""

import codecs
import datetime
import io
import re
import sys
import unicodedata
import warnings
import zipfile
from fractions import Fraction as F

import openpyxl
import pytest
from openpyxl.worksheet.formula import ArrayFormula

from hzexact import InputError, Market, catalog, exact, read_market

CLEAN = "student,Café,Hall,Garden,demand\nZoë,0.5,1,-2,2\nBob,0,1.25,1/2,2\nsupply,1,2,1,\n"
NAMES = {"agents": ["Zoë", "Bob"], "goods": ["Café", "Hall", "Garden"]}
MARKET = Market([[F(1, 2), 1, -2], [0, F(5, 4), F(1, 2)]], [2, 2], [1, 2, 1], **NAMES)
BARE = Market([[F(1, 2), 1], [0, -2]])

SAVED = {
    "clean": CLEAN,
    "byte-order mark": codecs.BOM_UTF8 + CLEAN.encode(),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "code page": CLEAN.replace("1/2", "½").encode("cp1252"),
    "separate accents": unicodedata.normalize("NFD", CLEAN),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": CLEAN.replace("0.5", '"0,5"').replace("1.25", '"1,25"'),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Rooms; first year\n\n" + CLEAN,
    "padded title": "Rooms,,,,\n,,,,\n" + CLEAN,
    "export details": "Exported on,2024-01-02\nRows,2\n\n" + CLEAN,
    "footnote": CLEAN + "\nSource: a survey\n",
    "comments": "# rooms, by student\n" + CLEAN + "# end\n",
    "colours": CLEAN.replace("Bob", "\x1b[1;32mBob\x1b[0m"),
    "dated comment": "# Exported,2024-01-02\n" + CLEAN,
    "empty rows": "\n" + CLEAN.replace("\n", "\n,,,,\n \n"),
    "empty edge columns": "".join(f",{line},\n" for line in CLEAN.splitlines()),
    "spaces": CLEAN.replace(",", " ,\u00a0 "),
    "typeset": CLEAN.replace("-2", "−2").replace("1.25", "1¼").replace("0.5", "５０％"),
    "mixed number": CLEAN.replace("1.25", "1 1/4"),
    "letter case": CLEAN.replace("demand", "DEMAND").replace("supply", "Supplies"),
    "synonyms": CLEAN.replace("demand", "count").replace("supply", "capacity"),
    "short supply row": CLEAN.removesuffix(",\n"),
    "no corner": CLEAN.removeprefix("student,"),
    "names last": "".join(",".join([*c[1:], c[0]]) + "\n" for c in (line.split(",") for line in CLEAN.splitlines())),
    "Markdown": "```\n"
    + "".join(f"| {line.replace(',', ' | ')} |\n" for line in CLEAN.splitlines()).replace("\n", "\n|:--|---|\n", 1)
    + "```\n",
    "aligned": "student  Café Hall  Garden demand\nZoë  0.5 1  -2 2\nBob  0 1.25  1/2 2\nsupply  1 2  1\n",
    "spaced Markdown": CLEAN.replace(",", " | ").replace("\n", "\n\n").replace("\n", "\n|---|---|\n", 1),
    "tabular": r"""\begin{table}\begin{tabular}{@{}l|*{3}{c}|c@{}} \toprule % 1 & 2 \\
        & \multicolumn{3}{c}{Rooms} \\ \cmidrule(lr){2-4}
        & Caf\'e & \textbf{Hall} & $\text{Garden}$ & demand \\ \hline
        Zo\"{e} & $\frac12$ & \phantom{-}1 & $-2$ & 2 \\[2pt]
        Bob & 0 & $\dfrac{5}{2^{2}}$ & \nicefrac{1}{2} & 2 \\
        supply & 1 & 2 & 1 \\ \bottomrule \end{tabular}\caption{Rooms}\end{table}""",
}


@pytest.mark.parametrize("how", SAVED)
def test_a_table_as_people_save_it(write, how):
    assert read_market(write(SAVED[how], "rooms.txt")) == MARKET


@pytest.mark.parametrize(
    "text",
    [
        "1/2,1\n0,-2",
        "Example 1\n1/2,1\n0,-2",
        "0,5;1\n0;-2",
        "5.0e-01 1.0e+00\n  0   -2 \n",
        '[["1/2", 1], [0, -2]]',
        r"\[ U = \begin{pmatrix} \frac{1}{2} & 1 \\ 0 & -2 \end{pmatrix} \]",
        r"\left(\begin{array}{cc} 0{,}5 & 1 \\ 0 & -\frac{\sqrt{16}}{2} \\ \end{array}\right)",
        r"\bordermatrix{ & G1 & G2 \cr A1 & 2^{-1} & 1 \cr A2 & 0 & -2 }",
        r"1/\frac42 & 1 \\ 0 & -2",
    ],
)
def test_a_bare_matrix_on_standard_input(monkeypatch, text):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    assert read_market("-") == BARE


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("1½", "3/2"), ("-1 ½", "-3/2"), ("1/½", 2), ("2²", 4), ("10⁻²", "1/100"), ("¹⁄₃", "1/3"), ("2√4 × 3", 12)],
)
def test_typeset_numbers(typed, meant):
    assert exact(typed) == F(meant)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1,0\n0,\n", "line 2, column 2: the cell is empty"),
        (",1\n0,1\n", "first cell is empty"),
        ("1,0\n0\n", "line 2 has 1 cells but line 1 has 2"),
        ("a,b\n1,0,5\n0,1\n", "0,5 is two cells"),
        ("1,000,2\n2,000,1\n", "no thousands marks"),
        ('"1,000",2\n0,1\n', "'1,000' may mean 1000"),
        ("1,000;2\n0;1\n", 'decimal="point"'),
        ("1.000;2\n0;1\n", 'decimal="point"'),
        ("1.000\t2\n0,5\t1\n", 'decimal="point"'),
        *(
            (f"1,{date}\n0,1\n", "like a date")
            for date in ["2-Jan", "Jan-02", "1/2/2024", "2024-01-02", "01/02", "1–2"]
        ),
        ("1;02. Jan\n0;1\n", "like a date"),
        ("1,(2)\n0,1\n", "accountants"),
        ("#DIV/0!,NaN\n1,0\n0,1\n", "line 1, column 1"),
        ("1,x\n0,1\n", "line 1, column 2"),
        (",0,1\n3,5,7\n1,7,5\n", 'labels="both"'),
        ("student,101,102\nAnn,1,0\nBob,0,1\n", "numbers where names of goods belong"),
        ("1,2,3\n3,1,0\n0,0,1\n1,5,1\n", "may be names or utilities"),
        ("lfd,a,b,c\n1,3,1,0\n2,0,0,1\n3,1,5,1\n", "'lfd' may or may not"),
        ("101,205\n1,0\n0,1\n", "if its numbers are names"),
        (",a,b\nAnn,high,low\nBob,1,0\n", "line 2, column 2"),
        (",a,b\nAnn,1,0\n,0,1\n", "name is missing"),
        (",a,a\nAnn,1,0\nBob,0,1\n", "used 2 times"),
        (",a,b\nAnn,1,0\nTotal,1,0\n", "'Total' is not utilities"),
        (",Ann,supply\na,1,1\n", "put agents in rows"),
        ("$1,$2\n3,4\n5,6\n", "line 1, column 1"),
        (",,demand\n1,0,1\n0,1,1\n", "name is missing"),
        ("a,b\n", "no utilities"),
        ('1,"0\n0,1\n', "cannot read"),
        (" \n", "empty"),
        ("Zoë,Café,Zoé\n1,2,3\n".encode() + b"\xe9", "line 3 is not UTF-8"),
        (b"\xd0\xcf\x11\xe0", "save it as .xlsx"),
        (b"PK\x03\x04 cut short", "not a readable .xlsx"),
        (r"\begin{pmatrix} 1\frac12 & 1 \\ 0 & 1 \end{pmatrix}", "row 1, column 1"),
        (r"\begin{pmatrix} \half & \half \\ 0 & 1 \\ 1 & 0 \end{pmatrix}", "row 1, column 1"),
        (r"\begin{pmatrix} \frac{1}{2 & 1 \end{pmatrix}", "braces do not match"),
        (r"\begin{pmatrix} 1 & 0 \\ 0 & 1", "paste all of it"),
        (r"\begin{pmatrix} 1 \end{pmatrix} \begin{bmatrix} 2 \end{bmatrix}", "2 tables"),
    ],
)
def test_an_ambiguous_table_is_refused_with_its_cause(write, text, words):
    with pytest.raises(InputError) as error:
        read_market(write(text, "table.txt"))
    assert words in str(error.value)


def test_goods_may_be_named_like_the_columns_of_a_long_table(write):
    assert read_market(write("name,item,score\nAnn,1,2\nBob,3,4\n", "wide.csv")).utilities == ((1, 2), (3, 4))


def test_options_settle_what_is_ambiguous(write):
    numbered = read_market(write(",0,1\n0,5,7\n1,7,5\n", "pandas.CSV"), labels="both")
    assert numbered == Market([[5, 7], [7, 5]], agents=["0", "1"], goods=["0", "1"])
    path = write("1,250;2.500\n0;1\n", "marks.csv")
    assert read_market(path, decimal="point").utilities[0] == (1250, F(5, 2))
    assert read_market(path, decimal="comma").utilities[0] == (F(5, 4), 2500)
    assert read_market(write("Dvořák\n1".encode("cp1250"), "czech.csv"), encoding="cp1250").goods == ("Dvořák",)
    with pytest.raises(InputError, match="scoring= is for PrefLib"):
        read_market(path, scoring="borda")


def test_the_table_decides_its_marks_where_it_can(write):
    assert read_market(write("1,250;1.234,5\n0,5;1 000", "a.csv")).utilities == ((F(5, 4), F(2469, 2)), (F(1, 2), 1000))


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (SAVED["code page"], "read as cp1252"),
        (CLEAN.replace("student", "Item"), "transpose"),
        (CLEAN.replace("1/2", "45293"), "45293 was read as a number"),
        (SAVED["title"], "taken for a title"),
        (SAVED["decimal commas"], "decimal marks"),
        (SAVED["synonyms"], "'capacity' was read as the supply"),
        (CLEAN.replace("Zoë", "Мария").replace("é", "e").encode("cp1251"), "read as cp1251"),
        (r"\frac12 \begin{pmatrix} 1 & 2 & 3 \\ 0 & 1 & 0 \\ 0 & 0 & 1 \end{pmatrix}", "factor or transpose"),
    ],
)
def test_assumptions_go_to_standard_error(cli, write, content, said):
    ran = cli("demand", write(content, "rooms.txt"), "--prices", "0,1,2", "--json")
    assert ran.json["prices"] == ["0", "1", "2"] and said in ran.err


def test_a_clean_table_has_no_notes(cli, write):
    assert cli("demand", write(CLEAN, "rooms.csv"), "--prices", "0,1,2").err == ""


@pytest.mark.parametrize("name", catalog.names())
def test_latex_output_reads_back(cli, write, name):
    assert read_market(write(cli("catalog", name, "--latex").out, "market.tex")) == catalog.load(name)


@pytest.fixture
def workbook(tmp_path):
    def save(formats=(), **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
            for address, number_format in formats:
                sheet[address].number_format = number_format
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return save


def test_a_workbook(workbook):
    rows = [["Rooms"], [], [None, *NAMES["goods"], "Demand"], ["Zoë", 0.5, 1, -2, 2], ["Bob", 0, 1.25, "=1/2", 2]]
    assert read_market(workbook(notes=[["read me"]], data=[*rows, ["supply", 1, 2, 1]])) == MARKET


def test_a_workbook_keeps_its_numbers(workbook):
    path = workbook([("A1", "# ?/?")], data=[[1 / 3, 1.125], ["0,5", 0.123456789012345]])
    assert read_market(path).utilities == ((F(1, 3), F(9, 8)), (F(1, 2), F("0.123456789012345")))


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        (datetime.datetime(2024, 1, 2), "row 1, column 2: '2024-01-02 00:00:00' looks like a date"),
        (1 / 3, "cell B1: 0.3333333333333333 looks rounded; type =1/3"),
        ("=A1+1", "no saved value"),
        (None, "the cell is empty"),
        (True, "row 1, column 2"),
    ],
)
def test_a_doubtful_cell_of_a_workbook(workbook, cell, words):
    with pytest.raises(InputError) as error:
        read_market(workbook(data=[[1, cell], [0, 1]]))
    assert words in str(error.value)


def test_a_row_of_unsaved_formulas_is_not_taken_for_an_empty_one(workbook):
    with pytest.raises(InputError, match="no saved value"):
        read_market(workbook(data=[[1, 0], ["=A1", "=B1"], [0, 1]]))


def edited(path, *changes):
    """A copy of a workbook, with its XML changed as another program would have written it."""
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(path.with_stem("edited"), "w") as new:
        for name in old.namelist():
            xml = old.read(name).decode()
            for pattern, replacement in changes:
                xml = re.sub(pattern, replacement, xml)
            new.writestr(name, xml)
    return path.with_stem("edited")


def saved(value):
    return "<v ?/>|<v></v>", f"<v>{value}</v>"


CALCULATED = ' fullCalcOnLoad="1"', ""


def test_a_formula_gives_its_saved_value(workbook, caplog):
    assert read_market(edited(workbook(data=[["=B1/2", 1], [0, -2]]), saved(0.5), CALCULATED)) == BARE
    assert read_market(edited(workbook(data=[[0.5, 1], ["=B1-1", -2]]), saved(0), CALCULATED)) == BARE
    assert caplog.text == ""


def test_a_formula_that_awaits_its_calculation_is_not_zero(workbook):
    with pytest.raises(InputError, match="save it again"):
        read_market(edited(workbook(data=[[3, "=A1*2"], ["=2+3", 1]]), saved(0)))


def test_an_array_formula_gives_the_values_of_all_its_cells(workbook):
    path = workbook(data=[[0.5, 1], [ArrayFormula("A2:B2", "=A1:B1*2"), 2]])
    assert read_market(edited(path, saved(1), CALCULATED)).utilities == ((F(1, 2), 1), (1, 2))
    with pytest.raises(InputError, match=r"the formula '=A1:B1\*2' has no saved value"):
        read_market(path)
    stale = workbook(data=[[0.5, 1], [ArrayFormula("A2:B2", "=A1:B1*2"), 0]])  # as XlsxWriter fills the other cells
    with pytest.raises(InputError, match="save it again"):
        read_market(edited(stale, saved(1)))


def test_escapes_and_separate_accents_in_a_workbook(workbook):
    path = workbook(data=[["", "Big_x000D_\nLoft", "Cafe\u0301_x0009_"], ["Ann_x000d_", 1, 0], ["a_x1", "0_x000D_", 1]])
    assert read_market(path) == Market([[1, 0], [0, 1]], agents=["Ann", "a_x1"], goods=["Big Loft", "Café"])


def test_floats_in_a_workbook(workbook, caplog):
    path = edited(workbook(data=[["=10.1-10", 0.1], [1, 2]]), saved(10.1 - 10), CALCULATED)
    assert read_market(path).utilities[0][0] == F("0.09999999999999964") and 'floats="nearest"' in caplog.text
    assert read_market(path, floats="nearest").utilities[0] == (F(1, 10), F(1, 10))
    assert read_market(workbook(data=[[1 / 3]]), floats="nearest").utilities == ((F(1, 3),),)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (('<row r="2"', '<row hidden="1" r="2"'), "hidden cells were read too (row 2)"),
        (("<sheetData>", '<cols><col min="2" max="9" hidden="true"/></cols><sheetData>'), "(column B)"),
        (("</sheetData>", '</sheetData><mergeCells><mergeCell ref="A1:B1"/></mergeCells>'), "A1:B1 hide values"),
    ],
)
def test_cells_that_a_workbook_does_not_show(workbook, caplog, change, said):
    assert read_market(edited(workbook(data=[[0.5, 1], [0, -2]]), change)) == BARE and said in caplog.text


def test_the_sheet_is_chosen_not_guessed(workbook):
    path = workbook(old=[[1]], new=[[2]])
    with pytest.raises(InputError, match="sheet= from 'old', 'new'"):
        read_market(path)
    assert read_market(path, sheet="NEW").utilities == ((2,),)


def test_a_missing_extra_is_named(workbook, monkeypatch):
    path = workbook(data=[[1]])
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(InputError, match=r"\[excel\]"):
        read_market(path)


def test_reading_a_workbook_hides_only_openpyxls_warnings_and_only_meanwhile(workbook, monkeypatch):
    load, before = openpyxl.load_workbook, list(warnings.filters)

    def noisy(*arguments, **options):
        warnings.warn_explicit("a style", UserWarning, "styles.py", 1, module="openpyxl.styles")
        warnings.warn_explicit("another thread's", UserWarning, "mine.py", 1, module="mine")
        return load(*arguments, **options)

    monkeypatch.setattr(openpyxl, "load_workbook", noisy)
    with pytest.warns(UserWarning) as seen:
        read_market(workbook(data=[[1]]))
    assert [str(warning.message) for warning in seen] == ["another thread's"]
    monkeypatch.undo()
    read_market(workbook(data=[[1]]))
    assert warnings.filters == before


@pytest.mark.parametrize("names", [("$a$", "$b$"), ("[Ann]", "[Bob]")])
def test_names_keep_their_signs(write, names):
    assert read_market(write(f"{names[0]},1,0\n{names[1]},0,1\n", "market.txt")).agents == names


@pytest.mark.parametrize("goods", ["item,score,name", "value,good,agent", "c(1),c(2),c(3)", "f([a]),b,c"])
@pytest.mark.parametrize("agents", [None, ["Ann", "Bob", "Cy"]])
def test_goods_whose_names_suggest_another_form(tmp_path, goods, agents):
    lines = [goods, "1,0,0", "2,0,0", "0,1,1"]
    if agents:
        lines = [f"{name},{line}" for name, line in zip(["", *agents], lines, strict=True)]
    (tmp_path / "market.txt").write_text("\n".join(lines))
    expected = Market([[1, 0, 0], [2, 0, 0], [0, 1, 1]], agents=agents, goods=goods.split(","))
    assert read_market(tmp_path / "market.txt") == expected

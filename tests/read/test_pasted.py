"""Matrices as programs and their consoles write them give the market meant, or a message."""

import json
from fractions import Fraction as F

import numpy
import pandas
import pytest
import sympy

from hzexact import InputError, Market, read_market

ROWS = [[1, F(1, 2), 0], [1, 1, 0], [0, -1, F(1, 4)]]  # not symmetric, so that a transposition shows
ARRAY = numpy.array(ROWS, dtype=float)
FRAME = pandas.DataFrame(ARRAY)
NAMES = {"agents": ["Ann", "Bo Li", "Cy"], "goods": ["a", "b", "c"]}
NAMED = pandas.DataFrame(ARRAY, index=NAMES["agents"], columns=NAMES["goods"])
LONG = NAMED.rename_axis("agent").reset_index().melt("agent")

PASTED = {
    "Python": "u = [[1, 1/2, 0], [1, 1, 0], [0, -1, 1/4]]\n",
    "Python tuples": "((1, .5, 0), (1, 1, 0), (0, -1, 2**-2),)",
    "Python session": ">>> import numpy as np\n>>> u  # mine\n[[1, '1/2', 0],\n [1, 1, 0], # Bob\n [0, -1, 0.25]]",
    "Python fractions": repr(ROWS),
    "Python variables": "from fractions import Fraction as F\nU = [[1, F(1, 2), 0], [1, 1, 0], [0, -1, F('1/4')]]\n"
    "demands = [1, 1, 1]",
    "Python dict": "{'utilities': [[1, 1/2, 0], [1, 1, 0], [0, -1, 1/4]], 'supplies': (1, 1, 1), 'agents': None}",
    "repr of a Market": repr(Market(ROWS)),
    "numpy print": str(ARRAY),
    "numpy print, wrapped": numpy.array2string(ARRAY, max_line_width=16),
    "numpy repr": "Out[3]: \n" + repr(ARRAY.astype("float32")),
    "numpy scalars": repr([list(row) for row in ARRAY]),
    "numpy source": "U = np.array([[1, 1/2, 0], [1, 1, 0], [0, -1, 1/4]], dtype=np.float64)",
    "numbered columns": "# a b c\n1 1 0.5 0\n2 1 1 0\n3 0 -1 0.25\n",
    "numpy savetxt": "# a b c\n1 0.5 0\n1 1 0\n0 -1 0.25\n",
    "sympy": repr(sympy.Matrix(ROWS)),
    "sympy source": "M = sp.Matrix(3, 3, [1, Rational(1, 2), 0, 1, 1, 0, 0, -1, S(1)/4])",
    "sympy pretty": sympy.pretty(sympy.Matrix(ROWS), use_unicode=True),
    "sympy ASCII": sympy.pretty(sympy.Matrix(ROWS), use_unicode=False),
    "sympy LaTeX": sympy.latex(sympy.Matrix(ROWS)),
    "pandas print": str(FRAME),
    "pandas CSV": FRAME.to_csv(),
    "pandas CSV without index": FRAME.to_csv(index=False),
    "pandas LaTeX": FRAME.to_latex(),
    "pandas Markdown": FRAME.to_markdown(),
    "pandas split": FRAME.to_json(orient="split"),
    "Matlab": "% utilities\nU = [1 0.5 0; % Ann\n     1 1 0; ...\n     0 -1 1/4];\n",
    "Matlab lines": "[1, 0.5, 0\n 1, 1, 0\n 0, -1, 1 - 3/4]",
    "Matlab display": ">> U\n\nU =\n\n  1.0000  0.5000  0\n  1.0000  1.0000  0\n  0  -1.0000  0.2500\n",
    "Matlab factor": "U =\n\n   1.0e+03 *\n\n  0.0010  0.0005  0\n  0.0010  0.0010  0\n  0  -0.0010  0.00025\n",
    "Matlab symbolic": "U =\n\n[1, 1/2,   0]\n[1,   1,   0]\n[0,  -1, 1/4]\n",
    "Mathematica": "{{1, 1/2, 0}, {1, 1, 0}, {0, -1, 1/4}}\n",
    "Mathematica source": "(* mine *) u = {{1, Rational[1, 2], 0}, {1., 1, 0}, {0, -1, 2.5`*^-1}} // MatrixForm",
    "Mathematica call": "Out[2]= MatrixForm[{{1, 0.5`, 0}, {1, 1, 0}, {0, -1, 1/Sqrt[16]}}]",
    "Mathematica display": "Out[2]//MatrixForm=\n1\t1/2\t0\n1\t1\t0\n0\t-1\t1/4\n",
    "Julia": "[1 1//2 0; 1 1 0; 0 -1 1//4]\n",
    "Julia typed": "Rational{Int64}[1//1 1//2 0//1; 1 1 0; 0 -1 1//4]",
    "Julia display": "julia> U\n3×3 Matrix{Rational{Int64}}:\n 1  1//2  0\n 1   1    0\n 0  -1   1//4\n",
    "R by row": "U <- matrix(c(1, 0.5, 0,\n 1L, 1, 0,\n 0, -1, 1/4), nrow = 3, byrow = TRUE)",
    "R by column": "matrix(c(1, 1, 0, 0.5, 1, -1, 0, 0, 0.25), 3, 3)",
    "R rbind": "> u <- rbind(c(1, .5, 0), c(1, 1, 0), c(0, -1, .25))",
    "R cbind": "cbind(c(1, 1, 0), c(.5, 1, -1), c(0, 0, .25))",
    "R print": "     [,1] [,2] [,3]\n[1,]    1  0.5 0.00\n[2,]    1  1.0 0.00\n[3,]    0 -1.0 0.25\n",
    "R table": '"V1" "V2" "V3"\n"1" 1 0.5 0\n"2" 1 1 0\n"3" 0 -1 0.25\n',
    "numbered LaTeX": r"""\begin{table}[t] \caption{Utilities, for 3 agents}\label{t:1} \begin{tabular}{@{}lccc@{}}
        \toprule & \multicolumn{3}{c}{Goods} \\ \cmidrule(lr){2-4} Agent & 1 & 2 & 3 \\ \midrule
        1 & 1 & 0.5 & 0\\ 2 & 1 & 1 & 0\\ 3&0&-1&0.25\\ \bottomrule \end{tabular} \end{table}""",
}
WITH_NAMES = {
    "pandas print": str(NAMED),
    "pandas JSON by agent": NAMED.to_json(orient="index"),
    "pandas dict by agent": repr(NAMED.to_dict(orient="index")),
    "pandas split": NAMED.to_json(orient="split"),
    "pandas LaTeX": NAMED.to_latex(),
    "pandas Markdown": NAMED.to_markdown(),
    "pandas grid": NAMED.to_markdown(tablefmt="grid"),
    "pandas source": "df = pd.DataFrame({'a': [1, 1, 0], 'b': [.5, 1, -1], 'c': [0, 0, .25]}, ['Ann', 'Bo Li', 'Cy'])",
    "R": 'rbind(Ann = c(a=1, b=.5, c=0), "Bo Li" = c(a=1, b=1, c=0), Cy = c(c=.25, a=0, b=-1))',
    "long form": LONG.to_csv(index=False),
    "long form with an index": LONG.to_csv(),
    "long form without a header": LONG.to_csv(index=False, header=False),
    "long form, goods first": LONG[["variable", "value", "agent"]].to_csv(index=False),
    "long form with remarks": LONG.assign(remark="checked").to_csv(index=False),
    "long form as JSON": LONG.to_json(orient="records"),
    "styled Markdown": "# My market\n\nSome text, 1, 2.\n\n| | **a** | _b_ | `c` |\n|---|:-:|--:|---|\n"
    "| **Ann** | $1$ | $\\frac{1}{2}$ | 0 |\n| *Bo Li* | 1 | **1** | 0 |\n| Cy | 0 | $-1$ | 1/4 |\n\nThe end.\n",
}


@pytest.mark.parametrize("how", PASTED)
def test_a_pasted_matrix(write, how):
    assert read_market(write(PASTED[how], "pasted.txt")).utilities == Market(ROWS).utilities


@pytest.mark.parametrize("how", WITH_NAMES)
def test_a_pasted_table_keeps_its_names(write, how):
    assert read_market(write(WITH_NAMES[how], "pasted.txt")) == Market(ROWS, **NAMES)


LARGE = numpy.zeros((70, 70))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (str(LARGE), "dots stand for"),
        (repr(LARGE), "dots stand for"),
        (str(pandas.DataFrame(LARGE)), "dots stand for"),
        ("3×3 Matrix{Int64}:\n 1  …  0\n ⋮  ⋱  ⋮\n 0  …  1\n", "dots stand for"),
        ("{{1, 0, <<7>>}, {0, 1, <<7>>}}", "dots stand for"),
        (r"\begin{pmatrix} 1 & \cdots & 0 \\ 0 & \cdots & 1 \end{pmatrix}", "dots stand for"),
        ('     [,1]\n[1,]    1\n [ reached getOption("max.print") -- omitted 9 rows ]', "dots stand for"),
        ("     [,1] [,2]\n[1,]    1    0\n     [,3] [,4]\n[1,]    0    1\n", "wrapped"),
        ("U =\n  Columns 1 through 2\n   1   0\n  Columns 3 through 4\n   0   1\n", "wrapped"),
        ("[1 2; 3 4]'", "nothing is evaluated"),
        ("U = [1 2; 3 4] / 2", "nothing is evaluated"),
        ("U = 0.5 * [1 2; 3 4]", "nothing is evaluated"),
        ("np.array([[1, 2], [3, 4]]).T", "nothing is evaluated"),
        ("np.array([1, 2, 3, 4]).reshape(2, 2)", "nothing is evaluated"),
        ("u = np.eye(2)", "nothing is evaluated"),
        ("u = [[1, 2]] * 2", "nothing is evaluated"),
        ("u = [[1, 2], [3, 4]]\nu[0][0] = 5", "nothing is evaluated"),
        ("u = Transpose[{{1, 2}, {3, 4}}]", "nothing is evaluated"),
        ("u = t(matrix(c(1, 2, 3, 4), 2))", "nothing is evaluated"),
        ("u = [[print(1), 2], [3, 4]]", "nothing is evaluated"),
        ("np.array([[1, 0.5], [0, 1]], dtype=int)", "may change the entries"),
        ("np.array([[1, 2], [3, 4]], order='F')", "unknown key 'order'"),
        ("matrix(c(1, 0), 2, 2)", "do not fill"),
        ("[[1, 2] [3, 4]]", "columns in Julia"),
        ("[1,5 2; 3 4,5]", "both commas and spaces"),
        ("[[1, 2 -3], [1, 2]]", "both commas and spaces"),
        ("[[1,000, 2], [3,000, 4]]", "thousands"),
        ("[1 1/2//3; 0 1]", "both / and //"),
        ("[[1,, 2], [3, 4]]", "a value is missing"),
        ("U = [1 2;\n 3 4", "line 2: a ']' is missing"),
        ("U = [1 2; 3 4]\nU = [1 0; 0 1]", "repeated"),
        ("U = [1 2; 3 4]\nV = [1 0; 0 1]", "unknown key 'v'"),
        ("[[1, 2], [3, 4]]\n[[1, 0], [0, 1]]", "holds 2 values"),
        ("agent,good,utility\nAnn,a,1\nAnn,b,0\nBob,a,1\n", "no line gives 'Bob' and 'b'; add it, or give omitted=0"),
        ("agent,good,utility,demand\nAnn,a,1,2\nAnn,b,0,2\n", "takes its sizes from demands="),
        ("agent,good,utility\nAnn,a,1\nAnn,a,0\n", "come twice"),
        ('{"Ann": {"a": 1, "b": 0}, "Bob": {"a": 1}}', "'b' is missing"),
        ('{"prices": [1, 0]}', "unknown key 'prices'"),
        ("| a |\n|---|\n| 1 |\n\ntext\n\n| b |\n|---|\n| 2 |\n", "several tables"),
    ],
)
def test_what_would_need_a_guess_or_a_computation_is_refused(write, text, words):
    with pytest.raises(InputError) as error:
        read_market(write(text, "pasted.txt"))
    assert words in str(error.value)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("agent,a,b,budget\nAnn,1,0,1\nBob,0,1,1\nCy,1,1,1\n", "'budget' was read as utilities"),
        (",a,b,c\nAnn,1,0,0\nBob,0,1,0\nquota,1,1,1\n", "'quota' was read as utilities"),
        (",a,b,c\nA1,1,0,0\nA2,0,1,0\nAnzahl,1,2,1\n", "'Anzahl' was read as utilities"),
        ("userid,a,b\n101,1,0\n102,0,1\n103,1,1\n", "the agents were read from the column 'userid'"),
        ("user_id,a,b\n7,1,0\n3,0,1\n5,1,1\n", "the agents were read from the column 'user_id'"),
        ("0,1,2\n5,1,0\n1,1,7\n", "the first row was read as utilities"),
        (",a,b,demand\nAnn,1,0,1\nBob,0,1,1\nsupply,1,1,2\n", "was not read"),
        (NAMED.to_json(), "such as 'a', were read as the agents"),
        (PASTED["Matlab factor"], "common factor 1e+03"),
        ("U =\n\n    0.3333    1.0000\n         0    1.0000\n", "four decimals"),
        ("[[0.33333333 1.        ]\n [0.         0.66666667]]", "looks like 1/3, rounded"),
        ("[[1, 1//2], [0, 1]]", "Julia's fraction"),
        ("agent,good,rank\nAnn,a,1\nAnn,b,2\nBob,a,2\nBob,b,1\n", "'rank' were read as"),
    ],
)
def test_a_guess_is_stated(write, caplog, text, said):
    read_market(write(text, "market.txt"), balance=True)
    assert said in caplog.text


def test_plain_input_has_no_notes(write, caplog):
    for text in ["1,2\n3,4", "100,10,0\n100,10,0\n100,80,0", ",Attic,Barn\nAnn,1,2\nBob,2,1", "[1 0.123457; 0 0.333]"]:
        read_market(write(text, "market.txt"))
    assert caplog.text == ""


def test_pairs_that_a_long_table_leaves_out(write):
    path = write("i,j,u\n1,1,5\n1,2,3\n2,2,1\n", "long.csv")
    assert read_market(path, omitted=-1).utilities == ((5, 3), (-1, 1))


THIRDS = [[1, F(2, 3), F(1, 3)], [1, 1, F(1, 3)], [1, F(1, 3), F(2, 3)]]


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        (json.dumps([list(map(float, row)) for row in THIRDS]), THIRDS),
        ("2.999999999999999889e-01 1.000000000000000056e-01\n0 1\n", [["3/10", "1/10"], [0, 1]]),
        (f"[{0.1 + 0.2} 1; 0 1]", [["3/10", 1], [0, 1]]),
        (f'"{str(1 / 3).replace(".", ",")}";1\n0;1', [["1/3", 1], [0, 1]]),
    ],
)
def test_dumped_floats(cli, write, caplog, text, meant):
    path, prices = write(text, "dumped.txt"), ",".join("0" * len(meant))
    assert read_market(path) != Market(meant) and 'floats="nearest"' in caplog.text
    assert read_market(path, floats="nearest") == Market(meant)
    assert "--floats nearest" in cli("demand", path, "--prices", prices).err
    assert "digit for digit" not in cli("demand", path, "--prices", prices, "--floats", "nearest").err


@pytest.mark.parametrize(
    "options",
    [{"labels": 1}, {"sheet": 0}, {"encoding": b"utf-8"}, {"balance": "no"}, {"range": (0, 1)}, {"floats": True},
     {"decimal": ","}, {"demands": {1, 2}}, {"supplies": object()}, {"at": 1}, {"omitted": 0}],
)  # fmt: skip
def test_an_argument_is_used_or_refused_in_pythons_terms(write, options):
    with pytest.raises(InputError) as error:
        read_market(write("1,0\n0,1", "a.csv"), **options)
    assert next(iter(options)) in str(error.value) and "--" not in str(error.value)


@pytest.mark.parametrize(
    "text",
    [
        'matrix(c(1, 3, 2, 4), 2, dimnames = list(c("x", "y"), c("a", "b")))',
        'U <- data.frame(a = c(1, 3), b = c(2, 4), row.names = c("x", "y"))',
        'data.frame(a = c(1, 3), b = c(2, 4), row.names = c("x", "y"))',
        'U = Int64[1 2; 3 4]; d = [1; 1]; agents = ["x", "y"]; goods = ["a", "b"]',
    ],
)
def test_names_and_columns_of_sizes_in_source_code(write, text):
    assert read_market(write(text, "market.txt")) == Market([[1, 2], [3, 4]], agents=["x", "y"], goods=["a", "b"])


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("t(matrix(c(1, 2, 3, 4), 2))", "is a computation"),
        ("transpose([1 2; 3 4])", "is a computation"),
        ('{"market": [[1, 0], [0, 1]], "supplies": [0.5, 1.5]}', "move it in"),
    ],
)
def test_nothing_around_a_matrix_is_passed_over(write, text, said):
    with pytest.raises(InputError, match=said):
        read_market(write(text, "market.txt"))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('{"Ann": [1, 0, 2], "Bob": [0, 1, 2], "supply": [1, 1, 1]}', "the row 'supply' was read as utilities"),
        ('{"columns": ["a", "quota"], "data": [[1, 2], [0, 1]]}', "the column 'quota' was read as utilities"),
        ("agent,Oak,Elm,n\nx,1,2,1\ny,2,1,1\nz,1,1,1", "the column 'n' was read as utilities"),
        ("agent,good,rank\nx,a,1\nx,b,2\ny,a,2\ny,b,1", "a higher 'rank' was read as better"),
        (r"\begin{pmatrix} 1 & 0 \\ 0 & 1 \end{pmatrix} + J", "only the entries were read"),
        (r"U = t \begin{pmatrix} 1 & 0 \\ 0 & 1 \end{pmatrix}", "only the entries were read"),
    ],
)
def test_a_doubtful_reading_gets_a_note(write, caplog, text, said):
    read_market(write(text, "market.txt"))
    assert said in caplog.text

"""Tables that are laid out for the eye."""

import pytest
from tabulate import tabulate

from hzexact import InputError, Market, read_market

ROWS = [["Ann", 5, 0.5], ["Bo Li", 4, 2]]
MARKET = Market([row[1:] for row in ROWS], agents=["Ann", "Bo Li"], goods=["Attic", "Big Loft"])
DRAWN = {
    "polars": """shape: (2, 3)
┌───────┬───────┬──────────┐
│ Name  ┆ Attic ┆ Big Loft │
│ ---   ┆ ---   ┆ ---      │
│ str   ┆ i64   ┆ f64      │
╞═══════╪═══════╪══════════╡
│ Ann   ┆ 5     ┆ 0.5      │
│ Bo Li ┆ 4     ┆ 2.0      │
└───────┴───────┴──────────┘""",
    "polars in ASCII": """shape: (2, 3)
+--------------------------+
| Name    Attic   Big Loft |
| ---     ---     ---      |
| str     i64     f64      |
+==========================+
| Ann     5       0.5      |
| Bo Li   4       2.0      |
+--------------------------+""",
    "DuckDB": """
┌─────────┬───────┬───────────────┐
│  Name   │ Attic │   Big Loft    │
│ varchar │ int32 │ decimal(11,1) │
├─────────┼───────┼───────────────┤
│ Ann     │     5 │           0.5 │
│ Bo Li   │     4 │           2.0 │
├─────────┴───────┴───────────────┤
│ 2 rows                3 columns │
└─────────────────────────────────┘""",
    "rich, in a narrow window": """        Rooms
┏━━━━━━━┳━━━━━━━┳━━━━━━┓
┃       ┃       ┃ Big  ┃
┃ Name  ┃ Attic ┃ Loft ┃
┡━━━━━━━╇━━━━━━━╇━━━━━━┩
│ Ann   │ 5     │ 0.5  │
│ Bo Li │ 4     │ 2.0  │
└───────┴───────┴──────┘""",
    "rich, without a frame": """           Rooms

  Name    Attic   Big Loft
 ──────────────────────────
  Ann     5       0.5
  Bo Li   4       2.0""",
    "tibble": """# A tibble: 2 × 3
  Name  Attic Big Loft
  <chr> <dbl>    <dbl>
1 Ann       5      0.5
2 Bo Li     4      2""",
    "Julia": """2×3 DataFrame
 Row │ Name    Attic  Big Loft
     │ String  Int64  Float64
─────┼─────────────────────────
   1 │ Ann         5       0.5
   2 │ Bo Li       4       2.0""",
    "psql": " Name  | Attic | Big Loft\n-------+-------+---\n Ann   |     5 | 0.5\n Bo Li |     4 | 2\n(2 rows)\n",
    "pandas": "       Attic  Big Loft\nAnn        5       0.5\nBo Li      4       2.0\n\n[2 rows x 2 columns]",
}
STYLES = "plain simple grid rounded_grid heavy_outline double_grid fancy_outline orgtbl jira presto pretty rst"


@pytest.mark.parametrize("how", DRAWN)
def test_a_table_as_a_program_prints_it(write, how):
    assert read_market(write(DRAWN[how], "printed.txt")) == MARKET


@pytest.mark.parametrize("style", [*STYLES.split(), "latex_longtable"])
@pytest.mark.parametrize("index", [False, True])
def test_the_styles_of_tabulate(write, style, index):
    assert read_market(write(tabulate(ROWS, ["Name", *MARKET.goods], style, showindex=index), "t.txt")) == MARKET


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (DRAWN["polars"].replace("│ Bo", "│ …     ┆ …     ┆ …        │\n│ Bo"), "dots stand for"),
        (DRAWN["DuckDB"].replace("│ Bo", "│  ·      │     · │            ·  │\n│ Bo"), "dots stand for"),
        (DRAWN["DuckDB"].replace("3 columns", "9 columns (3 shown)"), "dots stand for"),
        (DRAWN["tibble"] + "\n# ℹ 5 more rows", "dots stand for"),
        (DRAWN["tibble"] + "\n# ℹ 1 more variable: Den <dbl>", "dots stand for"),
        (DRAWN["polars"].replace("2.0 ", "null"), "line 8, column 3"),
        (DRAWN["DuckDB"] * 2, "several tables"),
        ("Ann 5, 2, 0\nBo 4, 3, 0", "put a colon"),
        ("Ann - 5, 2, 0\nBo - 4, 3, 0", "put a colon"),
        ("Ann: 5, 2, 0\nBo 4, 3, 0", "put a colon"),
        ("Ann: 5, 2, 0\nBo: oops, 3, 0", "line 2, column 2"),
    ],
)
def test_what_is_cut_short_or_unclear_is_refused(write, text, words):
    with pytest.raises(InputError, match=words):
        read_market(write(text, "printed.txt"), balance=True)


@pytest.mark.parametrize("names", [("Ann", "Bo"), ("Agent 1", "Agent 2"), ("1", "2")])
@pytest.mark.parametrize(
    "line",
    ["{}: {}, {}, {}", "{}:{},{},{}", "{}: {} {} {}", "{}:\t{}\t{}\t{}", "- {}: [{}, {}, {}]", "{} = {}, {}, {}",
     "{} -> {}; {}; {}", "{}\t{}, {}, {}"],
)  # fmt: skip
def test_a_name_and_then_a_list(write, line, names):
    text = f"{line.format(names[0], 5, 2, 0)}\n{line.format(names[1], 4, 3, 0)}\n"
    market = read_market(write(text, "typed.txt"), demands=3, supplies=2)
    assert (market.agents, market.utilities) == (names, ((5, 2, 0), (4, 3, 0)))


@pytest.mark.parametrize("top", ["Attic, Big Loft", "Name: Attic, Big Loft", "Rooms\n\nName, Attic, Big Loft"])
def test_lists_under_a_header(write, top):
    assert read_market(write(f"{top}\nAnn: 5, 0.5\nBo Li: 4, 2\nsupply: 1, 1", "typed.txt")) == MARKET


@pytest.mark.parametrize("names", [("Mon 9:30", "Tue 9:30"), ("Team: 1", "Team: 2"), ("Room 101", "Lab 3")])
def test_names_that_end_in_a_number(write, names):
    assert read_market(write(f"{names[0]},5,2\n{names[1]},4,3\n", "a.csv")) == Market([[5, 2], [4, 3]], agents=names)

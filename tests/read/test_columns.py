"""Columns that hold no utilities are left out with a note, and those that may hold some are refused by name."""

import datetime
import random
from collections import Counter
from fractions import Fraction as F

import openpyxl
import pandas
import pytest

from hzexact import InputError, Market, read_market
from hzexact._read.candidate import read_candidate
from hzexact._read.keys import MarketFile

from . import exports

ROWS, AGENTS, GOODS = [[5, 2], [4, 3]], ["Ann", "Bo"], ["Attic", "Loft"]
ROOMS = Market(ROWS, agents=AGENTS, goods=GOODS)
FRAME = pandas.DataFrame({"Name": AGENTS, "Student ID": [20417, 20533], "Attic": [5, 4], "Loft": [2, 3]})
QUALTRICS = (
    "StartDate,Status,IPAddress,Progress,Duration (in seconds),Finished,ResponseId,LocationLatitude,Q1,Q2_1,Q2_2"
    " / Start Date,Response Type,IP Address,Progress,Duration (in seconds),Finished,Response ID,Location Latitude,"
    "Your name,Rate the rooms. - Attic,Rate the rooms. - Loft / {}"
    "2026-03-02 09:14:05,0,192.0.2.1,100,41,1,R_1a,41.3,Ann,5,2 / 2026-03-02 09:20:11,0,,100,7,1,R_2b,41.3,Bo,4,3"
)
IMPORT_IDS = ",".join(['"{""ImportId"":""QID1""}"'] * 11) + " / "


@pytest.fixture
def read(write):
    """Reads a table in which " / " parts the lines."""
    return lambda text, **options: read_market(write(text.replace(" / ", "\n"), "table.txt"), **options)


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("Name,Student ID,Attic,Loft / Ann,20417,5,2 / Bo,20533,4,3", "'Student ID'"),
        ("Name,Attic,studentId,Loft / Ann,5,7,2 / Bo,4,3,3", "'studentId'"),
        ("Name,Student ID,Attic,Loft / Ann,20417.0,5,2 / Bo,,4,3", "'Student ID'"),
        ("ID,Name,Attic,Loft / 1,Ann,5,2 / 2,Bo,4,3", "'ID'"),
        ("No.,Name,Attic,Loft / 7,Ann,5,2 / 3,Bo,4,3", "'No.'"),
        (",Name,Attic,Loft / 0,Ann,5,2 / 1,Bo,4,3", "column 1"),
        (",Unnamed: 0,Name,Attic,Loft / 0,0,Ann,5,2 / 1,1,Bo,4,3", "'Unnamed: 0'"),
        ('"","Name","Attic","Loft" / "1","Ann",5,2 / "2","Bo",4,3', "column 1"),
        ("X,Name,Attic,Loft / 1,Ann,5,2 / 2,Bo,4,3", "'X'"),
        ("...1,Name,Attic,Loft / 1,Ann,5,2 / 2,Bo,4,3", "'...1'"),
        ("Name,Attic,Loft,Notes / Ann,5,2,quiet please / Bo,4,3,", "'Notes'"),
        ("Name,Attic,Loft,Notes / Ann,5,2 / Bo,4,3,late", "'Notes'"),
        ("Timestamp,Name,Attic,Loft / 3/2/2026 9:14:05,Ann,5,2 / 3/2/2026 9:15:05,Bo,4,3", "'Timestamp'"),
        ("Timestamp,Name,Attic,Loft / 1772442845,Ann,5,2 / 1772442905,Bo,4,3", "'Timestamp'"),
        ("Name,Date,Attic,Loft / Ann,46083.41,5,2 / Bo,46083.52,4,3", "'Date'"),
        ("Name,Attic,Loft,Joined / Ann,5,2,2026-03-02 / Bo,4,3,2026-03-03", "'Joined'"),
        ("Name,Zip,Attic,Loft / Ann,02139,5,2 / Bo,10027,4,3", "'Zip'"),
        ("Name,Handy,Attic,Loft / Ann,555-555-0101,5,2 / Bo,555-555-0102,4,3", "'Handy'"),
        (QUALTRICS.format(IMPORT_IDS), "'Duration (in seconds)', 'Finished'"),
        (QUALTRICS.format(""), "'Response Type'"),
        (
            "Respondent ID,Collector ID,First Name,Your name,Rate the rooms,,Comments"
            " / ,,,Open-Ended Response,Attic,Loft,Open-Ended Response / 1181234,41,,Ann,5,2, / 1181235,41,,Bo,4,3,hi",
            "'Collector ID'",
        ),
        (
            "ID,Start time,Email,Name,Total points,Which room?.Attic,Which room?.Loft"
            " / 1,3/2/26 9:14:05,anonymous,Ann,,5,2 / 2,3/2/26 9:14:05,anonymous,Bo,,4,3",
            "'Total points'",
        ),
        (FRAME.to_string(), "'Student ID'"),
        (FRAME.set_axis([7, 3]).to_csv(), "'Student ID'"),
        (FRAME.set_index(["Name", "Student ID"]).to_latex(), "'Student ID'"),
        (FRAME.set_index("Name").to_string(), "'Student ID'"),
        (FRAME.to_json(orient="split"), "'Student ID'"),
        (FRAME.set_index("Name").to_json(orient="index"), "'Student ID'"),
        (f"pd.DataFrame({FRAME.to_dict('list')})", "'Student ID'"),
        ('data.frame(id = c(1, 2), name = c("Ann", "Bo"), Attic = c(5, 4), Loft = c(2, 3))', "'id'"),
        (
            "Timestamp,Student ID,Name,Room,Score / 9:14,20417,Ann,Attic,5 / 9:14,20417,Ann,Loft,2"
            " / 9:15,20533,Bo,Attic,4 / 9:15,20533,Bo,Loft,3",
            "'Timestamp', 'Student ID'",
        ),
        (
            "ID,Who,What,Liking,Email / 1,Ann,Attic,5,a@x / 2,Ann,Loft,2,a@x / 3,Bo,Attic,4,b@x / 4,Bo,Loft,3,b@x",
            "'ID', 'Email'",
        ),
    ],
)
def test_what_a_program_adds_is_left_out_by_name(read, caplog, text, named):
    assert read(text) == ROOMS
    assert named in caplog.text


def test_the_survey_of_the_introduction(cli):
    ran = cli("solve", "examples/survey.csv", "--json")
    assert sorted(component["prices"] for component in ran.json["components"]) == [
        ["2", "1", "0"],
        ["30/11", "3/11", "0"],
    ]
    assert ran.json["market"]["goods"] == ["Attic", "Balcony", "Cellar"] and "'Student ID'" in ran.err


@pytest.mark.parametrize(
    ("text", "agents"),
    [
        ("First Name,Last Name,Attic,Loft / Bo,Li,5,2 / Bo,Wu,4,3", ("Bo Li", "Bo Wu")),
        ("Major,Attic,Loft,Tenant / Law,5,2,Ann / Arts,4,3,Bo", ("Ann", "Bo")),
        ("Attic,Student ID,Loft / 5,20417,2 / 4,20533,3", ("20417", "20533")),
        ("Timestamp,Email,Attic,Loft / 9:14,a@x.org,5,2 / 9:15,b@x.org,4,3", ("a@x.org", "b@x.org")),
        ("Unnamed: 0,Attic,Loft / Ann,5,2 / Bo,4,3", ("Ann", "Bo")),
        ("Unnamed: 0,Attic,Loft / 0,5,2 / 1,4,3", ("A1", "A2")),
        ("Year,Attic,Loft / first,5,2 / second,4,3", ("first", "second")),
    ],
)
def test_the_best_names_are_taken(read, text, agents):
    assert read(text) == Market(ROWS, agents=agents, goods=GOODS)


@pytest.mark.parametrize("supply", [",supply,1,2,,", "supply,,1,2,,", "3,supply,1,2,,"])
def test_sizes_beside_other_columns(read, supply):
    text = f"ID,Name,Attic,Loft,demand,Notes / 1,Ann,5,2,2, / 2,Bo,4,3,1,late / {supply}"
    assert read(text) == Market(ROWS, [2, 1], [1, 2], AGENTS, GOODS)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        *((heading, ["1", "3", "2"]) for heading in ["Year", "Age", "GPA", "Total", "How old are you?", "ID"]),
        ("Kennung", ["20417", "9533", "120981"]),
        ("Jahrgang", ["2027", "2027", "2028"]),
        ("K", ["20417", "20533", "20981"]),
        ("Zimmer", ["101", "102", "103"]),
        ("Zeitpunkt", ["46083.41", "46083.52", "46084.1"]),
        ("Lfd", ["1", "2", "3"]),
        ("How many siblings have you?", ["0", "2", "2"]),
        ("Den", ["", "", ""]),
        ("Den", ["2026-01-02", "2026-01-03", "2026-02-03"]),
    ],
)
def test_a_column_that_may_be_either_is_refused_until_it_is_chosen(read, heading, cells):
    text = f"Name,a,{heading},b,c / Ann,5,{cells[0]},2,0 / Bo,4,{cells[1]},3,0 / Cy,1,{cells[2]},1,1"
    with pytest.raises(InputError, match="columns=") as error:
        read(text, balance=True)
    assert repr(heading) in str(error.value)
    assert read(text, columns="a,b,c").utilities == ((5, 2, 0), (4, 3, 0), (1, 1, 1))


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("Name,,Attic,Loft / Ann,1,5,2 / Bo,2,4,3", "column 2"),
        ("Ann,20417,5,2 / Bo,20533,4,3", "column 2"),
        ("Jahr,Name,Attic,Loft / 2,Ann,5,2 / 1,Bo,4,3", "'Jahr'"),
        ("Name,Lfd,Room A,Room B / Ann,1,5,2 / Bo,2,4,3 / Cy,3,0,0", "'Lfd'"),
        ("Name,Pets,Like it? [a],Like it? [b] / Ann,1,5,2 / Bo,0,4,3", "'Pets'"),
        ("Name,Like it? [a],Like it? [b],Near? [a],Near? [b] / Ann,5,2,1,0 / Bo,4,3,0,1", "'a', 'b', 'a', 'b'"),
        ("Name,Attic,Loft,Den / Ann,5,2,t / Bo,4,3,1-t", "'Den'"),
        ("Name,Attic,Loft,Den / Ann,5,2,2-Jan / Bo,4,3,3-Jan", "'Den'"),
        ("Name,Attic,Loft,Den / Ann,5,2,5 stars / Bo,4,3,3 stars", "'Den'"),
        ("Name,Room 1,Room 2,Room 3 / Ann,5,2,high / Bo,4,3,low", "'Room 3'"),
        ("Name,Attic,Loft,Den / Ann,5,2,high / Bo,4,3,low / supply,1,1,1", "'Den'"),
        ("Name,Attic,Phone / Ann,5,l", "'Phone'"),
        ("Name,Attic,Loft / Ann,5,O.5", "'Loft'"),
        ("Name,Attic,Loft,Notes / Ann,0,5,2 / Bo,4,3,late", "'Notes'"),
    ],
)
def test_no_good_is_lost_or_made_up(read, text, named):
    with pytest.raises(InputError, match="columns=") as error:
        read(text, balance=True)
    assert named in str(error.value)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Timestamp,Attic,Loft / 9:14,5,2 / 9:15,4,3 / Total,9,5", "the row 'Total'"),
        ("Timestamp,Name,Attic,Loft / 9:14,Ann,5,2 / 9:15,Bo,4,3 / Average,,4.5,2.5", "the row 'Average'"),
        ("Name,Email,Attic,Loft / Ann,a@x.org,5,2 / Ann,b@x.org,4,3", "'Ann' is used 2 times"),
        ("Timestamp,Notes / 9:14,late / 9:15,", "no utilities"),
        ("1,t / 0,1-t", "if t is a parameter"),
        ("a,b,c / 1,t,0 / 0,2t,1", "if t is a parameter"),
        ('"Ann: 5","2" / "Bo: 4","3"', "a name and a number"),
    ],
)
def test_no_agent_is_made_up(read, text, words):
    with pytest.raises(InputError, match=words):
        read(text, balance=True)


@pytest.mark.parametrize(
    ("columns", "market"),
    [
        ("Attic,Loft", ROOMS),
        ("name, attic, loft", ROOMS),
        ("Attic..Loft", ROOMS),
        ([3, "Loft"], ROOMS),
        ('"Loft",3', Market([[2, 5], [3, 4]], agents=AGENTS, goods=GOODS[::-1])),
        ("Year,Attic", Market([[1, 5], [2, 4]], agents=AGENTS, goods=["Year", "Attic"])),
        ("ID,Attic,Loft", Market(ROWS, agents=["204", "205"], goods=GOODS)),
        ("Attic,ID", Market([[5, 204], [4, 205]], agents=AGENTS, goods=["Attic", "ID"])),
    ],
)
def test_chosen_columns(read, columns, market):
    assert read("Name,Year,Attic,Loft,ID / Ann,1,5,2,204 / Bo,2,4,3,205", columns=columns) == market


def test_chosen_columns_with_other_layouts(read):
    assert read("7,5,2 / 8,4,3", columns="2,3") == Market(ROWS)
    assert read("| a | b | c | / |---|---|---| / | 5 | 2 | 7 | / | 4 | 3 | 8 |", columns="1,2").goods == ("a", "b")
    assert read("Name,Year,101,102 / Ann,1,5,2 / Bo,2,4,3", columns="101,102").goods == ("101", "102")
    assert read("Name,ID,101,102 / Ann,2041,5,2 / Bo,2042,4,3", labels="both").goods == ("101", "102")
    assert read("Name,a,b,count / Ann,5,2,2", columns="a,b").demands == (2,)
    long = "Who,What,Liking,Year / Ann,Attic,5,1 / Ann,Loft,2,1 / Bo,Attic,4,2 / Bo,Loft,3,2"
    assert read(long, columns="Liking") == read(long, columns="Who,What,Liking") == ROOMS
    assert read("ID,Name,Sex,a / 1,A,F,t / 2,B,M,1-t", at="1/3", supplies=2).utilities == ((F(1, 3),), (F(2, 3),))


@pytest.mark.parametrize(
    ("columns", "words"),
    [("Atic", 'did you mean "Attic"'), ("9", "no column '9'"), ("", "at least one"), ("Attic,2", "given twice"),
     ([1.5], "give a heading"), ("Loft", "give a number")],
)  # fmt: skip
def test_a_bad_choice(read, columns, words):
    with pytest.raises(InputError, match=words):
        read("Name,Attic,Loft,Loft / Ann,5,2,0 / Bo,4,3,0", columns=columns)


def test_the_option_on_the_command_line(cli, write):
    path = write("Name,Age,Attic,Big Loft\nAnn,19,5,2\nBo,21,4,3\n", "ages.csv")
    ran = cli("solve", path)
    assert ran.code == 2 and "'Age'" in ran.err and '--columns "Attic,Big Loft"' in ran.err
    assert cli("solve", path, "--columns", "Attic,Big Loft").code == 0
    assert "--columns is for" in cli("solve", "disconnected", "--columns", "G1").err


@pytest.mark.parametrize(
    "goods",
    ["Idaho,Room 101", "Time Series,Madrid", "Elm Street,Date Night", "Math - Algebra,Math - Logic",
     "Room [A],Room [B]", "Level 0,Level 1", "2026-03-02,2026-03-03", "Attic,3/2/2026", "2-Mar,3-Mar", "9-10,10-11"],
)  # fmt: skip
def test_goods_keep_their_names_without_a_note(read, caplog, goods):
    assert read(f"Name,{goods} / Ann,5,2 / Bo,4,3") == Market(ROWS, agents=AGENTS, goods=goods.split(","))
    assert caplog.text == ""


def test_dates_as_the_goods_of_a_workbook_and_of_a_candidate(write, tmp_path):
    book, days = openpyxl.Workbook(), ["2026-03-02", "2026-03-03"]
    for row in [["Nurse", *map(datetime.date.fromisoformat, days)], ["Ann", 5, 2], ["Bo", 4, 3]]:
        book.active.append(row)
    book.save(tmp_path / "days.xlsx")
    market = read_market(tmp_path / "days.xlsx")
    assert market == Market(ROWS, agents=AGENTS, goods=days)
    assert read_candidate(write("2026-03-03,2026-03-02\n0,2", "p.csv"), MarketFile(market)).prices == [2, 0]


@pytest.mark.parametrize(
    "text",
    [
        "Student ID,Name,Loft,Attic,Notes / ,price,0,2, / 20533,Bo,1,0,late / 20417,Ann,0,1,",
        ",Name,Attic,Loft / 0,Ann,1,0 / 1,Bo,0,1 / 2,price,2,0",
        "Email,Attic,Loft,Tenant / a@x,1,0,Ann / b@x,0,1,Bo / ,2,0,price",
        "Who,Rooms, / NAME,LOFT,ATTIC / price,0,2 / BO,1,0 / ann,0,1",
        "price: 2, 0 / Ann: 1, 0 / Bo: 0, 1",
    ],
)
def test_a_candidate_with_other_columns(write, text):
    found = read_candidate(write(text.replace(" / ", "\n"), "c.csv"), MarketFile(ROOMS))
    assert (found.prices, found.allocation) == ([2, 0], [[1, 0], [0, 1]])


@pytest.mark.parametrize(
    "text",
    [
        "good,price,winner / Attic,2,Bo / Loft,0,Ann",
        "good,price,Student / Attic,2,Bo / Loft,0,Ann",
        "good,price,holder / Attic,2,A2 / Loft,0,A1",
        "good,ID,price / Attic,2,2 / Loft,1,0",
        "Name,Attic,Loft,Year / Ann,1,0,2 / Bo,0,1,1",
    ],
)
def test_no_column_that_could_be_a_part_of_a_claim_is_left_out(cli, write, text):
    assert cli("verify", write(ROOMS.to_json()), write(text.replace(" / ", "\n"), "c.csv")).code == 2


@pytest.mark.parametrize(
    ("heading", "cells"),
    [("Student ID", [7, 3]), ("Unnamed: 0", [0, 1]), ("Kennung", [20417, 20533]), ("Name", AGENTS)],
)
def test_a_data_frame_in_python(heading, cells):
    frame = FRAME[GOODS].assign(**{heading: cells})
    with pytest.raises(InputError, match=f"{heading!r} may hold no utilities"):
        Market(frame, supplies=["2/3"] * 3)
    if heading != "Name":
        assert Market(frame, supplies=["2/3"] * 3, goods=frame.columns).goods == (*GOODS, heading)


def test_a_data_frames_good_may_have_a_doubtful_name(caplog):
    assert Market(pandas.DataFrame({"Class": [5, 4], "Lab": [2, 3]})).goods == ("Class", "Lab")
    assert "'Class' was read as utilities" in caplog.text


def test_ids_under_an_unknown_heading_are_never_read_in_silence(read):
    with pytest.raises(InputError, match="'Legajo' may or may not"):
        read("Name,Attic,Loft,Legajo / Ann,50,20,1417 / Bo,40,30,2533 / Cy,100,50,1981")
    with pytest.raises(InputError, match="'Emp No' may or may not"):
        read("Name,Attic,Loft,Emp No / Ann,5,2,17 / Bo,4,3,33 / Cy,1,5,81")


def test_a_stored_market_keeps_any_goods(write):
    market = Market([[1, 20417], [2, 20533]], goods=["Year", "Student ID"])
    for text in (market.to_json(), str(market), market.to_latex()):
        assert read_market(write(text, "stored.txt")) == market


def test_generated_exports_give_the_clean_market_or_name_a_doubtful_column(write, caplog):
    rng, outcomes = random.Random(0), Counter()
    doubtful = {heading for headings, _ in exports.DOUBTFUL for heading in headings}
    for _ in range(2000):
        export = exports.with_extras(rng)
        caplog.clear()
        try:
            market = read_market(write(export.content, "export.txt"))
        except InputError as error:
            assert any(repr(heading) in str(error) for heading in doubtful.intersection(export.added)), export
            assert "columns=" in str(error)
            outcomes["refused"] += 1
        else:
            assert market == export.market, export
            assert all(word in caplog.text for heading in export.added for word in heading.split()), export
            outcomes["read"] += 1
    assert outcomes["refused"] < outcomes["read"] / 15


def test_generated_clean_tables_are_read_and_a_typo_in_one_is_refused(write):
    rng = random.Random(0)
    for _ in range(150):
        export = exports.clean(rng)
        assert read_market(write(export.content, "clean.txt")) == export.market, export
        row = rng.choice(export.rows[1:])
        row[rng.randrange(1, len(row))] = rng.choice(["x", "1O", "five", "?", "n/a", "2026-01-02", "a@x.org"])
        with pytest.raises(InputError):
            read_market(write(export.content, "typo.txt"), balance=True)

"""PrefLib files, scoring rules, supplies and balancing."""

from fractions import Fraction as F

import pytest

from hzexact import InputError, Market, read_market, solve, verify
from hzexact._read.balancing import balance
from hzexact._read.rankings import score

TOI = """# DATA TYPE: toi
# NUMBER ALTERNATIVES: 4
# NUMBER VOTERS: 4
# ALTERNATIVE NAME 1: Room 0: east
# ALTERNATIVE NAME 2: Café
# ALTERNATIVE NAME 3: Hall
# ALTERNATIVE NAME 4: Hall
3: 2, {4,1}
1: 3,1,2,4
"""
CAT = """# DATA TYPE: cat
# NUMBER ALTERNATIVES: 3
# NUMBER CATEGORIES: 3
# CATEGORY NAME 1: Yes
# CATEGORY NAME 2: Maybe
# CATEGORY NAME 3: No
2: {},3,{2,1}
1: 1,{},2
"""


def test_rankings_with_ties_and_omissions(write):
    goods = ["Room 0: east", "Café", "Hall (3)", "Hall (4)"]
    assert read_market(write(TOI, "no extension")) == Market([[1, 3, 0, 1], [2, 1, 3, 0]], [3, 1], goods=goods)


@pytest.mark.parametrize(
    ("options", "first"),
    [
        ({"scoring": "Harmonic"}, (F(1, 2), 1, 0, F(1, 2))),
        ({"scoring": "5,3,1", "omitted": "-10"}, (3, 5, -10, 3)),
        ({"scoring": [1]}, (0, 1, 0, 0)),
    ],
)
def test_scoring_rules(write, options, first):
    assert read_market(write(TOI, "a.toi"), **options).utilities[0] == first


def test_omitting_is_the_same_as_tying_last(write):
    complete = TOI.replace("toi", "toc").replace("{4,1}", "{4,1},3")
    assert read_market(write(complete, "a.toc")) == read_market(write(TOI, "a.toi"))


def test_an_empty_category_keeps_its_score(write):
    assert read_market(write(CAT, "bids.CAT")).utilities == ((0, 0, 1), (2, 0, 0))


def test_the_rule_and_the_omissions_are_stated(cli, write):
    said = cli("demand", write(CAT, "bids.cat"), "--prices", "0,0,0", "--omitted", "-1").err
    assert "scoring 2,1,0" in said and "Yes, Maybe, No" in said
    assert "omits has utility -1" in said and "supply of 1" in said


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (TOI.removesuffix("1: 3,1,2,4\n"), "is the file whole"),
        (TOI.replace("3,1,2,4", "3,1,0"), "line 9: there is no alternative 0"),
        (TOI.replace("3,1,2,4", "3,{1,3}"), "listed 2 times"),
        (TOI.replace("{4,1}", "{4,1"), "line 8"),
        (TOI.replace("toi", "toc"), "ranks 3 of 4"),
        (TOI.replace("toi", "wmd"), "DATA TYPE"),
        ("3\n1,Oak\n2,Elm\n3,Ash\n3,3,2\n2,1,2,3\n1,2,3,1\n", "PrefLib's old format"),
        (TOI + "# NUMBER ALTERNATIVES: 5\n", "given twice"),
        ("1: 1,2\n", "NUMBER ALTERNATIVES"),
        (CAT.replace("1,{},2", "1,2"), "2 categories, not 3"),
    ],
)
def test_a_bad_preflib_file(write, text, words):
    with pytest.raises(InputError, match=words):
        read_market(write(text, "a.toi"))


def test_scoring_in_python():
    assert score([["b", "a"], [{"a", "c"}, "b"]], ["a", "b", "c"]) == ((1, 2, 0), (1, 0, 1))
    for rankings, scoring, words in [
        ([["d"]], "borda", "not one of"),
        ([["a"]], [1, 2], "best down"),
        ([], "x", "rule"),
        ([{"a", "b"}], "borda", "no order"),
        ([{"a": 2, "b": 1}], "borda", "without labels or ranks"),
        ([[["a", ["b"]]]], "borda", "not one of"),
        (5, "borda", "expected a list"),
    ]:
        with pytest.raises(InputError, match=words):
            score(rankings, ["a", "b"], scoring)


def test_rankings_by_name():
    assert score({"1": ["2", "1"], "2": ["1", "2"]}, ["1", "2"], "borda") == ((0, 1), (1, 0))
    assert score(["ba"], "ab") == score([[(2, 2), (1, 1)]], [(1, 1), (2, 2)]) == ((0, 1),)
    for goods, ranking in [({"a", "b"}, ["a"]), (["1", "2", "12"], "12")]:
        with pytest.raises(InputError):
            score([ranking], goods)


def test_a_file_that_counts_from_0_with_the_worst_category_first(write, caplog):
    names = {"CATEGORY": ["No", "Maybe", "Yes"], "ALTERNATIVE": ["Oak", "Elm", "Ash"]}
    header = "".join(f"# {what} NAME {k}: {name}\n" for what in names for k, name in enumerate(names[what]))
    text = f"# NUMBER ALTERNATIVES: 3\n# NUMBER CATEGORIES: 3\n{header}2: 1, {{}}, 2\n1: {{}}, 0, 1\n"
    read_market(write(text, "bids.cat"))
    assert "No scores 2, Maybe scores 1, Yes scores 0" in caplog.text
    meant = Market([[0, 0, 2], [1, 2, 0]], [2, 1], goods=names["ALTERNATIVE"])
    assert read_market(write(text, "bids.cat"), scoring="0,1,2") == meant
    from_1 = text.replace("1, {}, 2", "2, {}, 3").replace("0, 1\n", "1, 2\n")
    assert read_market(write(from_1, "bids.cat"), scoring="0,1,2") == meant


def test_sizes_can_be_set(write):
    path = write(TOI, "a.toi")
    assert read_market(path, supplies="1/2,1/2,1,2").supplies == (F(1, 2), F(1, 2), 1, 2)
    assert read_market(path, supplies=2, demands="4").demands == (4, 4)
    assert read_market("indifferent", supplies=["1/2", "3/2"]).supplies == (F(1, 2), F(3, 2))


def test_a_shortage_is_filled_with_nothing():
    market = balance([[2, 1]], demands=[5], goods=["nothing", "b"])
    assert market == Market([[2, 1, 0]], [5], [1, 1, 3], goods=["nothing", "b", "nothing 2"])


def test_spare_goods_stay_unsold_at_price_zero():
    market = balance([[2, 1, 0]])
    assert market == Market([[2, 1, 0], [0, 0, 0]], [1, 2], agents=["A1", "unsold"], unsold=True)
    # She takes G1 for any price up to 1; were "unsold" an ordinary agent, G2 and G3 could have prices too.
    assert [list(solve(market).price_range(good)) for good in market.goods] == [[0, 1], [0, 0], [0, 0]]
    assert not verify(market, [0, 1, 0]) and verify(Market(market.utilities, market.demands), [0, 1, 0])
    held = [[1, 0, 0], [0, 1, 1]]
    assert verify(market, [1, 0, 0], held, cheapest=True)
    assert not verify(market, [1, "1/2", 0], held, cheapest=True)


def test_balance_is_asked_for_and_stated(cli, write):
    path = write("1,0\n0,0\n1,1\n", "short.csv")
    refused = cli("demand", path, "--prices", "0,0")
    assert refused.code == 2 and "--balance" in refused.err
    done = cli("demand", path, "--prices", "0,0,0", "--balance")
    assert done.code == 0 and "short by 1" in done.err and "nothing" in done.out
    assert read_market("disconnected", supplies=2, balance=True).unsold
    assert read_market("disconnected", balance=True) == read_market("disconnected")


@pytest.mark.parametrize("header", ["# NUMBER CATEGORIES: 1\n# CATEGORY NAME 1: Approved\n", ""])
def test_the_goods_of_a_sole_category_beat_the_omitted_ones(write, header):
    path = write(f"# NUMBER ALTERNATIVES: 3\n{header}2: {{1,3}}\n1: 2\n", "ballots.cat")
    assert read_market(path).utilities == ((1, 0, 1), (0, 1, 0))

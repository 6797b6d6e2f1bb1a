"""Pictures: what is drawn lies where the verifier says, and names stay text."""

import io
import math
from dataclasses import replace
from fractions import Fraction as F
from itertools import pairwise, product

import pytest
from matplotlib.figure import Figure
from matplotlib.path import Path

from hzexact import InputError, Market, ParametricMarket, catalog, plot, solve, verify


@pytest.fixture
def ax():
    return Figure().add_subplot()


def seen(p1, p2, p3):
    return (p3 - p1) * math.sqrt(3) / 2, p2 - (p1 + p3) / 2


def drawn(ax):
    return {line.get_label(): line.get_xydata().ravel().tolist() for line in ax.lines if line.get_label()[0] != "_"}


def test_the_three_equilibria_of_appendix_b(ax):
    assert drawn(plot.prices(solve(catalog.load("disconnected")), ax=ax)) == {
        "(0, 2, 0)": pytest.approx(seen(0, 2, 0)),
        "(0, 8/5, 4/5)": pytest.approx(seen(0, 1.6, 0.8)),
        "(4/5, 8/5, 0)": pytest.approx(seen(0.8, 1.6, 0)),
    }


def test_a_curved_region_is_filled_where_the_equilibria_are(ax):
    market = Market([[2, 0, 1], [2, 2, 2]], [2, 5], [3, 2, 2])
    solution = solve(market)
    assert any(piece.vertices is None for piece in solution.components[0].pieces)
    shapes = [Path(patch.get_xy()) for patch in plot.prices(solution, ax=ax).patches]
    for free, a, b in product(range(3), *[[F(k, 23) for k in (4, 17, 29, 42, 59)]] * 2):
        prices = [a, b + F(1, 50)]
        prices.insert(free, 0)
        assert any(shape.contains_point(seen(*prices)) for shape in shapes) == bool(verify(market, prices)), prices


def test_other_numbers_of_goods_show_ranges(ax):
    (bars,) = plot.prices(solve(catalog.load("braverman")), ax=ax).collections
    assert [[y for _, y in bar] for bar in bars.get_segments()] == [[1.1, 1.25], [0.75, 0.9], [2, 2], [0, 0]]


def test_an_agent_with_her_budget_and_bundle(ax):
    lines = drawn(plot.agent(catalog.load("disconnected"), [0, "8/5", "4/5"], "A1", ax=ax))
    assert lines["optimal: 3/8 of G1 + 5/8 of G2"] == [1, 13 / 16]
    assert lines["best bundle at each cost"] == [0, 0.5, 1.6, 1] and lines["budget"][0] == 1


def test_an_allocation_is_drawn_for_one_agent(ax):
    plot.allocation(catalog.load("disconnected"), [["3/4", "5/4", 0], ["1/4", "3/4", 1]], ax=ax)
    assert [text.get_text() for text in ax.texts] == ["3/8", "5/8", "1/8", "3/8", "1/2"]


@pytest.mark.parametrize("size", [2, 3])
def test_names_are_not_read_as_mathematics(size):
    names = [r"$\nonsense{$", "_b", "a\nb"][:size]
    same = [[int(i == j) for j in range(size)] for i in range(size)]
    market, figure = Market(same, agents=names, goods=names), Figure()
    first, second, third = figure.subplots(3)
    plot.prices(solve(market), ax=first)
    plot.agent(market, [0] * size, names[0], ax=second)
    plot.allocation(market, same, ax=third)
    figure.savefig(picture := io.StringIO(), format="svg")
    assert picture.getvalue().count(names[0]) >= 5


def test_the_command(cli, write, tmp_path):
    candidate = write({"prices": [0, 2, 0]})
    for name, start, arguments in [
        ("a.png", b"\x89PNG", []),
        ("b.PDF", b"%PDF", [candidate]),
        ("c.svg", b"<?xml", [candidate, "--agent", "A2"]),
    ]:
        assert cli("plot", "disconnected", *arguments, "-o", tmp_path / name).code == 0
        assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("name", "arguments", "words"),
    [
        ("a.doc", [], ".png"),
        ("a.png", ["--agent", "A1"], "--prices"),
        ("a.png", ["--agent", "Zed", "--prices", "0,2,0"], "no agent 'Zed'"),
        ("a.png", ["--agent", "A1", "--prices", "0,1e400,0"], "cannot be drawn"),
    ],
)
def test_a_bad_request_leaves_no_file(cli, tmp_path, name, arguments, words):
    ran = cli("plot", "disconnected", *arguments, "-o", tmp_path / name)
    assert ran.code == 2 and words in ran.err and not list(tmp_path.iterdir())


def test_prices_against_a_parameter(ax):
    market = ParametricMarket([["t", 1, 0], [0, 1, "t"]], [2, 2], [1, 2, 1], parameter="t", range="(0, 1)")
    panels = plot.prices(solve(market), ax=ax).child_axes
    curves = [[line.get_xydata() for line in panel.lines if len(line.get_xdata()) > 2] for panel in panels]
    for k, t in enumerate(curves[0][0][:, 0]):
        found = sorted([own[k, 1] for own in component] for component in zip(*curves, strict=True))
        dear, cheap = 4 / (t + 2), 4 * t / (t + 2)
        assert found == [pytest.approx(prices) for prices in ([0, dear, cheap], [0, 2, 0], [cheap, dear, 0])]


def test_a_branch_keeps_its_colour_from_one_regime_to_the_next(ax):
    result = solve(ParametricMarket([[1, "e", 0], [1, 1, 0], [1, 0, "e"]], parameter="e", range="(0, 1)"))
    panels = plot.prices(result, ax=ax).child_axes
    by_colour = {}
    for lines in zip(*([line for line in panel.lines if len(line.get_xdata()) > 2] for panel in panels), strict=True):
        ends = [[line.get_ydata()[end] for line in lines] for end in (0, -1)]
        by_colour.setdefault(lines[0].get_color(), []).append(ends)
    assert any(len(arcs) > 1 for arcs in by_colour.values())
    for arcs in by_colour.values():
        assert all(left[1] == pytest.approx(right[0], abs=1e-4) for left, right in pairwise(arcs))
    assert {line.get_color() for line in ax.get_legend().get_lines()} == set(by_colour)


def test_what_a_stopped_search_left_out_is_marked(ax):
    result = solve(ParametricMarket([["t", 1], [1, 0]], parameter="t", range="[0, oo)"))
    plot.prices(replace(result, regimes=result.regimes[:1], unsettled="the time limit was reached"), ax=ax)
    assert "not settled" in ax.get_title() and ax.get_legend().get_texts()[-1].get_text() == "not settled"


def test_wrong_types(ax):
    market = Market([[1, 0], [1, 0]])
    claim = verify(ParametricMarket([[1]], parameter="t", range="[0, 1]"), [0])
    for call in (
        lambda: plot.prices(market, ax=ax),
        lambda: plot.prices(claim, ax=ax),
        lambda: plot.prices(solve(market), ax=ax.figure),
        lambda: plot.agent(market, [2, 0], ["A1"], ax=ax),
        lambda: plot.allocation([[1]], [[1]], ax=ax),
    ):
        with pytest.raises(InputError):
            call()


def test_an_endless_range_with_families(cli, write, tmp_path):
    path = write({"utilities": [["t", 1], [1, 0]], "parameter": {"name": "t", "range": "(-oo, oo)"}})
    assert cli("plot", path, "-o", tmp_path / "a.svg").code == 0
    assert "--at t=" in cli("plot", path, "--agent", "A1", "--prices", "0,0", "-o", tmp_path / "b.svg").err

"""How solutions print: short ones whole, long ones summed up, and never with a sweep."""

import json

import pytest
import sympy

from benchmarks import markets
from hzexact import Market, catalog, read_solution, solve, verify
from hzexact._real import Conditions

# A1 and A2 are content with anything, A3 wants G1 alone, and A4 either of G1 and G2.
LARGE = Market([[1, 1, 1, 1], [2, 2, 2, 2], [1, 0, 0, 0], [1, 1, 0, 0]])


@pytest.fixture(scope="module")
def large():
    return solve(LARGE)


def test_pieces_that_differ_in_the_free_good_print_as_one():
    text = str(solve(Market([[1, 0, 0], [0, 1, 0], [0, 0, 1]])))
    assert "prices (a, b, c) for 0 <= a <= 1, 0 <= b <= 1, 0 <= c <= 1, if some good is free" in text
    assert "Piece" not in text


def test_a_large_component_is_summed_up(large, cli, write):
    text = str(large)
    assert len(text.splitlines()) < 30 and "Piece 1" not in text and "pieces=True" in text
    assert "A1, A2 are satiated" in text and "cheapest=True" in text
    assert "A1, A2 are satiated" in large.to_latex() and "A1, A2 are satiated" in large._repr_html_()
    short, whole = (cli("solve", write(LARGE.to_json()), *flag).out for flag in ([], ["--pieces"]))
    assert f"It has {whole.count('  Piece ')} pieces, which --pieces prints" in short and "--cheapest" in short


def test_a_summary_says_what_is_the_same_throughout(monkeypatch):
    """A1 and A2 can only share G1 at the price 2, with G2 free; A3 keeps G3 at any price that she can pay."""
    monkeypatch.setattr("hzexact._report.solution.FEW_ENTRIES", 0)
    text = str(solve(Market([[2, 1, -9], [3, 1, -9], [0, 0, 1]])))
    assert "A3 is satiated" in text and "never gets G3" in text and "A1 has value 3/2, A2 has value 2" in text
    text = str(solve(catalog.load("braverman")))
    assert "G3 costs 2, G4 costs 0" in text and "G1 costs" not in text


@pytest.mark.parametrize("market", [LARGE, catalog.load("indifferent"), markets.with_ties(376)])
@pytest.mark.parametrize("pieces", [False, True])
def test_printing_starts_no_sweep(market, pieces, monkeypatch):
    solution = solve(market, pieces=pieces)
    monkeypatch.setattr(Conditions, "__call__", lambda *own: pytest.fail("a report started a sweep"))
    assert all([str(solution), solution.to_json(), solution.to_latex(), solution.to_smtlib()])


def test_the_stored_formulas_of_a_large_component_give_its_samples(large, write):
    data = json.loads(large.to_json())
    assert read_solution(write(data)) == large and len(data["components"][0]["pieces"]) > 12
    for piece in data["components"][0]["pieces"][::3]:
        family, sample = piece["family"], piece["samples"][-1]
        formulas = sympy.sympify([*family["prices"], *sympy.flatten(family["shares"])])
        values = sympy.sympify([*sample["prices"], *sympy.flatten(sample["shares"])])
        (point,) = sympy.solve([f - v for f, v in zip(formulas, values, strict=True)], dict=True)
        for condition in family["conditions"]:
            left, relation, _ = condition.rsplit(" ", 2)
            value = sympy.sympify(left).subs(point)
            assert value == 0 if relation == "=" else value >= 0
        assert verify(LARGE, sample["prices"])

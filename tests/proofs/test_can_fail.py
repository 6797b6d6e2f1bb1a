"""Change a utility, a size or a claimed constant, and the script that depends on it refutes the claim."""

import json
import subprocess
import sys
from fractions import Fraction
from importlib import import_module
from pathlib import Path

import pytest

from hzexact import Market, catalog
from hzexact._reductions import gadgets as _gadgets
from proofs import _cli, _ledger, claims

ROOT = Path(__file__).parents[2]


def refutes(name):
    (claim,) = [claim for claim in claims() if claim.name == name]
    _ledger.forget()
    row = claim.run()
    _ledger.forget()
    return row.failed and row.verdict == "false"


def resized(factor):
    return lambda group: group._replace(size=group.size * factor)


def revalued(good, change):
    return lambda group: group._replace(utilities=group.utilities | {good: change(group.utilities[good])})


GADGETS = [
    ("node_agents", revalued("G[v,1]", lambda u: u * 2), "Lemma 3.10"),
    ("edge_star", resized(Fraction(65, 64)), "Lemma 3.16, exact price"),
    ("edge_star", resized(Fraction(1, 2)), "Lemma 3.13"),
    ("edge_1", revalued("G[v,1]", lambda u: u * 2), "Lemma 3.14"),
    ("clause_star", resized(Fraction(3, 2)), "Lemma 4.3"),
    ("clause_agent", revalued("G[j]", lambda u: u * 2), "Section 4.2, value of a clause"),
    (
        "variable_agents",
        lambda pair: (pair[0], revalued("G[i,3]", lambda u: u / 2)(pair[1])),
        "Section 4.2, completeness",
    ),
    ("variable_agents", lambda pair: (pair[0], revalued("G[i,3]", lambda u: u / 2)(pair[1])), "Lemma 4.2"),
    ("sat_dummies", lambda count: count + 1, "Section 4.1, counts"),
]


@pytest.mark.parametrize(("function", "change", "name"), GADGETS, ids=[f"{f}-{name}" for f, _, name in GADGETS])
def test_a_changed_gadget(monkeypatch, function, change, name):
    original = getattr(_gadgets, function)
    monkeypatch.setattr(_gadgets, function, lambda *arguments, **options: change(original(*arguments, **options)))
    assert refutes(name)


@pytest.mark.parametrize(
    ("script", "constant", "value", "name"),
    [
        ("section_4_2_soundness", "UNSATISFIED", Fraction(6, 7), "Section 4.2, value of a clause"),
        ("theorem_4_1", "RATIO", Fraction(174, 175), "Theorem 4.1"),
        ("claim_b_1", "PRICES", [(0, 2, 0), (0, "8/5", "4/5")], "Claim B.1"),
    ],
)
def test_a_changed_constant(monkeypatch, script, constant, value, name):
    monkeypatch.setattr(import_module(f"proofs.{script}"), constant, value)
    monkeypatch.setattr("proofs.theorem_4_1.rests_on", lambda *rows: None)  # those rows have tests of their own
    assert refutes(name)


@pytest.mark.parametrize("name", ["Claim B.1", "Remark B.2"])
def test_a_changed_market(monkeypatch, name):
    monkeypatch.setattr(catalog, "load", lambda _: Market([["1/3", 1, 0], [0, 1, "1/2"]], [2, 2], [1, 2, 1]))
    assert refutes(name)


def test_every_numbered_statement_has_a_row():
    section_3 = dict.fromkeys(range(2, 24), "Lemma") | {1: "Theorem", 9: "Fact", 17: "Claim"}
    section_3 |= dict.fromkeys((6, 7, 15), "Corollary")
    expected = {f"{kind} 3.{number}" for number, kind in section_3.items()}
    expected |= {f"Theorem {number}" for number in ("1.1", "1.2", "2.2", "2.5", "4.1")}
    expected |= {"Definition 2.1", "Definition 2.3", "Definition 2.4", "Lemma 4.2", "Lemma 4.3"}
    names = [claim.name for claim in claims()]
    assert expected | {"Claim B.1", "Remark B.2"} <= set(names) and len(set(names)) == len(names)


@pytest.mark.parametrize("start", [["proofs.lemma_3_8"]])
def test_a_script_runs_alone(start):
    ran = subprocess.run([sys.executable, "-m", *start, "--json"], cwd=ROOT, capture_output=True, check=True)
    (row,) = json.loads(ran.stdout)
    assert (row["claim"], row["verdict"], row["strength"]) == ("Lemma 3.8", "holds", "proved")


@pytest.mark.parametrize(("name", "code"), [("Section 4.1, counts", 1), ("Lemma 9.9", 2), ("Theorem 2.5", 0)])
def test_exit_codes(monkeypatch, name, code):
    monkeypatch.setattr(_gadgets, "sat_dummies", lambda k, clauses: 0)
    monkeypatch.setattr(sys, "argv", ["proofs", name])
    _ledger.forget()
    with pytest.raises(SystemExit) as stop:
        _cli.run(claims(), in_full=False)
    _ledger.forget()
    assert stop.value.code == code

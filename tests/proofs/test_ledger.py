"""Every script gets through its own steps, and a label says no more than was checked."""

import sys

import pytest

from proofs import _cli, claims

from .ledger import rows

RULES = {"definition", "sum over agents", "sum over levels", "sum over copies", "every member"}
CHAINS = [*(f"Lemma 3.{k}" for k in (2, 3, 4, 5, 10, 11, 12)), "Theorem 3.1", "Lemma 4.2", "Lemma 4.3"]


@pytest.mark.parametrize("name", [claim.name for claim in claims()])
def test_claim(name):
    row = rows()[name]
    assert not row.failed, row.detail
    assert row.statement and row.detail


def test_a_proved_row_draws_only_on_proved_rows_and_rules():
    for row in rows().values():
        assert ({"hypotheses", "conclusion", "uses"} <= row.to_json().keys()) == (row.strength == "proved")
        for name in row.uses if row.lemmas else ():
            assert name in RULES or rows()[name].lemmas
    assert all(rows()[name].lemmas for name in CHAINS)


def test_a_theorem_and_its_restatement_agree():
    first, second = rows()["Theorem 1.2"], rows()["Theorem 4.1"]
    assert (first.strength, first.assumes) == (second.strength, second.assumes)
    assert {*rows()["Theorem 3.1"].assumes} < {*rows()["Theorem 1.1"].assumes}


def test_the_chain_is_printed_in_full(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["proofs", "Lemma 3.2", "--full"])
    with pytest.raises(SystemExit):
        _cli.run(claims(), in_full=False)
    assert "(3) prices <= (1 + eps)*n  [sum over agents, by 2]" in capsys.readouterr().out

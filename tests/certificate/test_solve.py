"""`solve` with a certificate."""

import json

import pytest

from hzexact import InputError, InternalError, Market, ParametricMarket, catalog, solve
from hzexact._api import certificate
from hzexact._cases.tree import Node
from hzexact._work.runner import Run

MARKET = catalog.load("disconnected")


def test_the_two_commands(cli, tmp_path):
    file = tmp_path / "proof.json"
    listed = cli("solve", "disconnected", "--certificate", file, "--json").json["components"]
    claimed = json.loads(file.read_text())["components"]
    assert [(own["prices"], own["allocation"]) for own in claimed] == [(c["prices"], c["allocation"]) for c in listed]
    ran = cli("audit", file)
    assert ran.code == 0 and "is exactly 3." in ran.out
    file.write_text(file.read_text().replace('"1/2"', '"1/3"', 1))
    ran = cli("audit", file)
    assert (ran.code, ran.out) == (1, "") and "fails at component" in ran.err


def test_it_is_the_same_with_jobs_with_a_time_limit_and_after_a_checkpoint(tmp_path):
    checkpoint = {"checkpoint": tmp_path / "state.json"}
    texts = set()
    for k, options in enumerate([{}, {"jobs": 2, "time_limit": 600}, checkpoint, checkpoint]):
        assert solve(MARKET, certificate=tmp_path / str(k), **options).unsettled is None
        texts.add((tmp_path / str(k)).read_text())
    assert len(texts) == 1


def test_an_incomplete_solution_writes_nothing_and_says_so(cli, tmp_path):
    ran = cli("solve", "disconnected", "--time-limit", "1e-9", "--certificate", tmp_path / "proof.json")
    assert ran.code == 3 and "no certificate was written" in ran.err and not list(tmp_path.iterdir())


def test_the_time_limit_and_ctrl_c_stop_the_proof_but_keep_the_solution(monkeypatch, tmp_path):
    stopped, _ = certificate.with_certificate(solve(MARKET), tmp_path / "proof.json", Run(deadline=0))
    assert stopped.complete and "no certificate was written: the time limit" in stopped.unsettled

    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(certificate, "audited_certificate", interrupt)
    with pytest.raises(KeyboardInterrupt) as caught:
        solve(MARKET, certificate=tmp_path / "proof.json")
    assert len(caught.value.solution.components) == 3 and "no certificate" in caught.value.solution.unsettled
    assert not list(tmp_path.iterdir())


def test_a_wrong_pruning_rule_in_the_solver_is_caught(monkeypatch, tmp_path):
    child = Node.child
    monkeypatch.setattr(Node, "child", lambda node, move: None if move[0] == "slack" else child(node, move))
    wrong = solve(MARKET)
    assert wrong.complete and 0 < len(wrong.components) < 3
    with pytest.raises(InternalError):
        solve(MARKET, certificate=tmp_path / "proof.json")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("digits", [4100, 5000])
def test_numbers_too_long_for_the_checker(digits, tmp_path):
    solution = solve(Market([[10**digits, 1, 0]], [3]), certificate=tmp_path / "proof.json")
    assert solution.complete and "more than 4000 digits" in solution.unsettled and not list(tmp_path.iterdir())


def test_bad_arguments(tmp_path):
    for path in 3, True, tmp_path, tmp_path / "no folder" / "proof.json":
        with pytest.raises(InputError):
            solve(MARKET, certificate=path)
    with pytest.raises(InputError, match="different files"):
        solve(MARKET, certificate=tmp_path / "a", checkpoint=tmp_path / "a")
    with pytest.raises(InputError, match="needs a single market"):
        solve(ParametricMarket([["t", 1], [1, 0]], parameter="t", range="(0, 1)"), certificate=tmp_path / "a")

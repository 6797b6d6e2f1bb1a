"""Whatever a release offered is still there. `surface.py` recorded each file of data/releases from that release."""

import json
import runpy
import sys
from pathlib import Path

import pytest

from tests import surface

RELEASES = [json.loads(path.read_text()) for path in sorted((Path(__file__).parent / "data/releases").glob("*.json"))]
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def recorded(part):
    """An entry that several releases share is tested once."""
    entries = {(name, json.dumps(entry)): entry for release in RELEASES for name, entry in release[part].items()}
    return [pytest.param(name, entry, id=name) for (name, _), entry in entries.items()]


def broken_calls(old, new):
    """Why a call that suited the old parameters might not mean the same with the new ones."""
    faults, now = [], {own[0]: own for own in new}
    for place, (name, kind, *default) in enumerate(old):
        if kind.startswith("VAR_"):
            faults += [] if any(own[1] == kind for own in new) else [f"*{name} is gone"]
        elif name not in now:
            faults.append(f"{name} is gone")
        elif now[name][1] not in (kind, "POSITIONAL_OR_KEYWORD"):
            faults.append(f"{name} is of another kind")
        elif kind in POSITIONAL and new.index(now[name]) != place:
            faults.append(f"{name} has moved")
        elif default and default != now[name][2:]:
            faults.append(f"{name} has another default")
    known = {own[0] for own in old}
    required = [name for name, kind, *default in new if not default and not kind.startswith("VAR_")]
    return faults + [f"{name} is newly required" for name in required if name not in known]


def broken_members(old, new):
    faults = []
    for name, parameters in old.items():
        if name not in new:
            faults.append(f"{name} is gone")
        elif (parameters is None) != (new[name] is None):
            faults.append(f"{name} has changed between a field and a method")
        elif parameters:
            faults += [f"{name}: {fault}" for fault in broken_calls(parameters, new[name])]
    return faults


@pytest.fixture(scope="module")
def names():
    return surface.names()


@pytest.mark.parametrize(("name", "old"), recorded("names"))
def test_names(names, name, old):
    new = names[name]
    assert set(old.get("bases", ())) <= set(new.get("bases", ()))
    assert broken_members(old.get("members", {}), new.get("members", {})) == []
    if "parameters" in old:
        assert broken_calls(old["parameters"], new["parameters"]) == []


@pytest.mark.parametrize(("command", "old"), recorded("commands"))
def test_commands(command, old):
    new = surface.commands()[command]
    assert old["flags"].items() <= new["flags"].items() and set(new["required"]) <= set(old["required"])
    assert set(old["choices"]) <= set(new["choices"])
    assert len(old["arguments"]) <= len(new["arguments"])
    for place, (required, count) in enumerate(new["arguments"]):
        was_required, old_count = old["arguments"][place] if place < len(old["arguments"]) else (False, count)
        assert count == old_count and (was_required or not required)


@pytest.mark.parametrize(("command", "old"), recorded("output"))
def test_json_keys_and_exit_codes(command, old):
    new = surface.output(command)
    assert new["code"] == old["code"] and set(old["keys"]) - set(new["keys"]) == set()


@pytest.mark.parametrize("old", [release["results"] for release in RELEASES])
def test_results(old):
    for expression, new in surface.results(old).items():
        assert broken_members(old[expression]["members"], new["members"]) == [], expression
        assert set(old[expression]["keys"]) - set(new["keys"]) == set(), expression


@pytest.mark.parametrize(
    ("new", "breaks"),
    [
        (lambda a, b=1, d=0, *, c=2, e=3: None, False),
        (lambda a=0, b=1, c=2: None, False),
        (lambda a, b=1: None, True),
        (lambda a, d=0, b=1, *, c=2: None, True),
        (lambda a, *, b=1, c=2: None, True),
        (lambda a, /, b=1, *, c=2: None, True),
        (lambda a, b=2, *, c=2: None, True),
        (lambda a, b, *, c=2: None, True),
        (lambda a, b=1, *, c=2, e: None, True),
    ],
)
def test_a_break_is_told_from_an_addition(new, breaks):
    assert RELEASES
    assert bool(broken_calls(surface.parameters(lambda a, b=1, *, c=2: None), surface.parameters(new))) == breaks


def test_the_ledgers_flags_and_keys(capsys, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["proofs", "theorem_2_2", "--json", "--full"])
    with pytest.raises(SystemExit) as ended:
        runpy.run_module("proofs", run_name="__main__")
    (row,) = json.loads(capsys.readouterr().out)
    keys = {"claim", "verdict", "strength", "section", "statement", "detail", "assumes", "script", "failed"}
    assert ended.value.code == 0 and keys <= set(row)

"""What holds of every command. The commands and their options are found by looking, so a new one is held to it too."""

import os
import subprocess
import sys

import click
import pytest

from hzexact import audit, catalog, solve
from hzexact._cli import cli as group
from hzexact._cli.command import Command, OutputFile


def commands(command=group, words=()):
    if not isinstance(command, click.Group):
        yield words, command
        return
    for name in command.list_commands(None):
        yield from commands(command.get_command(None, name), (*words, name))


def one_value_options(command):
    return [own for own in command.params if isinstance(own, click.Option) and not own.is_flag and not own.multiple]


COMMANDS = dict(commands())
EACH = pytest.mark.parametrize("words", COMMANDS, ids=" ".join)


@EACH
def test_its_outputs_are_declared(words):
    assert isinstance(COMMANDS[words], Command)
    for option in COMMANDS[words].params:
        if {"--output", "--checkpoint", "--certificate"} & set(option.opts):
            assert isinstance(option.type, OutputFile)


@EACH
def test_an_option_takes_one_value(cli, words):
    command = COMMANDS[words]
    needed = [word for own in command.params if own.required for word in (*own.opts[: own.opts[0][0] == "-"], "1")]
    for option in one_value_options(command):
        ran = cli(*words, *needed, option.opts[0], "1", f"{option.opts[-1]}=2")
        assert (ran.code, ran.out) == (2, "") and "takes one value" in ran.err, option.opts


def test_a_refuted_candidate_is_not_dropped_for_a_later_one(cli):
    assert cli("verify", "disconnected", "--prices", "9,9,0", "--prices", "0,2,0").code == 2


def test_the_same_value_twice_is_one_value(cli):
    twice = "--prices", "0,2,0", "--prices=0,2,0", "--cheapest", "--cheapest"
    assert cli("verify", "disconnected", *twice).code == 0


def test_a_value_that_looks_like_an_option_is_a_value(cli):
    ran = cli("prove", "--eps", "0", "disconnected", "--", "--eps")
    assert ran.code == 2 and "takes one value" not in ran.err


def test_only_the_quick_commands_have_no_time_limit():
    without = {words for words, command in COMMANDS.items() if "time_limit" not in {own.name for own in command.params}}
    assert without == {("catalog",), ("reduce", "game"), ("reduce", "pad")}


def test_windows_does_not_expand_a_claim(monkeypatch, capsys):
    """click does so when it takes the arguments from sys.argv itself."""
    from hzexact._cli import run

    class Windows:
        name = "nt"

        def __getattr__(self, name):
            return getattr(os, name)

    monkeypatch.setattr(click.core, "os", Windows())
    monkeypatch.setenv("p_1", "p_2")
    monkeypatch.setattr(sys, "argv", ["hzexact", "catalog", "$p_1"])
    assert run() == 2 and "$p_1" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("command", "code"),
    [
        ("-m hzexact audit proof.json", 0),
        (f"-I -S {audit.__file__} proof.json", 0),
        (f"-I -S {audit.__file__} nothing.json", 2),
        ("-m hzexact verify disconnected --prices 0,0,0", 1),
        ("-m hzexact solve nothing.json", 2),
        ("-m hzexact solve --help", 0),
    ],
    ids=lambda value: os.path.basename(str(value)),
)
def test_closed_pipes_keep_the_exit_code(tmp_path, command, code):
    solve(catalog.load("braverman"), certificate=tmp_path / "proof.json")
    reader, writer = os.pipe()
    os.close(reader)
    ran = subprocess.run([sys.executable, *command.split()], stdout=writer, stderr=writer, cwd=tmp_path)
    os.close(writer)
    assert ran.returncode == code

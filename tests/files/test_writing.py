"""A file is replaced whole or not at all, and a finished result is never dropped."""

import errno
import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from hzexact import catalog, solve
from hzexact._cases import explore
from hzexact._files.writing import replace_file
from hzexact.audit import audit


def no_space(*_):
    raise OSError(errno.ENOSPC, "No space left on device")


@pytest.fixture(autouse=True)
def elsewhere(tmp_path_factory, monkeypatch):
    folder = str(tmp_path_factory.mktemp("elsewhere"))
    monkeypatch.setattr(tempfile, "tempdir", folder)
    monkeypatch.setenv("TMPDIR", folder)


@pytest.fixture
def full_disk(monkeypatch):
    monkeypatch.setattr(os, "fsync", no_space)


def kept(message):
    return Path(re.search(r"it is kept in (\S+)", message)[1])


def test_a_failed_command_leaves_the_old_file(cli, write):
    path = write("old", "result.txt")
    assert cli("demand", "disconnected", "--prices", "0", "--output", path).code == 2
    assert path.read_text() == "old"


@pytest.mark.skipif(os.name != "posix", reason="needs links and modes")
def test_a_replaced_file_keeps_its_links_and_its_mode(write):
    (path := write("old", "result.txt")).chmod(0o600)
    (link := path.with_name("link")).symlink_to(path)
    replace_file(link, b"new")
    assert link.is_symlink() and path.read_text() == "new" and path.stat().st_mode & 0o777 == 0o600


def test_a_full_disk_leaves_the_old_file_and_keeps_the_result_elsewhere(cli, write, full_disk):
    path = write("old", "result.json")
    ran = cli("solve", "disconnected", "-o", path)
    assert ran.code == 2 and "No space left" in ran.err
    assert path.read_text() == "old" and list(path.parent.iterdir()) == [path]
    assert len(json.loads(kept(ran.err).read_text())["components"]) == 3


def test_with_no_room_anywhere_it_is_printed(cli, tmp_path, full_disk, monkeypatch):
    monkeypatch.setattr(tempfile, "mkstemp", no_space)
    ran = cli("solve", "disconnected", "-o", tmp_path / "result.json")
    assert ran.code == 2 and "on standard output" in ran.err and len(ran.json["components"]) == 3


def test_a_certificate_is_kept_and_so_is_its_solution(cli, tmp_path, full_disk):
    ran = cli("solve", "disconnected", "--json", "--certificate", tmp_path / "proof.json")
    assert ran.code == 3 and ran.json["complete"] and len(ran.json["components"]) == 3
    assert audit(kept(ran.err).read_bytes())[0] == 0


def test_a_picture_is_kept(cli, tmp_path, full_disk):
    ran = cli("plot", "disconnected", "-o", tmp_path / "prices.svg")
    assert ran.code == 2 and "<svg" in kept(ran.err).read_text()


def test_a_checkpoint_that_fails_does_not_stop_the_search(tmp_path, full_disk, caplog):
    assert len(solve(catalog.load("disconnected"), checkpoint=tmp_path / "state.json").components) == 3
    assert json.loads(kept(caplog.text).read_text())["open"] == []


def test_a_folder_that_goes_during_the_search(cli, tmp_path, monkeypatch):
    def remove_it_first(*arguments):
        if folder.exists():
            folder.rmdir()
        return walk(*arguments)

    (folder := tmp_path / "results").mkdir()
    walk = explore._walk
    monkeypatch.setattr(explore, "_walk", remove_it_first)
    ran = cli("solve", "disconnected", "-o", folder / "result.txt")
    assert ran.code == 2 and "3 components" in kept(ran.err).read_text()


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_standard_output_that_is_full():
    with open("/dev/full", "w") as full:
        ran = subprocess.run([sys.executable, "-m", "hzexact", "solve", "disconnected"], stdout=full, stderr=-1)
    assert ran.returncode == 2 and "3 components" in kept(ran.stderr.decode()).read_text()

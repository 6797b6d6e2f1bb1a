"""One run at a time adds to a file, and a run that is killed leaves no lock."""

import errno
import json
import os

import filelock
import pytest

from benchmarks import markets
from hzexact import InputError, catalog, census, solve
from hzexact._files.locks import appending_to
from tests.processes import start, wait_for

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs links and signals")


def test_a_second_census_is_refused_under_any_name_until_the_first_ends(cli, tmp_path):
    path, symbolic, hard = (tmp_path / f"{name}.jsonl" for name in ("census", "symbolic", "hard"))
    first = census(2, 2, [0, 1], checkpoint=path)
    next(first)
    symbolic.symlink_to(path)
    hard.hardlink_to(path)
    for name in path, symbolic, hard:
        ran = cli("census", "2x2", "--values", "0,1", "-o", name)
        assert ran.code == 2 and "another run" in ran.err
    with pytest.raises(InputError, match="another run"):
        solve(catalog.load("braverman"), certificate=hard.rename(tmp_path / "proof.json"))
    next(first)
    first.close()
    assert cli("census", "2x2", "--values", "0,1", "-o", symbolic).code == 0
    assert [json.loads(line)["index"] for line in path.read_text().splitlines()] == [0, 1, 2, 3]


def test_a_checkpoint_is_refused_while_its_search_runs_and_is_free_once_that_is_killed(cli, write, tmp_path):
    hard, path, link = markets.no_ties(12, 0), tmp_path / "state.json", tmp_path / "link.json"
    link.symlink_to(path)
    first = start("solve", write(hard.to_json()), "--checkpoint", path, "--jobs", 2)
    try:
        wait_for(path.exists)
        for name in path, link:
            with pytest.raises(InputError, match="another run"):
                solve(hard, checkpoint=name, time_limit=1)
            assert "another run" in cli("catalog", "-o", name).err
    finally:
        first.kill()
        first.communicate()
    with pytest.raises(InputError, match="another market"):  # so it was read
        solve(catalog.load("disconnected"), checkpoint=path)
    assert sorted(file.name for file in tmp_path.iterdir()) == ["input.json", "link.json", "state.json"]


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_fork_does_not_keep_its_parents_lock(tmp_path):
    path, (waiting, release), (started, tell) = str(tmp_path / "log"), os.pipe(), os.pipe()
    with appending_to(path):
        if (child := os.fork()) == 0:
            os.write(tell, b".")
            os.read(waiting, 1)
            os._exit(0)
    try:
        os.read(started, 1)
        with appending_to(path) as file:
            assert file.writable()
    finally:
        os.write(release, b".")
        os.waitpid(child, 0)


def test_a_file_system_without_locks_is_used_with_a_note(tmp_path, monkeypatch, caplog):
    def no_locks(*_, **__):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(filelock, "lock_descriptor", no_locks)
    assert len(list(census(2, 2, [0, 1], checkpoint=tmp_path / "census.jsonl"))) == 4 and "no locks" in caplog.text

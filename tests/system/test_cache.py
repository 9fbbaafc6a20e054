import os
import subprocess
import sys
import tempfile

import pytest

from fstsel import OutputError
from fstsel.system import cache

SLOW_MAKER = """
import sys, time
from fstsel.system import cache
def make(path):
    path.write_text("half")
    print("making", flush=True)
    time.sleep(float(sys.argv[1]))
    path.write_text("whole")
print(cache.cached("family", "key", make).read_text())
"""


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("FSTSEL_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))


def entry(key="key", text="whole"):
    return cache.cached("family", key, lambda path: path.write_text(text))


def slow_maker(seconds):
    return subprocess.Popen([sys.executable, "-c", SLOW_MAKER, str(seconds)], stdout=subprocess.PIPE, text=True)


def test_asking_for_an_entry_makes_no_folder(tmp_path):
    assert cache.ready("family", "key") is None
    assert not list(tmp_path.iterdir())


def test_an_entry_is_made_once():
    entry()
    assert entry(text="made again").read_text() == "whole"


def test_two_first_runs_make_it_once_and_both_get_it_whole():
    outputs = [process.communicate()[0].split() for process in [slow_maker(0.5), slow_maker(0.5)]]
    assert sorted(outputs) == [["making", "whole"], ["whole"]]


def test_a_kill_halfway_leaves_nothing_that_is_trusted():
    with slow_maker(60) as process:
        assert process.stdout.readline() == "making\n"
        process.kill()
    path = entry()
    assert path.read_text() == "whole"
    assert not (path.parent / "partial").exists()


@pytest.mark.parametrize(("suffix", "damage"), [("", "wh"), ("", "whale"), (".seal", ""), (".seal", "a b c")])
def test_a_damaged_entry_is_made_again(suffix, damage):
    entry().with_suffix(suffix).write_text(damage)
    assert entry(text="fresh").read_text() == "fresh"


def test_a_copied_entry_is_still_trusted():
    os.utime(entry())
    assert entry(text="fresh").read_text() == "whole"


def test_old_versions_are_removed():
    for version in range(6):
        newest = entry(f"version{version}")
    assert len(list(newest.parent.glob("*.seal"))) == cache.KEPT_VERSIONS
    assert newest.exists()


def test_an_unwritable_cache_falls_back_to_a_private_temporary_one(tmp_path):
    (tmp_path / "cache").write_text("a file, which even root cannot make a folder in")
    path = entry()
    assert path.read_text() == "whole"
    assert path.parents[1].stat().st_mode & 0o777 == 0o700


def test_a_temporary_folder_that_others_can_write_is_not_used(tmp_path):
    (tmp_path / "cache").touch()
    (tmp_path / f"fstsel-cache-{os.getuid()}").mkdir()
    (tmp_path / f"fstsel-cache-{os.getuid()}").chmod(0o777)
    with pytest.raises(OutputError, match="FSTSEL_CACHE"):
        entry()

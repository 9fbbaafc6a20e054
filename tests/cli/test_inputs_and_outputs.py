"""Inputs, large files, kills, full disks and locales."""

import fcntl
import io
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile

from fstsel.audio import encoding, output


def fstsel(*arguments, env=None, **streams):
    command = [sys.executable, "-m", "fstsel", *arguments]
    streams = {"stdout": subprocess.PIPE} | streams
    return subprocess.run(command, env=os.environ | (env or {}), stderr=subprocess.PIPE, check=False, **streams)


@pytest.mark.parametrize("link", [None, os.link, os.symlink])
@pytest.mark.parametrize(
    "command",
    [
        "say -f IN --format wav -o OUT",
        "say Hi --like IN --format wav -o OUT",
        "say --path IN:2 --format wav -o OUT",
        "say -f IN -o a.wav --timings OUT",
        "nbest Hi --pin hi=IN:1 -o OUT",
        "nbest Hi --lexicon IN -o OUT",
        "explain Hi --constraint IN -o OUT",
        "explain Hi --preset IN -o OUT",
        "grammar export IN -o OUT",
        "grammar train-g2p IN -o OUT",
        "voice script IN -o OUT",
    ],
)
def test_no_output_replaces_an_input(fails, command, link):
    Path("in.txt").write_text("mine")
    if link:
        link("in.txt", "link.txt")
    assert "both name" in fails(
        *command.replace("IN", "in.txt").replace("OUT", "link.txt" if link else "in.txt").split()
    )
    assert Path("in.txt").read_text() == "mine"


def test_a_file_in_an_output_folder_or_in_a_grammar_is_kept_too(fails, run):
    Path("out").mkdir()
    Path("out/words.syms").write_text("Hello.")
    assert "both name" in fails("lattice", "-f", "out/words.syms", "-o", "out")
    run("grammar", "new", "mine")
    assert "both name" in fails("nbest", "Hi", "--grammar", "mine", "-o", "mine/rewrites.tsv")
    assert [run("say", "Hi", "--grammar", "mine", "-o", "mine/hi.wav")[0] for _ in range(2)] == [0, 0]
    assert Path("out/words.syms").read_text() == "Hello."


def test_a_table_that_a_grammar_reads_is_an_input(run, fails, tmp_path):
    Path("mine").mkdir()
    Path("codes.tsv").write_text("KGX\tkings cross\n")
    rule = f"def rewrites():\n    return table({str(tmp_path / 'codes.tsv')!r})\n"
    Path("mine/grammar.py").write_text(f"from fstsel.blocks import table\n{rule}")
    for _ in ("compiled", "from the cache"):
        assert "is read too" in fails("nbest", "KGX", "--grammar", "mine", "-o", "codes.tsv")
        assert run("normalize", "KGX", "--grammar", "mine")[:2] == (0, "kings cross\n")
    assert Path("codes.tsv").read_text() == "KGX\tkings cross\n"


def test_a_result_may_be_written_again_in_a_grammars_folder(run):
    run("grammar", "new", "mine")
    assert [run("nbest", "Hi", "--grammar", "mine", "--tsv", "-o", "mine/paths.tsv")[0] for _ in range(2)] == [0, 0]


def test_a_presets_base_is_an_input(fails):
    Path("base.toml").write_text("[join]\npitch = 2.0\n")
    Path("mine.toml").write_text('base = "base.toml"\n')
    assert "is read too" in fails("explain", "Hi", "--preset", "mine.toml", "-o", "base.toml")
    assert Path("base.toml").read_text() == "[join]\npitch = 2.0\n"


def test_standard_input_is_an_input(tmp_path):
    (text := tmp_path / "in.txt").write_text("Hello.")
    with text.open() as file:
        assert b"both name" in fstsel("nbest", "-o", text, stdin=file).stderr
    assert text.read_text() == "Hello."


def test_a_batch_replaces_only_a_manifest_of_its_own(fails, run):
    Path("prompts.tsv").write_text("hi\tHello.\n")
    assert [run("batch", "prompts.tsv", "-o", "out")[0] for _ in range(2)] == [0, 0]
    Path("out/manifest.csv").write_text("sku,price\n1,2\n")
    assert "would overwrite" in fails("batch", "prompts.tsv", "-o", "out")
    assert Path("out/manifest.csv").read_text() == "sku,price\n1,2\n"


@pytest.mark.parametrize("format", ["wav", "wav-ulaw"])
def test_a_wav_past_the_limit_is_rf64_with_every_sample(tmp_path, monkeypatch, format):
    samples = np.random.default_rng(0).integers(-9000, 9000, 5001).astype(np.int16)
    output.write(tmp_path / "small.wav", [samples], 8000, format)
    monkeypatch.setattr(encoding, "LARGEST_WAV", 4000)
    monkeypatch.setattr(output, "_BLOCK", 777)
    output.write(tmp_path / "large.wav", [samples[:99], samples[99:]], 8000, format)
    assert soundfile.info(tmp_path / "large.wav").format == "RF64"
    small, large = (soundfile.read(tmp_path / name, dtype="int16")[0] for name in ("small.wav", "large.wav"))
    assert np.array_equal(small, large)
    piped = b"".join(encoding.encode([samples], 8000, format))
    assert np.array_equal(soundfile.read(io.BytesIO(piped), dtype="int16")[0], small)


def test_what_a_kill_left_is_swept_and_what_is_being_written_is_not(tmp_path):
    dead, live, other = (
        tmp_path / name for name in (".a.wav.0123abcd.partial", ".b.wav.0123abcd.partial", ".c.partial")
    )
    for path in (dead, live, other):
        path.touch()
    with live.open() as held:
        fcntl.flock(held, fcntl.LOCK_EX)
        output.write(tmp_path / "new.wav", [np.zeros(9, np.int16)], 8000)
    assert {path.name for path in tmp_path.iterdir()} == {live.name, other.name, "new.wav"}


@pytest.mark.parametrize("command", ["normalize Hi", "voice list", "nbest Hi", "say Hi -o -"])
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_full_disk_is_one_line(tts, command, unbuffered):
    tts.say("Hi")
    with Path("/dev/full").open("w") as full:
        done = fstsel(*command.split(), stdout=full, env={"PYTHONUNBUFFERED": unbuffered})
    assert (done.returncode, done.stderr.count(b"\n")) == (1, 1)
    assert b"No space left" in done.stderr


def test_an_ascii_locale_takes_any_name_and_text(tmp_path):
    (tmp_path / "prompts.tsv").write_text("café\tCafé.\n", encoding="utf-8")
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = fstsel("batch", tmp_path / "prompts.tsv", "-o", tmp_path / "été", env=ascii_only)
    assert "été" in done.stdout.decode()
    assert (tmp_path / "été" / "café.wav").is_file()
    assert not fstsel(
        "batch", tmp_path / "prompts.tsv", "-o", tmp_path / "été", env={"PYTHONIOENCODING": "ascii"}
    ).stderr

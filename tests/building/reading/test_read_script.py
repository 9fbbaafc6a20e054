"""`voice read --command`, with a small program whose sound tells what it was given."""

import json
import os
import shlex
import signal
import subprocess
import sys

import numpy as np
import pytest
import soundfile
from support import buzz, contents, needs, wait_until

from fstsel.building.corpus import read_corpus
from fstsel.building.reading.corpus_folder import LEAD_SECONDS, TAIL_SECONDS, with_margins
from fstsel.building.reading.read_script import job_count

PROGRAM = """
import argparse, json, math, os, struct, sys, time, wave
parser = argparse.ArgumentParser()
parser.add_argument("text", nargs="?")
parser.add_argument("--out")
options = parser.parse_args()
text = (sys.stdin.read() if options.text is None else options.text).strip()
with open("heard.jsonl", "a") as log:
    print(json.dumps(text), file=log)
while "wait" in text and os.path.exists("hold"):
    time.sleep(0.05)
if "crash" in text:
    sys.exit("out of breath")
level = 0 if "hush" in text else 9000
with wave.open(options.out or sys.stdout.buffer, "wb") as file:
    file.setparams((1, 2, 16000, 0, "NONE", ""))
    file.writeframes(b"".join(struct.pack("<h", int(level * math.sin(n / 9))) for n in range(160 * len(text))))
"""
ODD_LINES = ["-o is a flag.", 'He said "$(touch ran)" and `touch ran`; it\'s {out}.', "A back\\slash | café"]


@pytest.fixture
def reader(tmp_path):
    (tmp_path / "reader.py").write_text(PROGRAM)
    return f"{shlex.quote(sys.executable)} -S reader.py"


@pytest.fixture
def read(run, reader, tmp_path):
    def read(lines, arguments="--out {out}", *flags, encoding="utf-8"):
        (tmp_path / "script.txt").write_text("\r\n".join(lines), encoding)
        return run("voice", "read", "script.txt", "-o", "corpus", "-j", 1, "--command", f"{reader} {arguments}", *flags)

    return read


def heard(folder):
    return [json.loads(line) for line in (folder / "heard.jsonl").read_text().splitlines()]


@pytest.mark.parametrize("arguments", ["--out {out}", "--out={out} {text}", "{text}"])
def test_every_line_reaches_the_program_and_the_build_as_it_was_written(read, tmp_path, arguments):
    assert read(ODD_LINES, arguments)[0] == 0
    assert heard(tmp_path) == ODD_LINES
    assert not (tmp_path / "ran").exists()
    corpus = read_corpus(tmp_path / "corpus")
    assert ([source.text for source in corpus.sources], corpus.left_out) == (ODD_LINES, {})
    seconds = [len(source.read()[0]) / 16000 - LEAD_SECONDS - TAIL_SECONDS for source in corpus.sources]
    assert seconds == pytest.approx([len(line) / 100 for line in ODD_LINES], abs=0.011)


def test_failed_and_silent_takes_are_named_and_the_rest_kept(read, tmp_path):
    status, printed, error = read(["One.", "", "Please crash.", "Now hush.", "One.", "Two."], encoding="utf-16")
    assert status == 1
    assert "line 3 ('Please crash.'): the program ended with status 1: out of breath" in printed
    assert "line 4 ('Now hush.'): the take is silent" in printed
    assert "2 of 4 lines gave no take" in error
    assert [source.name for source in read_corpus(tmp_path / "corpus").sources] == ["corpus_0001", "corpus_0006"]


def test_an_edited_script_costs_only_its_new_lines_and_leaves_no_stale_recording(read, tmp_path):
    read(["First.", "Second one.", "Third."])
    assert read(["A new line.", "First."], "--out {out}", "--sample-rate", 22050, "--name", "my voice")[0] == 0
    assert heard(tmp_path)[3:] == ["A new line."]
    corpus = read_corpus(tmp_path / "corpus")
    assert {each.name: each.text for each in corpus.sources} == {
        "my_voice_0001": "A new line.",
        "my_voice_0002": "First.",
    }
    assert (corpus.left_out, corpus.sources[0].read()[1]) == ({}, 22050)


def test_another_reader_does_not_inherit_the_takes(read, tmp_path):
    read(["First."])
    read(["First."], "{text}")
    assert heard(tmp_path) == ["First.", "First."]


def test_a_killed_reading_goes_on_where_it_stopped(read, reader, tmp_path, fails):
    lines = ["One.", "Two.", "Now wait.", "Four."]
    (tmp_path / "script.txt").write_text("\n".join(lines))
    (tmp_path / "hold").touch()
    command = ["voice", "read", "script.txt", "-o", "corpus", "-j", "1", "--command", reader + " --out {out}"]
    with subprocess.Popen([sys.executable, "-m", "fstsel", *command], cwd=tmp_path, start_new_session=True) as process:
        try:
            wait_until(lambda: (tmp_path / "heard.jsonl").exists() and "wait" in (tmp_path / "heard.jsonl").read_text())
            assert "another `fstsel voice read`" in fails(*command)
        finally:
            os.killpg(process.pid, signal.SIGKILL)
    (tmp_path / "hold").unlink()
    assert read(lines)[0] == 0
    assert heard(tmp_path) == [*lines[:3], *lines[2:]]
    assert len(read_corpus(tmp_path / "corpus").sources) == 4


def test_a_program_that_never_works_stops_the_reading(read):
    status, printed, error = read([f"Please crash {number}." for number in range(40)])
    assert (status, printed.count("no take")) == (1, 10)
    assert "read none of the first lines" in error


@pytest.mark.parametrize(
    ("command", "cause"),
    [("no-such-program {out}", "no such program"), ("", "no such"), ("cat 'a", "quotation"), ("cat | cat", "shell")],
)
def test_a_bad_command_is_refused_before_anything_is_written(fails, tmp_path, command, cause):
    (tmp_path / "script.txt").write_text("One.")
    assert cause in fails("voice", "read", "script.txt", "-o", "corpus", "--command", command)
    assert not (tmp_path / "corpus").exists()


def test_a_folder_of_other_files_is_left_alone(fails, reader, tmp_path):
    (tmp_path / "script.txt").write_text("One.")
    before = contents(tmp_path)
    assert "did not write" in fails("voice", "read", "script.txt", "-o", ".", "--command", reader)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("silence", [0, 0.5])
def test_silences_are_cut_or_padded_to_one_length(silence):
    kept = with_margins(np.pad(buzz(120, 0.5), round(silence * 16000)), 16000)
    sound = np.flatnonzero(kept)
    assert (sound[0] / 16000, (len(kept) - sound[-1]) / 16000) == pytest.approx((LEAD_SECONDS, TAIL_SECONDS), abs=0.002)


def test_no_more_readers_start_than_fit_in_memory():
    assert [job_count(16, 16 << 30, need << 30) for need in (0, 3, 99)] == [16, 4, 1]


@needs("espeak-ng")
def test_a_real_synthesizer_reads_a_leading_dash(run, tmp_path):
    (tmp_path / "script.txt").write_text("--version is a flag of many programs.")
    assert run("voice", "read", "script.txt", "-o", "c", "--command", "espeak-ng -w {out} {text}")[0] == 0
    assert soundfile.info(tmp_path / "c" / "wav" / "c_0001.wav").duration > 1.5

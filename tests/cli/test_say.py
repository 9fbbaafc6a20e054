import io
import os
import shutil
import subprocess
import sys

import pytest
import soundfile

TEXT = "The 8:15 train to Boston leaves from platform 4."


def in_new_process(*arguments, **options):
    return subprocess.run([sys.executable, "-m", "fstsel", *arguments], capture_output=True, check=True, **options)


def player(folder, name, script):
    (folder / name).write_text(f"#!/bin/sh\n{script}\n")
    (folder / name).chmod(0o755)


def test_say_writes_what_the_library_gives(run, tts):
    assert run("say", TEXT, "-o", "out.wav")[:2] == (0, "")
    samples, rate = soundfile.read("out.wav", dtype="int16")
    assert rate == 22050
    assert (samples == tts.say(TEXT).samples).all()


def test_say_writes_the_format_and_rate_asked_for(run):
    assert run("say", "Hi.", "-o", "out", "--format", "flac", "--sample-rate", "16000")[0] == 0
    assert (soundfile.info("out").format, soundfile.info("out").samplerate) == ("FLAC", 16000)


def test_another_process_pipes_the_same_samples(tts):
    result = in_new_process(
        "say", "-", "-o", "-", input=TEXT.encode("utf-16"), env=os.environ | {"PYTHONHASHSEED": "7"}
    )
    assert (soundfile.read(io.BytesIO(result.stdout), dtype="int16")[0] == tts.say(TEXT).samples).all()


def test_say_plays_through_the_first_player_that_works(run, tts, tmp_path, monkeypatch):
    player(tmp_path, "paplay", "exit 1")
    player(tmp_path, "aplay", f"{shutil.which('cat')} > played")
    monkeypatch.setenv("PATH", str(tmp_path))
    assert run("say", "One. Two.")[0] == 0
    assert (tmp_path / "played").read_bytes() == tts.say("One. Two.").samples.tobytes()
    assert not list(tmp_path.glob("*.wav"))


def test_with_no_way_to_play_it_writes_a_new_file_and_says_where(run, tts, tmp_path, monkeypatch):
    player(tmp_path, "aplay", "exit 1")
    monkeypatch.setenv("PATH", str(tmp_path))
    (tmp_path / "speech.wav").write_text("precious")
    status, _, error = run("say", "One. Two.")
    assert status == 0
    assert str(tmp_path / "speech-2.wav") in error
    assert (tmp_path / "speech.wav").read_text() == "precious"
    assert (soundfile.read("speech-2.wav", dtype="int16")[0] == tts.say("One. Two.").samples).all()


def test_a_home_that_cannot_be_written_still_gets_speech(small_voice, tmp_path):
    (tmp_path / "home").touch()
    environment = {"HOME": str(tmp_path / "home"), "TMPDIR": str(tmp_path)}
    result = in_new_process("say", "Hello.", "--voice", str(small_voice), "-o", "-", env=environment)
    assert len(result.stdout) > 10_000
    assert list(tmp_path.glob("fstsel-cache-*/grammars/en/*.seal"))


def test_speaking_imports_nothing_that_only_building_needs(tts):
    tts.say("Warm.")
    code = "import sys, fstsel; fstsel.Synthesizer().say('Hello.'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "pywrapfst" in loaded
    assert not {"scipy", "pynini", "pocketsphinx", "tqdm", "soundfile"} & set(loaded)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["", "-o", "out.wav"], "nothing to say"),
        ([" ... ", "-o", "out.wav"], "nothing to say"),
        (["Hi.", "--voice", "nobody"], "no voice named 'nobody'"),
        (["Hi.", "--voice", "."], "not a voice"),
        (["Hi.", "-o", "missing/out.wav"], "folder does not exist"),
        (["Hi.", "-o", "."], "is a folder"),
        (["Hi.", "-o", "out.txt"], "must end in"),
        (["Hi.", "-o", "out.ulaw", "--sample-rate", "16000"], "give 8000"),
        (["Hi.", "--format", "mp3"], "add -o"),
        (["Hi.", "--preset", "nothing"], "no preset named"),
        (["-f", "missing.txt"], "cannot read missing.txt"),
    ],
)
def test_a_mistake_gets_one_line_and_leaves_no_file(fails, tmp_path, arguments, cause):
    assert cause in fails("say", *arguments)
    assert not list(tmp_path.iterdir())


def test_a_damaged_voice_gets_one_line(fails, small_voice, tmp_path):
    (shutil.copytree(small_voice, tmp_path / "broken") / "keys.npy").write_bytes(b"")
    assert "keys.npy" in fails("say", "Hi.", "--voice", "broken")


def test_wrong_usage_exits_2(fails):
    assert "key=value" in fails("say", "Hi.", "--set", "loud", status=2)


def test_normalize_and_pronounce_print_their_stage(run):
    assert run("normalize", TEXT)[1] == "the eight fifteen train to boston leaves from platform four\n"
    assert run("pronounce", "Gate 4.")[1] == "gate\tG EY1 T\nfour\tF AO1 R\n"


def test_voices_are_listed_and_described(run, small_voice, monkeypatch):
    monkeypatch.setenv("FSTSEL_VOICES", str(small_voice.parent))
    assert [line.split()[0] for line in run("voice", "list")[1].splitlines() if "not installed" not in line] == [
        "heart",
        "lj",
        "michael",
        "small",
    ]
    assert "60 (" in run("voice", "info", "small")[1]

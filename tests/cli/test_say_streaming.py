"""`say` in a pipeline and at a terminal: it sounds before its input ends, and stops without a fuss."""

import contextlib
import os
import select
import shutil
import signal
import subprocess
import sys

import numpy as np
import pytest
from support import PATIENCE_SECONDS

from fstsel.audio import encoding

OPENING = b"This sentence is spoken before the next is written. And"


@pytest.fixture
def say(tts, tmp_path):
    """Starts `say` as a shell would, and gives it the opening of a text that has not ended."""
    tts.say("Warm.")
    with contextlib.ExitStack() as stack:

        def say(*arguments, **options):
            pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
            process = subprocess.Popen(
                [sys.executable, "-m", "fstsel", "say", *arguments],
                **pipes | options,
                bufsize=0,
                cwd=tmp_path,
                process_group=0,
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job ignores it
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            process.stdin.write(OPENING)
            return process

        yield say


def wait_for_sound(pipe):
    """More than any header."""
    size = 0
    while size < 4000:
        assert select.select([pipe], [], [], PATIENCE_SECONDS)[0], "no sound came"
        size += len(data := pipe.read(4000))
        assert data


def ending(process):
    return process.wait(PATIENCE_SECONDS), process.stderr.read()


@pytest.mark.parametrize("format", ["wav", "mp3"])
def test_sound_comes_before_the_input_ends_and_ctrl_c_leaves_no_file(say, tmp_path, format):
    process = say("-o", "-", "--format", format, "--timings", "out.srt")
    wait_for_sound(process.stdout)
    process.send_signal(signal.SIGINT)
    process.stdout.read()
    assert ending(process) == (130, b"")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_stopping_keeps_the_earlier_audio_file_and_leaves_no_other(say, tmp_path, stop):
    (tmp_path / "out.ogg").write_text("precious")
    process = say("-o", "out.ogg")
    process.stdin.write(b" so on, and so forth. And" * 2000)
    while not any(path.stat().st_size > 10_000 for path in tmp_path.iterdir()):
        assert not select.select([process.stderr], [], [], 0.02)[0]
    process.send_signal(stop)
    assert ending(process) == (128 + stop, b"")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out.ogg", "precious")]


def test_sigterm_ends_it_though_nobody_reads_the_pipe(say, tmp_path):
    process = say("-o", "-", "--timings", "out.json")
    process.stdin.write(b" so on, and so forth. And" * 200)
    wait_for_sound(process.stdout)
    process.terminate()
    assert process.wait(PATIENCE_SECONDS) == 143
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("format", ["wav", "mp3"])
def test_a_closed_pipe_ends_it_quietly(say, tmp_path, format):
    process = say("-o", "-", "--format", format, "--timings", "out.json")
    wait_for_sound(process.stdout)
    process.stdout.close()
    with contextlib.suppress(BrokenPipeError):
        process.stdin.write(b" this is never heard.")
    process.stdin.close()
    assert ending(process) == (141, b"")
    assert not list(tmp_path.iterdir())


def test_it_plays_before_the_input_ends_and_ctrl_c_stops_it(say, tmp_path):
    os.mkfifo(tmp_path / "speaker")
    (tmp_path / "aplay").write_text(f"#!/bin/sh\nexec {shutil.which('cat')} > speaker\n")
    (tmp_path / "aplay").chmod(0o755)
    with (tmp_path / "speaker").open("r+b", buffering=0) as speaker:
        process = say(env=os.environ | {"PATH": str(tmp_path)})
        wait_for_sound(speaker)
        os.killpg(process.pid, signal.SIGINT)  # as a terminal does, to the player too
        assert ending(process) == (130, b"")
    assert {path.name for path in tmp_path.iterdir()} == {"aplay", "speaker"}


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("call", [1, 5])
def test_a_signal_inside_the_encoder_is_not_lost(monkeypatch, request, call, stop):
    earlier = signal.signal(stop, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(stop, earlier))
    calls, write = [], encoding._Recorder.write

    def interrupted(self, data):
        calls.append(data)
        if len(calls) == call:
            signal.raise_signal(stop)
        return write(self, data)

    monkeypatch.setattr(encoding._Recorder, "write", interrupted)
    noise = np.random.default_rng(0).integers(-9000, 9000, 100_000, np.int16)
    with pytest.raises(KeyboardInterrupt):
        list(encoding.encode([noise], 16000, "ogg"))

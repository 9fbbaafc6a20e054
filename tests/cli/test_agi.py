"""Drives fstsel-agi through pipes, with the replies that Asterisk 22 gives."""

import os
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from fstsel import Synthesizer

NAME = 'Bob",--voice=x)\n\n200 result=1 (x)\nHANGUP\nRené'


def call(tmp_path, text, *arguments, played="200 result=0 endpos=1"):
    """The commands that were sent, and the audio. With no reply for the playing, the caller hangs up."""
    (temporary := tmp_path / "tmp").mkdir()
    command = [sys.executable, "-m", "fstsel.cli.agi", *arguments]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    commands, audio = [], b""
    with subprocess.Popen(command, env=os.environ | {"TMPDIR": str(temporary)}, bufsize=0, **pipes) as agi:
        agi.stdin.write(f"agi_request: fstsel-agi\nagi_calleridname: {NAME}\n\n".encode())
        for line in agi.stdout:
            commands.append(words := shlex.split(line.decode()))
            reply = "200 result=1"
            if words[0] == "GET":
                reply += f" ({words[-1].replace('${FSTSEL_TEXT}', text)})"
            elif words[0] == "STREAM":
                audio, reply = Path(words[2] + ".sln16").read_bytes(), played
            if reply:
                agi.stdin.write(reply.encode() + b"\n")
            else:
                agi.send_signal(signal.SIGHUP)
        assert b"Traceback" not in agi.stderr.read()
    assert not list(temporary.iterdir())
    return commands, audio


def variables(commands):
    return {words[2]: words[3] for words in commands if words[0] == "SET"}


def test_a_callers_text_is_only_spoken_and_the_key_comes_back(tmp_path, shipped_default):
    commands, audio = call(tmp_path, f"Hello, {NAME}.", "--keys=12", played="200 result=50 endpos=1")
    Synthesizer().say(f"Hello, {NAME}.").save(tmp_path / "expected.sln16")
    assert audio == (tmp_path / "expected.sln16").read_bytes()
    assert variables(commands) == {"FSTSEL_STATUS": "SUCCESS", "FSTSEL_KEY": "2"}
    assert ["ANSWER"] in commands and "Bob" not in str(commands)


@pytest.mark.parametrize(
    ("text", "arguments", "cause"), [("", [], "there is no text"), ("Hi.", ['a"\\\nHANGUP'], 'a"\\ HANGUP')]
)
def test_a_failure_is_one_line_in_the_log(tmp_path, text, arguments, cause):
    commands, _ = call(tmp_path, text, *arguments)
    assert variables(commands)["FSTSEL_STATUS"] == "FAILED"
    assert commands[-1][::2] == ["VERBOSE", "1"] and cause in commands[-1][1]


def test_a_hangup_leaves_no_file(tmp_path):
    commands, audio = call(tmp_path, "Hello.", played=None)
    assert audio and commands[-1][0] == "STREAM"

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from fstsel.cli.completion import SCRIPTS, completions


def test_each_line_is_spoken_before_the_next_is_sent(tts):
    command = [sys.executable, "-m", "fstsel", "say", "--lines", "--format", "raw", "-o", "-"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        lines = ["hi\n", "ask Dr.\r\n", "\nand then a line that is long enough to look as if it had been wrapped,\n"]
        for line, speech in zip(lines, tts.stream(lines, lines=True), strict=True):
            process.stdin.write(line.encode())
            process.stdin.flush()
            assert process.stdout.read(speech.samples.nbytes) == speech.samples.tobytes()
        process.stdin.close()
    assert process.returncode == 0


@pytest.mark.parametrize(
    ("arguments", "meant", "status"),
    [
        ("sya hi", "say", 2),
        ("voice biuld", "build", 2),
        ("say hi --vioce lj", "--voice", 2),
        ("say hi --punctuation mots", "most", 2),
        ("say hi --voice haert", "heart", 1),
        ("say hi --preset fats", "fast", 1),
        ("say hi --grammar bankng", "banking", 1),
        ("say hi --set join.pich=1", "join.pitch", 1),
    ],
)
def test_a_mistyped_name_gets_a_suggestion(fails, arguments, meant, status):
    assert f"did you mean {meant}?" in fails(*arguments.split(), status=status).replace("`", "")


@pytest.mark.parametrize(
    ("words", "offered"),
    [
        (["n"], ["nbest", "normalize"]),
        (["voice", "b"], ["build"]),
        (["say", "hi", "--vo"], ["--voice"]),
        (["say", "--voice", "m"], ["michael"]),
        (["voice", "info", "h"], ["heart"]),
        (["say", "--set", "join.pi"], ["join.pitch="]),
        (["say", "--capitals", ""], ["none", "pitch", "spell"]),
        (["say", "-o", ""], []),
        (["say", "--voice=m"], ["--voice=michael"]),
        (["say", "--voice", "=", "m"], ["michael"]),
        (["say", "--capitals", "="], ["none", "pitch", "spell"]),
        (["say", "--set", "join.pitch", "="], []),
    ],
)
def test_completions(words, offered):
    assert completions(words) == offered


ASKING = {
    "bash": "COMP_WORDS=(fstsel say --pre); COMP_CWORD=2; _fstsel fstsel; echo $COMPREPLY",
    "zsh": "compadd() { print -- ${@[(r)--p*]} }; words=(fstsel say --pre); CURRENT=3; _fstsel",
    "fish": "complete -C 'fstsel say --pre'",
}


@pytest.mark.parametrize("shell", SCRIPTS)
def test_each_shell_completes_through_its_script(run, shell):
    if not shutil.which(shell):
        pytest.skip(f"{shell} is not installed")
    script = run("completion", shell)[1].replace("compdef _fstsel fstsel", "")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run([shell, "-c", script + ASKING[shell]], env=os.environ | {"PATH": path}, capture_output=True)
    assert done.stdout.split() == [b"--preset"]

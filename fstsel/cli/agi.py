"""fstsel-agi: speaks a channel's FSTSEL_TEXT on a call, over the Asterisk Gateway Interface.

The text comes from a variable, never an argument, so a comma or dash in it cannot become an option.
"""

import argparse
import contextlib
import os
import re
import secrets
import signal
import sys
import tempfile
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import BinaryIO, NoReturn

from fstsel.errors import FstselError, FstselWarning, OutputError, SettingsError, TextError

KEYS = "0123456789*#ABCD"
FORMATS = ("sln16", "sln", "ulaw", "alaw", "gsm", "g722")


class Hangup(BaseException):
    """The call has ended."""


class Channel:
    """Asterisk's end of the pipes."""

    def __init__(self, replies: BinaryIO, commands: BinaryIO) -> None:
        self._replies, self._commands = replies, commands

    def _send(self, command: str, *arguments: str) -> None:
        printable = ("".join(each if each.isprintable() else " " for each in argument) for argument in arguments)
        quoted = ('"' + re.sub(r'["\\]', r"\\\g<0>", argument) + '"' for argument in printable)
        self._commands.write(" ".join([command, *quoted]).encode() + b"\n")
        self._commands.flush()

    def _line(self) -> bytes:
        if not (line := self._replies.readline()):
            raise Hangup
        return line

    def variable(self, name: str) -> str:
        """Reads a variable. This also passes over the lines with which Asterisk opens.

        Asterisk escapes no line end, there or in a value, so the value is asked for between marks that no caller knows.
        """
        mark = secrets.token_hex(8)
        self._send("GET FULL VARIABLE", f"{mark}${{{name}}}{mark}")
        received = b""
        while received.count(mark.encode()) < 2:
            received += self._line()
        value = received.split(mark.encode())[1]
        try:
            return value.decode()
        except UnicodeDecodeError:  # a caller's name, from an older network
            return value.decode("windows-1252", "replace")

    def run(self, command: str, *arguments: str) -> int:
        self._send(command, *arguments)
        if not (reply := re.match(rb"200 result=(-?\d+)", self._line())):
            raise Hangup  # HANGUP, or 511 for a dead channel
        return int(reply[1])

    def log(self, message: object) -> None:
        self.run("VERBOSE", f"fstsel: {message}"[:400], "1")  # Asterisk reads 2,048 bytes as a line


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise SettingsError(f"{message}; put the text in FSTSEL_TEXT, and see `fstsel-agi --help`")


def _keys(keys: str) -> str:
    if keys != "any" and set(keys) - set(KEYS):
        raise argparse.ArgumentTypeError(f"give `any` or some of {KEYS}, not {keys!r}")
    return KEYS if keys == "any" else keys


def _parser() -> _Parser:
    from fstsel.cli.options import add_prosody, add_synthesizer

    parser = _Parser(
        prog="fstsel-agi",
        description="Speak the channel variable FSTSEL_TEXT on an Asterisk call, and set FSTSEL_STATUS and FSTSEL_KEY.",
        epilog="in a dialplan: AGI(/opt/fstsel/bin/fstsel-agi,--keys=any)",
    )
    parser.add_argument("--keys", type=_keys, default="", help="the keys that stop the speech, such as 12#, or `any`")
    parser.add_argument("--format", choices=FORMATS, default=FORMATS[0], help="what Asterisk is given (default: sln16)")
    add_prosody(parser)
    add_synthesizer(parser)
    return parser


def _speak(channel: Channel, text: str, options: argparse.Namespace) -> str:
    """Plays the text, and gives the key that stopped it, if any."""
    from fstsel.cli.options import synthesizer_of

    if not text.strip():
        raise TextError("there is no text; put Set(FSTSEL_TEXT=...) before AGI()")
    with tempfile.TemporaryDirectory(prefix="fstsel-agi-") as folder:
        path = Path(folder, f"speech.{options.format}")
        with warnings.catch_warnings(record=True, action="always", category=FstselWarning) as caught:
            synthesizer_of(options).say(text, rate=options.rate, pitch=options.pitch).save(path)
        for warning in caught:
            channel.log(f"warning: {warning.message}")
        if channel.run("CHANNEL STATUS") != 6:  # "up"
            channel.run("ANSWER")
        key = channel.run("STREAM FILE", str(path.with_suffix("")), options.keys)
    if key < 0:
        raise OutputError(f"Asterisk did not play the speech; see that it has the modules for {options.format}")
    return chr(key) if key else ""


def _serve(channel: Channel, arguments: Sequence[str]) -> int:
    text = channel.variable("FSTSEL_TEXT")
    channel.run("SET VARIABLE", "FSTSEL_STATUS", "FAILED")
    channel.run("SET VARIABLE", "FSTSEL_KEY", "")
    try:
        key = _speak(channel, text, _parser().parse_args(arguments))
    except BrokenPipeError:
        raise
    except (FstselError, OSError) as error:
        channel.log(error)
        return 1
    channel.run("SET VARIABLE", "FSTSEL_KEY", key)
    channel.run("SET VARIABLE", "FSTSEL_STATUS", "SUCCESS")
    return 0


def _hang_up(*_: object) -> NoReturn:
    signal.signal(signal.SIGHUP, signal.SIG_IGN)  # Asterisk sends a second one, which would cut the cleaning up short
    raise Hangup


def main() -> int:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if {"-h", "--help"} & set(sys.argv[1:]) or sys.stdin.isatty():
        _parser().print_help()
        return 0
    # Whatever else prints, a user's grammar for one, must not be taken for a command.
    commands = os.fdopen(os.dup(1), "wb", buffering=0)
    os.dup2(2, 1)
    signal.signal(signal.SIGHUP, _hang_up)
    with contextlib.suppress(Hangup, ConnectionError):
        return _serve(Channel(sys.stdin.buffer, commands), sys.argv[1:])
    return 0


if __name__ == "__main__":
    sys.exit(main())

"""The arguments that mean the same in every command."""

import argparse
import math
import sys
from collections.abc import Callable
from typing import TypeVar

from fstsel.errors import TextError
from fstsel.files import decode, read_bytes
from fstsel.synthesizer import Synthesizer

Number = TypeVar("Number", int, float)


def positive(kind: Callable[[str], Number]) -> Callable[[str], Number]:
    def positive_number(text: str) -> Number:
        if not 0 < (value := kind(text)) < math.inf:
            raise ValueError(text)
        return value

    positive_number.__name__ = "positive number"
    return positive_number


def add_text(parser: argparse.ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group()
    source.add_argument("text", nargs="*", default=[], metavar="TEXT", help="the text; - reads standard input")
    source.add_argument("-f", "--file", help="read the text from this file; - is standard input")


def text_of(options: argparse.Namespace) -> str:
    if options.text and options.text != ["-"]:
        return " ".join(options.text)
    if options.file not in (None, "-"):
        return decode(read_bytes(options.file, TextError), options.file, TextError)
    if not options.text and options.file is None and sys.stdin.isatty():
        raise TextError("there is no text; give it in quotes, with -f FILE, or on standard input")
    return decode(sys.stdin.buffer.read(), "standard input", TextError)


def _setting(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form key=value")
    return key.strip(), value.strip()


def add_synthesizer(parser: argparse.ArgumentParser, *, voice: bool = True) -> None:
    parser.set_defaults(voice=None, preset=None)
    if voice:
        parser.add_argument("--voice", help="a voice's name or folder (default: lj)")
        parser.add_argument("--preset", help="a selection method's name or TOML file")
    parser.add_argument(
        "--set", type=_setting, action="append", default=[], metavar="KEY=VALUE", help="change a setting; repeatable"
    )


def synthesizer_of(options: argparse.Namespace) -> Synthesizer:
    return Synthesizer(options.voice, preset=options.preset, settings=dict(options.set))

"""The arguments that mean the same in every command."""

import argparse
import math
import os
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TypeVar

from fstsel.errors import TextError
from fstsel.files import read_pieces
from fstsel.synthesizer import Synthesizer
from fstsel.text.front_end import Text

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
    parser.add_argument("--ssml", action="store_true", help="the text is SSML")
    parser.add_argument("--strict", action="store_true", help="fail, not warn, on characters that cannot be spoken")


def text_options(options: argparse.Namespace) -> dict[str, bool]:
    return {"ssml": options.ssml, "strict": options.strict}


def _file_pieces(path: str) -> Iterator[str]:
    try:
        with Path(path).open("rb") as file:
            yield from read_pieces(file, path, TextError)
    except OSError as cause:
        raise TextError(f"cannot read {path}: {cause.strerror}") from None


def text_of(options: argparse.Namespace) -> Text:
    if options.text and options.text != ["-"]:
        # In an ASCII locale, arguments arrive as escaped bytes.
        return os.fsencode(" ".join(options.text)).decode(errors="windows-1252")
    if options.file not in (None, "-"):
        return _file_pieces(options.file)
    if not options.text and options.file is None and sys.stdin.isatty():
        raise TextError("there is no text; give it in quotes, with -f FILE, or on standard input")
    return read_pieces(sys.stdin.buffer, "standard input", TextError)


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
        "--grammar",
        action="append",
        default=[],
        help="a grammar's folder, file or name; repeatable, and the later wins",
    )
    parser.add_argument(
        "--lexicon", action="append", default=[], metavar="FILE", help="pronunciations: TSV, CMUdict or PLS; repeatable"
    )
    parser.add_argument(
        "--set", type=_setting, action="append", default=[], metavar="KEY=VALUE", help="change a setting; repeatable"
    )


def synthesizer_of(options: argparse.Namespace) -> Synthesizer:
    return Synthesizer(options.voice, options.grammar, options.lexicon, options.preset, dict(options.set))

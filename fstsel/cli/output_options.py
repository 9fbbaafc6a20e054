"""The arguments of the commands that write audio."""

import argparse

from fstsel.audio.formats import FORMATS, format_named
from fstsel.cli.options import positive
from fstsel.errors import OutputError


def _format(name: str) -> str:
    try:
        return format_named(name).name
    except OutputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def add_format(parser: argparse.ArgumentParser, default: str) -> None:
    parser.add_argument("--format", type=_format, help=f"{', '.join(FORMATS)} (default: {default})")
    parser.add_argument(
        "--sample-rate",
        type=positive(int),
        metavar="HZ",
        help="resample to this rate (default: the voice's, or the one that the format needs)",
    )

"""The `fstsel` command: exit 0 is success, 1 a failed job or check, 2 wrong usage."""

import argparse
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from fstsel import __version__
from fstsel.errors import FstselError, FstselWarning

# Each is a module here with `configure(parser)`, which sets the `run` default. Only the one in use is imported.
COMMANDS = {
    "say": "speak text, or write the speech to a file",
    "batch": "render a list of prompts into a folder of audio files",
    "serve": "speak for other programs, over HTTP",
    "nbest": "list the best paths through a text's lattice, with their costs",
    "lattice": "write a text's lattices as OpenFst files, and draw them",
    "normalize": "print the words that a text is read as",
    "pronounce": "print each word of a text with its phones",
    "explain": "write a page that shows why a text sounds as it does",
    "eval": "compare presets or voices, by measures or in listening tests",
    "grammar": "work on a grammar, or train a model that pronounces unknown words",
    "voice": "list, get, inspect, build and tune voices, and choose what to record",
}
# The extra that installs each package that only some commands need.
EXTRAS = {
    "pocketsphinx": "build",
    "distributed": "cluster",
    "starlette": "serve",
    "uvicorn": "serve",
    "wyoming": "serve",
}


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"fstsel: {message}; see `{self.prog} --help`\n")


def parser_for(command: str | None) -> Parser:
    parser = Parser(prog="fstsel", description="Unit-selection speech synthesis on weighted finite-state transducers.")
    parser.add_argument("--version", action="version", version=f"fstsel {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        subparser = commands.add_parser(name, help=summary, description=summary[0].upper() + summary[1:] + ".")
        if name == command:
            import_module(f"fstsel.cli.{name}").configure(subparser)
    return parser


def complain(message: object) -> None:
    print("fstsel:", " ".join(str(message).splitlines()), file=sys.stderr)


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    # A sentence's matrices are too small to share between threads, and starting those takes longer than speaking.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        options = parser_for(arguments[0] if arguments else None).parse_args(arguments)
        with warnings.catch_warnings(action="default", category=FstselWarning):
            warnings.showwarning = lambda message, *_, **__: complain(f"warning: {message}")
            status = options.run(options) or 0
        sys.stdout.flush()
    except FstselError as error:
        complain(error)
        return 1
    except ModuleNotFoundError as error:
        if error.name not in EXTRAS:
            raise
        extra = EXTRAS[error.name]
        complain(f"this needs the {extra} extra: run `pip install '.[{extra}]'` in fstsel's folder")
        return 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python would complain as it exits
        return 141
    return status

"""`fstsel lattice`: a text's machines as OpenFst files, and a drawing."""

import argparse
from pathlib import Path

from fstsel.cli.options import add_steering, add_synthesizer, add_text, positive, search_of
from fstsel.inspection.drawing import WIDTH, write_drawing
from fstsel.inspection.lattices import write_lattices


def configure(parser: argparse.ArgumentParser) -> None:
    add_text(parser)
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="DIR", help="the folder, made if need be")
    parser.add_argument(
        "--width", type=positive(int), default=WIDTH, metavar="N", help=f"units drawn for a target (default: {WIDTH})"
    )
    add_synthesizer(parser)
    add_steering(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    search = search_of(options)
    write_lattices(search, options.output)
    write_drawing(search, options.output, options.width)

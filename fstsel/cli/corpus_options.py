"""The arguments that `voice build` and `voice check` share."""

import argparse

from fstsel.building.options import CorpusOptions
from fstsel.cli.options import positive


def add_corpus_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--jobs", type=positive(int), metavar="N", help="processes to use (default: one a core)")


def corpus_options(options: argparse.Namespace) -> CorpusOptions:
    return CorpusOptions()

"""fstsel grammar"""

import argparse
from pathlib import Path

from fstsel.cli.options import positive


def configure(parser: argparse.ArgumentParser) -> None:
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    train = commands.add_parser("train-g2p", help="train a model that pronounces words that a dictionary lacks")
    train.add_argument("lexicon", type=Path, metavar="LEXICON", help="a dictionary, in TSV or CMUdict's form")
    train.add_argument(
        "-o", "--output", type=Path, required=True, metavar="FILE", help="an OpenFst file, or a compact one if .npz"
    )
    train.add_argument(
        "--max-mb", type=positive(float), default=50, metavar="MB", help="prune the file to this size (default: 50)"
    )
    train.add_argument("--order", type=positive(int), default=8, metavar="N", help="the longest n-gram (default: 8)")
    train.set_defaults(run=train_model)


def train_model(options: argparse.Namespace) -> None:
    from fstsel.building.g2p_training import read_dictionary, train_g2p

    entries = read_dictionary(options.lexicon)
    n_grams = train_g2p(entries, options.output, options.max_mb * 1e6, options.order)
    megabytes = options.output.stat().st_size / 1e6
    print(f"trained {options.output} on {len(entries):,} entries: {n_grams:,} n-grams, {megabytes:.2f} MB")

"""fstsel pronounce"""

import argparse

from fstsel.cli.options import add_synthesizer, add_text, synthesizer_of, text_of, text_options


def configure(parser: argparse.ArgumentParser) -> None:
    add_text(parser, phones=False)
    add_synthesizer(parser, preset=False)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    for word in synthesizer_of(options).pronounce(text_of(options), **text_options(options)):
        print(word.text, " ".join(word.phones), sep="\t")

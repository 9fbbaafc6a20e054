"""fstsel normalize"""

import argparse

from fstsel.cli.options import add_synthesizer, add_text, synthesizer_of, text_of, text_options


def configure(parser: argparse.ArgumentParser) -> None:
    add_text(parser, phones=False)
    add_synthesizer(parser, preset=False)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    print(synthesizer_of(options).normalize(text_of(options), **text_options(options)))

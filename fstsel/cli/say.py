"""fstsel say"""

import argparse
import itertools
import sys

from fstsel.audio import output, playback
from fstsel.cli.options import add_synthesizer, add_text, synthesizer_of, text_of, text_options


def configure(parser: argparse.ArgumentParser) -> None:
    add_text(parser)
    parser.add_argument(
        "-o", "--output", metavar="OUT", help="write this file instead of playing; - is standard output"
    )
    add_synthesizer(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    sentences = synthesizer_of(options).stream(text_of(options), **text_options(options))
    first = next(sentences)
    blocks = (speech.samples for speech in itertools.chain([first], sentences))
    if options.output is not None:
        output.write(options.output, blocks, first.sample_rate)
    elif unplayed := playback.play(blocks, first.sample_rate):
        path = output.write_under_new_name(unplayed, first.sample_rate)
        print(f"fstsel: found no way to play sound, so wrote {path}", file=sys.stderr)

"""Measures how closely `--like` follows a corpus's recordings, and the joins that it takes."""

import argparse
import statistics
from pathlib import Path

import numpy as np

from fstsel import Synthesizer
from fstsel.building.corpus import read_corpus
from fstsel.building.options import DEFAULT_OPTIONS
from fstsel.selection.search import SentenceSearch
from fstsel.synthesis.pipeline import Request
from tools.benchmarks.method_measures.atoms import semitones

PRESETS = ("classic", "atoms-contour", "atoms-param", "filters")


def joined_share(sentences: list[SentenceSearch]) -> float:
    return float(np.concatenate([np.diff(search.best.units) != 1 for search in sentences]).mean())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("-n", type=int, default=40)
    options = parser.parse_args()
    sources = read_corpus(options.corpus, DEFAULT_OPTIONS).sources[: options.n]
    print("| preset | semitones from the reference | half-phones that begin with a join, without and with `--like` |")
    print("|---|---|---|")
    for preset in PRESETS:
        sentences = Synthesizer(preset=preset)._pipeline.sentences
        plain = [search for source in sources for search in sentences(Request(source.text))]
        shaped = [search for source in sources for search in sentences(Request(source.text, like=source.path))]
        distance = statistics.fmean(value for search in shaped for value in semitones(search))
        print(f"| `{preset}` | {distance:.2f} | {joined_share(plain):.0%}, {joined_share(shaped):.0%} |")


if __name__ == "__main__":
    main()

"""Draws docs/reference/beam.svg: path cost, predicted MOS and time against the beam, and the exact search."""

import argparse
import statistics
from functools import partial
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

from fstsel import Synthesizer
from tools.benchmarks import judges
from tools.benchmarks.methods import spoken
from tools.benchmarks.timing import timed

BEAMS, ROUNDS = (1, 2, 4, 8, 0), 3
# Every join is kept, so that without a beam the search is exact over its candidates.
UNPRUNED = {"search.joins": 400, "grammar.length": 0}


def seconds_each(synthesizers: list[Synthesizer], sentences: list[str]) -> np.ndarray:
    """They take turns on each sentence, so that a change in the machine's speed falls on all alike."""
    times = [[timed(partial(each.say, text)) for each in synthesizers] for text in sentences * ROUNDS]
    return np.reshape(times, (ROUNDS, len(sentences), -1)).min(axis=0).mean(axis=0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sentences", type=Path)
    parser.add_argument("-n", type=int, default=60)
    options = parser.parse_args()
    sentences = options.sentences.read_text(encoding="utf-8").splitlines()[: options.n]
    rows = []
    synthesizers = [Synthesizer("lj", preset="classic", settings=UNPRUNED | {"search.beam": beam}) for beam in BEAMS]
    for beam, synthesizer, seconds in zip(BEAMS, synthesizers, seconds_each(synthesizers, sentences), strict=True):
        sounds = spoken(synthesizer, sentences)
        cost = statistics.mean(synthesizer.nbest(text, 1)[0].cost for text in sentences)
        mos = statistics.mean(judges.predicted_mos(judges.prepared(*sound)) for sound in sounds)
        rows.append((cost, mos, 1000 * seconds))
        print(beam, *rows[-1])

    plt.rcParams |= {
        "svg.fonttype": "none",
        "svg.hashsalt": "beam",
        "axes.spines.top": False,
        "axes.spines.right": False,
    }
    figure, charts = plt.subplots(1, 3, figsize=(10, 2.8), layout="constrained")
    titles = ("mean path cost", "predicted MOS", "ms a sentence")
    for chart, title, (*beamed, exact) in zip(charts, titles, zip(*rows, strict=True), strict=True):
        chart.plot(list(map(str, BEAMS[:-1])), beamed, "o-", label="beam")
        chart.axhline(exact, color="grey", linestyle="--", label="exact")
        chart.set(title=title, xlabel="search.beam")
    charts[0].legend(frameon=False)
    charts[2].set_ylim(bottom=0)
    figure.savefig(Path(__file__).parents[2] / "docs" / "reference" / "beam.svg", metadata={"Date": None})


if __name__ == "__main__":
    main()

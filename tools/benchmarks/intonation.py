"""Measures how closely the speech of `--like` follows a corpus's recordings, and the joins that it takes.

Needs pyworld. The two waveforms are aligned by their cepstra, apart from anything that the synthesizer knows of them.
"""

import argparse
from pathlib import Path

import numpy as np
import pyworld
import soundfile

from fstsel import Synthesizer
from fstsel.audio.features import ANALYSIS_RATE, FRAME_SECONDS, at_analysis_rate, energy_and_cepstra
from fstsel.building.corpus import read_corpus
from fstsel.building.options import DEFAULT_OPTIONS
from fstsel.synthesis.pipeline import Request

PRESETS = ("default", "classic", "atoms-contour", "atoms-param", "filters")
Analysis = tuple[np.ndarray, np.ndarray]


def analysed(samples: np.ndarray, sample_rate: int) -> Analysis:
    """Each frame's z-scored cepstra, and its semitones above the median; NaN where it is unvoiced."""
    signal = at_analysis_rate(samples, sample_rate).astype(float)
    hertz = pyworld.stonemask(
        signal, *pyworld.dio(signal, ANALYSIS_RATE, frame_period=1000 * FRAME_SECONDS), ANALYSIS_RATE
    )
    semitones, frames = 12 * np.log2(np.where(hertz > 0, hertz, np.nan)), energy_and_cepstra(signal)
    return (frames - frames.mean(axis=0)) / frames.std(axis=0), semitones - np.nanmedian(semitones)


def warping(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """(2, steps): the pairs of frames on the cheapest path of dynamic time warping."""
    costs = np.linalg.norm(first[:, None] - second, axis=2).astype(float)
    totals = np.full((len(first) + 1, len(second) + 1), np.inf)
    totals[0, 0] = 0
    for row, along in enumerate(costs.cumsum(axis=1)):
        entering = costs[row] + np.minimum(totals[row, :-1], totals[row, 1:])
        totals[row + 1, 1:] = along + np.minimum.accumulate(entering - along)
    path = [(len(first), len(second))]
    while path[-1] != (1, 1):
        row, column = path[-1]
        path.append(min((row - 1, column - 1), (row - 1, column), (row, column - 1), key=totals.__getitem__))
    return np.array(path).T - 1


def semitones_apart(reference: Analysis, spoken: Analysis) -> np.ndarray:
    theirs, ours = warping(reference[0], spoken[0])
    gaps = np.abs(reference[1].take(theirs, mode="clip") - spoken[1].take(ours, mode="clip"))
    return gaps[np.isfinite(gaps)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("-n", type=int, default=40)
    parser.add_argument("--voice", default="heart")
    options = parser.parse_args()
    sources = read_corpus(options.corpus, DEFAULT_OPTIONS).sources[: options.n]
    references = [analysed(*soundfile.read(source.path)) for source in sources]
    print("| preset | semitones from the reference | half-phones that begin with a join |\n|---|---|---|")
    for preset in PRESETS:
        tts, distances, joins = Synthesizer(options.voice, preset=preset), [], []
        for is_like in (False, True):
            gaps, joined = [], []
            for source, reference in zip(sources, references, strict=True):
                like = source.path if is_like else None
                speech = tts.say(source.text, like=like)
                gaps += semitones_apart(reference, analysed(speech.samples, speech.sample_rate)).tolist()
                for search in tts._pipeline.sentences(Request(source.text, like=like)):
                    joined += (np.diff(search.best.units) != 1).tolist()
            distances.append(f"{np.mean(gaps):.2f}")
            joins.append(f"{np.mean(joined):.0%}")
        print(f"| `{preset}` | {', '.join(distances)} | {', '.join(joins)} |", flush=True)


if __name__ == "__main__":
    main()

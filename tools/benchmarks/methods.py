"""Measures every preset's WER, predicted MOS, own measure and throughput on one voice.

Intervals are of 95%, by resampling the sentences. A row is a preset, with any settings after commas.
"""

import argparse
import runpy
import statistics
import time
import tomllib
from pathlib import Path

import numpy as np

from fstsel import Synthesizer
from fstsel.selection.preset import shipped_presets
from fstsel.synthesis.pipeline import Request
from tools.benchmarks import judges
from tools.benchmarks.systems import Sound
from tools.benchmarks.timing import SENTENCE, one_core, seconds_of
from tools.recipes.piper_reader import PiperReader

MEASURED_SENTENCES = 40
TURN = 15  # of our sentences to one of Piper's
RESAMPLINGS = 2000
# Each after the row that it is compared with.
ROWS = [
    *("default", "classic", "joint-prosody", "chatr", "unseen-units", "filters", "filters,filters.order="),
    *("adaptive-duration", "atoms-param", "atoms-contour", "sandwich", "sandwich,sandwich.penalty=fixed"),
]
_MODULES = [runpy.run_path(str(path)) for path in sorted(Path(__file__).with_name("method_measures").glob("*.py"))]
MEASURES = {
    preset: [measure, *module.get("FINDINGS", {}).get(preset, [])]
    for module in _MODULES
    for preset, measure in module.get("MEASURES", {}).items()
}


def spoken(synthesizer: Synthesizer, sentences: list[str]) -> list[Sound]:
    return [(speech.samples, speech.sample_rate) for speech in map(synthesizer.say, sentences)]


def spoken_beside(piper: PiperReader, synthesizer: Synthesizer, sentences: list[str]) -> tuple[list[Sound], float]:
    """The sounds, and the throughput over Piper's. The two take turns, so a change in the machine's speed hits both."""
    synthesizer.say(SENTENCE)
    ours, theirs, our_time, their_time = [], [], 0.0, 0.0
    with one_core():
        for turn in range(0, len(sentences), TURN):
            start = time.process_time()
            ours += spoken(synthesizer, sentences[turn : turn + TURN])
            between = time.process_time()
            theirs.append((piper.read(sentences[turn]), piper.sample_rate))
            our_time, their_time = our_time + between - start, their_time + time.process_time() - between
    return ours, (seconds_of(ours) / our_time) / (seconds_of(theirs) / their_time)


def judged(sentences: list[str], sounds: list[Sound]) -> np.ndarray:
    """(3, sentences): each one's WER, its words, and its predicted MOS."""
    signals = [judges.prepared(*sound) for sound in sounds]
    rates = [judges.word_error_rate([text], [judges.wav2vec2(x)]) for text, x in zip(sentences, signals, strict=True)]
    words = [len(judges.plain_words(text).split()) for text in sentences]
    return np.array([rates, words, [judges.predicted_mos(signal) for signal in signals]])


def with_interval(values: np.ndarray, form: str, weights: np.ndarray | None = None) -> str:
    weights = np.ones(len(values)) if weights is None else weights
    drawn = np.random.default_rng(0).integers(len(values), size=(RESAMPLINGS, len(values)))
    low, high = np.percentile(np.average(values[drawn], axis=1, weights=weights[drawn]), (2.5, 97.5))
    return f"{np.average(values, weights=weights):{form}} ({low:{form}} to {high:{form}})"


def base_of(row: str) -> str:
    if "," in row:
        return row.partition(",")[0]
    return tomllib.loads(shipped_presets()[row].read_text(encoding="utf-8")).get("base", "")


def own_measure(voice: str, preset: str, sentences: list[str]) -> str:
    if preset not in MEASURES:
        return ""
    means = []
    for each in (preset, base_of(preset) or "default"):
        pipeline = Synthesizer(voice, preset=each)._pipeline
        searched = [search for text in sentences[:MEASURED_SENTENCES] for search in pipeline.sentences(Request(text))]
        means.append([statistics.fmean(x for one in searched for x in measure(one)) for _, measure in MEASURES[preset]])
    rows = zip(MEASURES[preset], *means, strict=True)
    return "; ".join(f"{label}: {own:.3g} ({bases:.3g})" for (label, _), own, bases in rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sentences", type=Path)
    parser.add_argument("-n", type=int, default=120)
    parser.add_argument("--voice", default="heart")
    parser.add_argument("--presets", nargs="*", default=ROWS)
    options = parser.parse_args()
    sentences = options.sentences.read_text(encoding="utf-8").splitlines()[: options.n]
    piper = PiperReader()
    piper.read(SENTENCE)
    print("| preset | WER % | predicted MOS | less its base's | throughput, times Piper's | own measure (its base's) |")
    print("|---|---|---|---|---|---|")
    scores = {}
    for row in options.presets:
        preset, *changes = row.split(",")
        synthesizer = Synthesizer(options.voice, preset=preset, settings=dict(each.split("=") for each in changes))
        sounds, throughput = spoken_beside(piper, synthesizer, sentences)
        rates, words, scores[row] = judged(sentences, sounds)
        gain = with_interval(scores[row] - scores[base_of(row)], "+.2f") if base_of(row) in scores else ""
        cells = (f"`{row}`", with_interval(rates, ".1f", words), with_interval(scores[row], ".2f"), gain)
        print(
            "|", " | ".join((*cells, f"{throughput:.0f}", own_measure(options.voice, row, sentences))), "|", flush=True
        )


if __name__ == "__main__":
    main()

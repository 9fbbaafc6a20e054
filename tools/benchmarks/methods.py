"""Measures every preset's WER, predicted MOS, own measure and throughput on one voice."""

import argparse
import runpy
import statistics
import time
import tomllib
from pathlib import Path

from fstsel import Synthesizer
from fstsel.selection.preset import shipped_presets
from fstsel.synthesis.pipeline import Request
from tools.benchmarks import judges
from tools.benchmarks.systems import Sound
from tools.benchmarks.timing import SENTENCE, one_core, seconds_of
from tools.recipes.piper_reader import PiperReader

MEASURED_SENTENCES = 40
TURN = 15  # of our sentences to one of Piper's
MEASURES = {
    preset: measure
    for path in sorted(Path(__file__).with_name("method_measures").glob("*.py"))
    for preset, measure in runpy.run_path(str(path)).get("MEASURES", {}).items()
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


def judged(sentences: list[str], sounds: list[Sound]) -> tuple[float, float]:
    signals = [judges.prepared(*sound) for sound in sounds]
    heard = [judges.wav2vec2(signal) for signal in signals]
    return judges.word_error_rate(sentences, heard), statistics.mean(map(judges.predicted_mos, signals))


def own_measure(voice: str, preset: str, sentences: list[str]) -> str:
    if preset not in MEASURES:
        return ""
    label, measure = MEASURES[preset]
    base = tomllib.loads(shipped_presets()[preset].read_text(encoding="utf-8")).get("base", "default")
    means = []
    for each in (preset, base):
        pipeline = Synthesizer(voice, preset=each)._pipeline
        searched = (search for text in sentences[:MEASURED_SENTENCES] for search in pipeline.sentences(Request(text)))
        means.append(statistics.fmean(value for search in searched for value in measure(search)))
    return f"{label}: {means[0]:.3g} (`{base}`: {means[1]:.3g})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sentences", type=Path)
    parser.add_argument("-n", type=int, default=120)
    parser.add_argument("--voice", default="lj")
    parser.add_argument("--presets", nargs="*", default=sorted(shipped_presets().keys() - {"default", "fast", "best"}))
    options = parser.parse_args()
    sentences = options.sentences.read_text(encoding="utf-8").splitlines()[: options.n]
    piper = PiperReader()
    piper.read(SENTENCE)
    print("| preset | WER % | predicted MOS | throughput, times Piper's | own measure |\n|---|---|---|---|---|")
    for preset in options.presets:
        sounds, throughput = spoken_beside(piper, Synthesizer(options.voice, preset=preset), sentences)
        wer, mos = judged(sentences, sounds)
        measure = own_measure(options.voice, preset, sentences)
        print(f"| `{preset}` | {wer:.1f} | {mos:.2f} | {throughput:.1f} | {measure} |", flush=True)


if __name__ == "__main__":
    main()

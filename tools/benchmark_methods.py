"""The table of docs/methods.md: every preset's WER, predicted MOS, own measure and throughput on one voice."""

import argparse
import runpy
import statistics
import time
from pathlib import Path

import judges
from benchmark import SENTENCE, one_core, seconds_of
from piper_reader import PiperReader
from systems import Sound

from fstsel import Synthesizer
from fstsel.pipeline import Request
from fstsel.selection.preset import shipped_presets

MEASURED_SENTENCES = 40
MEASURES = {
    preset: measure
    for path in sorted(Path(__file__).with_name("method_measures").glob("*.py"))
    for preset, measure in runpy.run_path(str(path)).get("MEASURES", {}).items()
}


def spoken(synthesizer: Synthesizer, sentences: list[str]) -> tuple[list[Sound], float]:
    """The sounds, and the throughput by CPU time."""
    synthesizer.say(SENTENCE)
    with one_core():
        start = time.process_time()
        sounds = [(speech.samples, speech.sample_rate) for speech in map(synthesizer.say, sentences)]
        return sounds, seconds_of(sounds) / (time.process_time() - start)


def judged(sentences: list[str], sounds: list[Sound]) -> tuple[float, float]:
    signals = [judges.prepared(*sound) for sound in sounds]
    heard = [judges.wav2vec2(signal) for signal in signals]
    return judges.word_error_rate(sentences, heard), statistics.mean(map(judges.predicted_mos, signals))


def own_measure(voice: str, preset: str, sentences: list[str]) -> str:
    if preset not in MEASURES:
        return ""
    label, measure = MEASURES[preset]
    base = {"unseen-units": "chatr", "chatr": "default", "filters": "default", "joint-prosody": "default"}.get(
        preset, "filters"
    )
    means = []
    for each in (preset, base):
        pipeline = Synthesizer(voice, preset=each)._pipeline
        searched = (
            machines for text in sentences[:MEASURED_SENTENCES] for machines in pipeline.sentences(Request(text))
        )
        means.append(statistics.fmean(value for machines in searched for value in measure(machines)))
    return f"{label}: {means[0]:.3g} (`{base}`: {means[1]:.3g})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sentences", type=Path)
    parser.add_argument("-n", type=int, default=120)
    parser.add_argument("--voice", default="lj")
    parser.add_argument("--presets", nargs="*", default=list(shipped_presets()))
    options = parser.parse_args()
    sentences = options.sentences.read_text(encoding="utf-8").splitlines()[: options.n]
    piper = PiperReader()
    piper.read(SENTENCE)
    start = time.process_time()
    piper_throughput = seconds_of([(piper.read(text), piper.sample_rate) for text in sentences[:20]])
    piper_throughput /= time.process_time() - start
    print("| preset | WER % | predicted MOS | throughput, times Piper's | own measure |\n|---|---|---|---|---|")
    for preset in options.presets:
        sounds, throughput = spoken(Synthesizer(options.voice, preset=preset), sentences)
        wer, mos = judged(sentences, sounds)
        measure = own_measure(options.voice, preset, sentences)
        print(f"| `{preset}` | {wer:.1f} | {mos:.2f} | {throughput / piper_throughput:.1f} | {measure} |", flush=True)


if __name__ == "__main__":
    main()

"""Measures the pitch achieved, what smoothing leaves of steps at joins, and the cost."""

import argparse
import time
from pathlib import Path

import numpy as np

from fstsel import Speech, Synthesizer
from fstsel.audio.features import FRAME_SECONDS, at_analysis_rate, energy_and_cepstra
from fstsel.audio.pitch import track_pitch
from fstsel.synthesis.pipeline import Request
from fstsel.synthesis.rendering import render
from tools.benchmarks import quality
from tools.benchmarks.timing import SENTENCE

SMOOTHED = {"audio.smooth_pitch_ms": 120, "audio.smooth_energy_ms": 120}
CHANGES = [("pitch", 0.67), ("pitch", 1.5)]
# Steps are taken between the frames this far before and after a join, at the ends of the default cross-fade.
STEP_FRAMES = 3


def hertz_of(speech: Speech) -> np.ndarray:
    """NaN where it is unvoiced."""
    hertz = track_pitch(at_analysis_rate(speech.samples, speech.sample_rate), 16_000, FRAME_SECONDS)
    return np.where(hertz > 0, hertz, np.nan)


def pitch_ratios(plain: Speech, changed: Speech) -> np.ndarray:
    """Of the frames that are voiced in both, at the same share of their lengths."""
    before, after = hertz_of(plain), hertz_of(changed)
    ratios = after[np.linspace(0, len(after) - 1, len(before)).round().astype(int)] / before
    return ratios[np.isfinite(ratios)]


def row(tts: Synthesizer, sentences: list[str], plain: list[Speech], change: dict, judge: bool) -> dict[str, str]:
    tts.say(SENTENCE, **change)
    ratios, seconds = [], np.zeros(2)
    default = Synthesizer(tts._pipeline.voice_folder)
    default.say(SENTENCE)
    spoken = []
    for text, before in zip(sentences, plain, strict=True):
        start = time.process_time()
        spoken.append(tts.say(text, **change))
        middle = time.process_time()
        default.say(text)
        seconds += middle - start, time.process_time() - middle
        ratios += pitch_ratios(before, spoken[-1]).tolist()
    semitones = np.abs(12 * np.log2(np.divide(ratios, change.get("pitch", 1))))
    sounds = [(speech.samples, speech.sample_rate) for speech in spoken]
    return {
        "pitch": f"{np.median(ratios):.3f}",
        "frames within a semitone, %": f"{100 * np.mean(semitones < 1):.1f}",
        "CPU time": f"{seconds[0] / seconds[1]:.1f}",
    } | (quality.summary([quality.judge(*each) for each in zip(sentences, sounds, strict=True)]) if judge else {})


def steps_at_joins(tts: Synthesizer, sentences: list[str]) -> str:
    pipeline, semitones, decibels = tts._pipeline, [], []
    for plan in (plan for text in sentences for plan in pipeline.plans(Request(text))):
        rendered = next(render([plan], pipeline.voice, pipeline.preset))
        speech, hertz = rendered.speech, hertz_of(rendered.speech)
        energy = energy_and_cepstra(at_analysis_rate(speech.samples, speech.sample_rate))[:, 0]
        joins = np.rint(rendered.unit_times[1:-1][plan.starts[1:] != plan.ends[:-1]] / FRAME_SECONDS).astype(int)
        for steps, track in ((semitones, 12 * np.log2(hertz)), (decibels, energy)):
            steps += [*(track.take(joins + STEP_FRAMES, mode="clip") - track.take(joins - STEP_FRAMES, mode="clip"))]
    return f"{np.nanmean(np.abs(semitones)):.2f} semitones, {np.mean(np.abs(decibels)):.2f} dB"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sentences", type=Path)
    parser.add_argument("-n", type=int, default=20)
    parser.add_argument("--voice", default="lj")
    parser.add_argument("--judge", action="store_true", help="also WER and predicted MOS")
    options = parser.parse_args()
    sentences = options.sentences.read_text(encoding="utf-8").splitlines()[: options.n]
    tts, smoothing = Synthesizer(options.voice), Synthesizer(options.voice, settings=SMOOTHED)
    plain = [tts.say(text) for text in sentences]
    cases = [("plain", tts, {}), *((f"`--{name} {value}`", tts, {name: value}) for name, value in CHANGES)]
    for label, synthesizer, change in [*cases, ("smoothed", smoothing, {})]:
        cells = row(synthesizer, sentences, plain, change, options.judge)
        if label == "plain":
            print(f"| | {' | '.join(cells)} |\n|{'---|' * (len(cells) + 1)}")
        print(f"| {label} | {' | '.join(cells.values())} |", flush=True)
    print(f"Mean change across a join: {steps_at_joins(tts, sentences)}")
    print(f"Smoothed: {steps_at_joins(smoothing, sentences)}")


if __name__ == "__main__":
    main()

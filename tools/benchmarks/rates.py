"""Measures `--rate`: the length, the throughput and the quality, beside sox's `tempo -s` and espeak-ng."""

import argparse
import subprocess
import time
from pathlib import Path

import numpy as np

from fstsel import Speech, Synthesizer
from fstsel.system.tables import aligned
from tools.benchmarks import quality
from tools.benchmarks.systems import Sound, System
from tools.benchmarks.timing import SENTENCE, seconds_of

PEERS_FROM_RATE = 2


def by_sox(speech: Speech, rate: float) -> Sound:
    raw = ["-t", "s16", "-r", str(speech.sample_rate), "-c", "1", "-"]
    command = ["sox", "-D", *raw, *raw, "tempo", "-s", str(rate)]
    output = subprocess.run(command, input=speech.samples.tobytes(), capture_output=True, check=True).stdout
    return np.frombuffer(output, np.int16), speech.sample_rate


def by_espeak(sentences: list[str], seconds: float) -> list[Sound]:
    """At the setting that takes as long as this in all, without its closing pause."""

    def spoken(speed: float) -> list[Sound]:
        command = ["espeak-ng", "-v", "en-us", "-z", "-s", str(round(speed))]
        return [*map(System("", lambda text, out: [*command, "-f", str(text), "-w", str(out)]).run, sentences)]

    speed = 60 * sum(len(text.split()) for text in sentences) / seconds
    for _ in range(2):
        speed *= seconds_of(spoken(speed)) / seconds
    return spoken(speed)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sentences", type=Path)
    parser.add_argument("-n", type=int, default=60)
    parser.add_argument("--voice")
    parser.add_argument("--rates", type=float, nargs="+", default=[1, 0.5, 0.8, 1.25, 2, 3, 4])
    options = parser.parse_args()
    sentences = options.sentences.read_text(encoding="utf-8").splitlines()[: options.n]
    tts = Synthesizer(options.voice)
    tts._pipeline.voice.unpack()
    tts.say(SENTENCE, rate=2)
    plain, rows = [*map(tts.say, sentences)], []
    for rate in options.rates:
        sounds, seconds = [], np.zeros(2)
        for text in sentences:
            start = time.process_time()
            tts.say(text)
            middle = time.process_time()
            sounds.append(((speech := tts.say(text, rate=rate)).samples, speech.sample_rate))
            seconds += middle - start, time.process_time() - middle
        errors = [len(sound) * rate / len(each.samples) - 1 for (sound, _), each in zip(sounds, plain, strict=True)]
        row = {"rate": f"{rate:g}", "worst length error %": f"{100 * np.abs(errors).max():.1f}"}
        row |= {"throughput": f"{seconds[0] / seconds[1]:.2f}"} | quality.summary(quality.judged(sentences, sounds))
        peers = {"sox WER %": [], "espeak-ng WER %": []}
        if rate >= PEERS_FROM_RATE:
            others = [by_sox(each, rate) for each in plain], by_espeak(sentences, seconds_of(sounds))
            peers = dict(zip(peers, others, strict=True))
        for name, own in peers.items():
            row[name] = quality.summary(quality.judged(sentences, own))["WER %"] if own else ""
        rows.append(row)
    print(*aligned([list(rows[0]), *(list(row.values()) for row in rows)], 0), sep="")


if __name__ == "__main__":
    main()

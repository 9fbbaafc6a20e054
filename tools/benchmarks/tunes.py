"""Measures how questions and statements end, by pyworld's tracker, and what the tunes cost in quality."""

import argparse
from pathlib import Path

import numpy as np
import pyworld

from fstsel import Speech, Synthesizer
from fstsel.system.tables import aligned
from tools.benchmarks import quality

FINAL_FRAMES, RISE_SEMITONES = 12, 2


def final_rise(speech: Speech) -> float:
    """The median pitch of the last 120 ms of voicing, in semitones above the sentence's median."""
    signal = speech.samples / 32768
    hertz, times = pyworld.dio(signal, speech.sample_rate, frame_period=10)
    hertz = pyworld.stonemask(signal, hertz, times, speech.sample_rate)
    voiced = hertz[hertz > 0]
    return 12 * float(np.log2(np.median(voiced[-FINAL_FRAMES:]) / np.median(voiced))) if len(voiced) else 0.0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", type=Path, nargs="+", help="files of one kind of sentence each, a line each")
    parser.add_argument("--voices", nargs="+", default=["heart", "michael", "lj"])
    parser.add_argument("-n", type=int, default=60)
    parser.add_argument("--judge", action="store_true", help="also WER and predicted MOS, on the first set")
    options = parser.parse_args()
    sets = {path.stem: path.read_text("utf-8").splitlines()[: options.n] for path in options.sets}
    rows = []
    for voice in options.voices:
        for tunes in (False, True):
            tts = Synthesizer(voice, settings={"contour.tunes": tunes})
            spoken = {name: [*map(tts.say, lines)] for name, lines in sets.items()}
            row = {"voice": Path(voice).name, "tunes": str(tunes)}
            for name, speeches in spoken.items():
                row[f"{name}: rise %"] = f"{100 * np.mean([final_rise(s) > RISE_SEMITONES for s in speeches]):.0f}"
            if options.judge:
                first = options.sets[0].stem
                row |= quality.summary(quality.judged(sets[first], [(s.samples, s.sample_rate) for s in spoken[first]]))
            rows.append(row)
    print(*aligned([list(rows[0]), *(list(row.values()) for row in rows)], 0), sep="")


if __name__ == "__main__":
    main()

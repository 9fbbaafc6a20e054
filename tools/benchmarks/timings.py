"""Measures how far the reported times are from a forced alignment of the output."""

import argparse
from pathlib import Path

import numpy as np

from fstsel import Speech, Synthesizer
from fstsel.audio.features import at_analysis_rate
from fstsel.building.corpus import Unusable
from fstsel.building.measuring.forced_alignment import aligner
from fstsel.errors import TextError
from fstsel.system.files import read_text
from fstsel.text.language import english


def errors_ms(speech: Speech) -> tuple[np.ndarray, np.ndarray]:
    """At the start and end of each word, and of each phone. The aligner is told the phones, and no times."""
    words = [word for span in speech.timings()["spans"] for word in span["words"]]
    phones = [(english().phone_set.unstressed([phone["text"] for phone in word["phones"]]),) for word in words]
    aligned = aligner().align(at_analysis_rate(speech.samples, speech.sample_rate), phones)
    reported = [(phone["start_time"], phone["end_time"]) for word in words for phone in word["phones"]]
    errors = 1000 * np.abs(np.column_stack((aligned["start"], aligned["end"])) - reported)
    firsts = np.flatnonzero(np.diff(aligned["word"], prepend=-1))
    return np.append(errors[firsts, 0], errors[firsts - 1, 1]), errors.ravel()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sentences", type=Path, help="a text file with a sentence a line")
    parser.add_argument("--count", type=int, default=60)
    parser.add_argument("--voice")
    options = parser.parse_args()
    lines = [line for line in read_text(options.sentences, TextError).splitlines() if line.strip()][: options.count]
    texts = [" ".join(lines[first : first + 3]) for first in range(0, len(lines), 3)]
    tts = Synthesizer(options.voice)
    print("| rate | texts aligned | words: median | 95th percentile | phones: median | 95th percentile |")
    print("|---" * 6 + "|")
    for rate in (1, 0.67, 1.5):
        found = []
        for text in texts:
            try:
                found.append(errors_ms(tts.say(text, rate=rate)))
            except Unusable:
                continue
        figures = [
            np.percentile(np.concatenate(kind), share) for kind in zip(*found, strict=True) for share in (50, 95)
        ]
        print(f"| {rate} | {len(found)} of {len(texts)} |", *(f"{figure:.0f} ms |" for figure in figures), flush=True)


if __name__ == "__main__":
    main()

"""Forced alignment with pocketsphinx, which chooses among each word's pronunciations and finds the silences."""

import functools
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pocketsphinx

from fstsel.audio.features import ANALYSIS_RATE
from fstsel.building.corpus import Unusable
from fstsel.building.corpus.records import MISMATCH
from fstsel.building.measuring.silences import quiet_stretches, to_original_times, without

ALIGNER_HOP_SECONDS = 0.01
# Frame i is a 25.6 ms window from 10i ms on, so its 10 ms share of the signal begins this much later.
WINDOW_OFFSET_SECONDS = 0.0078
# Faint noise around the signal, so that speech at the very edge of a file still has silence to follow.
MARGIN_SECONDS, DITHER = 0.15, 3.0

# One row for each phone that is not silence. `fit` is the acoustic model's score a frame; higher is better.
ALIGNED_PHONE = np.dtype([("word", "<i4"), ("variant", "<i4"), ("start", "<f8"), ("end", "<f8"), ("fit", "<f4")])


class Aligner:
    def __init__(self) -> None:
        self._decoder: Any = pocketsphinx.Decoder(
            lm=None, dict=None, bestpath=False, loglevel="FATAL", fsgusefiller=True, silprob=0.02, fillprob=1e-30
        )
        self._names: dict[tuple[str, ...], str] = {}

    def _name(self, variants: tuple[str, ...]) -> str:
        if variants not in self._names:
            name = self._names[variants] = f"w{len(self._names)}"
            for number, phones in enumerate(variants, 1):
                self._decoder.add_word(name if number == 1 else f"{name}({number})", phones, False)
        return self._names[variants]

    def _decode(self, audio: bytes) -> None:
        self._decoder.start_utt()
        self._decoder.process_raw(audio, full_utt=True)
        self._decoder.end_utt()

    def align(self, signal: np.ndarray, words: Sequence[tuple[str, ...]]) -> np.ndarray:
        """Aligns a signal at the analysis rate with words, each given as its variants' phones without stress."""
        removed = quiet_stretches(signal, ANALYSIS_RATE)  # they would shift the mean that the model takes off
        signal = without(signal, ANALYSIS_RATE, removed)
        padded = np.pad(signal * (16384 / (np.abs(signal).max() + 1e-9)), round(MARGIN_SECONDS * ANALYSIS_RATE))
        audio = (padded + np.random.default_rng(0).normal(0, DITHER, len(padded))).astype("<i2").tobytes()
        try:
            self._decoder.reinit_feat()  # or its noise estimate would carry over from the previous recording
            self._decoder.set_align_text(" ".join(map(self._name, words)))
            self._decode(audio)
            self._decoder.set_alignment()
            self._decode(audio)
            alignment = self._decoder.get_alignment()
        except RuntimeError:
            raise Unusable(MISMATCH) from None
        rows, count = [], 0
        for word in alignment:
            if name := re.fullmatch(r"w\d+(?:\((\d+)\))?", word.name):
                for phone in word:
                    start = phone.start * ALIGNER_HOP_SECONDS + WINDOW_OFFSET_SECONDS - MARGIN_SECONDS
                    end = start + phone.duration * ALIGNER_HOP_SECONDS
                    rows.append((count, int(name[1] or 1) - 1, start, end, phone.score / phone.duration))
                count += 1
        if count != len(words):
            raise Unusable(MISMATCH)
        phones = np.array(rows, ALIGNED_PHONE)
        phones["start"], phones["end"] = (
            to_original_times(phones["start"], removed),
            to_original_times(phones["end"], removed),
        )
        return phones


@functools.cache
def aligner() -> Aligner:
    """This process's aligner."""
    return Aligner()

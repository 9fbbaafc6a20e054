"""Ways to spoil a recording. Each takes float samples and their surroundings, and gives the spoiled samples."""

from dataclasses import dataclass

import numpy as np
import soxr


@dataclass(frozen=True)
class Take:
    signal: np.ndarray
    rate: int
    words: list[slice]  # those of three phones or more
    foreign: np.ndarray  # such a word of another recording
    rng: np.random.Generator

    def word(self) -> slice:
        return self.words[self.rng.integers(len(self.words))]

    def level(self, low_db: float, high_db: float) -> float:
        return self.signal.std() * 10 ** (self.rng.uniform(low_db, high_db) / 20)

    def sine(self, length: int, low_hertz: float, high_hertz: float) -> np.ndarray:
        hertz = np.exp(self.rng.uniform(np.log(low_hertz), np.log(high_hertz)))
        return np.sqrt(2) * np.sin(2 * np.pi * hertz * np.arange(length) / self.rate)

    def stretch(self, shortest: float, longest: float) -> slice:
        word = self.word()
        start = (word.start + word.stop) // 2
        return slice(start, start + round(self.rng.uniform(shortest, longest) * self.rate))


def _spliced(take: Take, start: int, stop: int, piece: np.ndarray) -> np.ndarray:
    return np.concatenate((take.signal[:start], piece, take.signal[stop:]))


def replaced_word(take: Take) -> np.ndarray:
    word = take.word()
    return _spliced(take, word.start, word.stop, take.foreign)


def missing_word(take: Take) -> np.ndarray:
    word = take.word()
    return _spliced(take, word.start, word.stop, take.signal[:0])


def repeated_word(take: Take) -> np.ndarray:
    word = take.word()
    return _spliced(take, word.start, word.start, take.signal[word])


def extra_word(take: Take) -> np.ndarray:
    word = take.word()
    return _spliced(take, word.stop, word.stop, take.foreign)


def clipping(take: Take) -> np.ndarray:
    overdriven = take.signal / np.abs(take.signal).max() * take.rng.uniform(2, 8)
    return np.clip(overdriven, -1, 1) * take.rng.choice((1, 0.4))


def tone(take: Take) -> np.ndarray:
    return take.signal + take.level(-20, 0) * take.sine(len(take.signal), 100, 4000)


def beep(take: Take) -> np.ndarray:
    signal, where = take.signal.copy(), take.stretch(0.15, 0.5)
    signal[where] += take.level(-3, 6) * take.sine(len(signal[where]), 400, 3000)
    return signal


def noise(take: Take) -> np.ndarray:
    return take.signal + take.rng.normal(0, take.level(-18, 0), len(take.signal))


def noise_burst(take: Take) -> np.ndarray:
    signal, where = take.signal.copy(), take.stretch(0.2, 0.5)
    signal[where] += take.rng.normal(0, take.level(0, 6), len(signal[where]))
    return signal


def drop_out(take: Take) -> np.ndarray:
    signal = take.signal.copy()
    signal[take.stretch(0.03, 0.3)] = 0
    return signal


def cut_short(take: Take) -> np.ndarray:
    word = take.words[take.rng.integers(len(take.words) // 2, len(take.words))]
    return take.signal[: (word.start + word.stop) // 2]


def narrow_band(take: Take) -> np.ndarray:
    return soxr.resample(soxr.resample(take.signal, take.rate, 8000), 8000, take.rate)


def silent(take: Take) -> np.ndarray:
    return take.rng.normal(0, 1e-4, len(take.signal))


def empty(take: Take) -> np.ndarray:
    return take.signal[:0]


def truncated_file(take: Take) -> np.ndarray:
    """The samples are whole; the file is cut once it is written."""
    return take.signal


FLUFFS = (replaced_word, missing_word, repeated_word, extra_word)
DAMAGES = (
    *FLUFFS,
    *(clipping, tone, beep, noise, noise_burst, drop_out, cut_short, narrow_band, silent, empty, truncated_file),
)

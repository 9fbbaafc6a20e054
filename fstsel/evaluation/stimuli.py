"""Makes a trial's sounds alike in all but the speech: rate, level, silence at the ends, and length."""

from collections.abc import Sequence

import numpy as np
import soxr

from fstsel.audio.distances import frames_of
from fstsel.audio.features import FRAME_SECONDS
from fstsel.evaluation.systems import Take
from fstsel.voice.audio_store import to_int16

LEVEL_DB = -26  # of the speech without its pauses, under full scale
HIGHEST_PEAK = 0.98
# Level is taken over blocks of this length that are within this range of the loudest.
BLOCK_SECONDS, ACTIVE_DB = 0.02, 30
MARGIN_SECONDS, FADE_SECONDS = 0.1, 0.01
ANCHOR_PASS_HZ, ANCHOR_STOP_HZ = 3500, 4000


def anchor(recording: Take) -> Take:
    """MUSHRA's low anchor."""
    padded = np.pad(recording.samples / 32768, (0, recording.sample_rate // 10))  # so that no ringing wraps around
    hertz = np.fft.rfftfreq(len(padded), 1 / recording.sample_rate)
    gains = np.cos(np.interp(hertz, (ANCHOR_PASS_HZ, ANCHOR_STOP_HZ), (0, np.pi / 2))) ** 2
    filtered = np.fft.irfft(np.fft.rfft(padded) * gains, len(padded))
    return Take(to_int16(filtered[: len(recording.samples)]), recording.sample_rate)


def _trimmed(take: Take, rate: int) -> np.ndarray:
    """At the test's rate, with the same margin before and after the speech."""
    frames, margin = frames_of(take.samples, take.sample_rate, pitch=False), round(MARGIN_SECONDS * rate)
    signal = take.samples / 32768
    signal = signal if take.sample_rate == rate else soxr.resample(signal, take.sample_rate, rate)
    start, end = (round(frame * FRAME_SECONDS * rate) for frame in (frames.first, frames.first + len(frames)))
    kept = signal[max(start - margin, 0) : end + margin]
    places = np.arange(len(kept))
    faded = kept * np.minimum(1, np.minimum(places, places[::-1]) / (FADE_SECONDS * rate))
    return np.pad(faded, (max(margin - start, 0), max(end + margin - len(signal), 0)))


def _levelled(signal: np.ndarray, rate: int) -> np.ndarray:
    block = round(BLOCK_SECONDS * rate)
    powers = (signal[: len(signal) // block * block].reshape(-1, block) ** 2).mean(axis=1)
    active = powers[powers >= powers.max() * 10 ** (-ACTIVE_DB / 10)].mean()
    return signal * 10 ** (LEVEL_DB / 20) / max(np.sqrt(active), 1e-9)


def matched(takes: Sequence[Take], rate: int, random: np.random.Generator) -> list[np.ndarray]:
    """Int16 signals of one length. Each has its own dither, so that no two files are the same even if the speech is."""
    signals = [_levelled(_trimmed(take, rate), rate) for take in takes]
    length = max(map(len, signals))
    gain = HIGHEST_PEAK / max(HIGHEST_PEAK, *(np.abs(signal).max() for signal in signals))
    padded = (gain * np.pad(signal, (0, length - len(signal))) for signal in signals)
    return [to_int16(signal + random.triangular(-1, 0, 1, length) / 32768) for signal in padded]

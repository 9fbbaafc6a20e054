"""Joins stretches of a voice's audio, in phase."""

from dataclasses import dataclass

import numpy as np

EDGE_FADE_MS = 10.0
# How much signal around a join is compared to find the phase.
CORRELATION_MS = 15.0


@dataclass(frozen=True)
class Joined:
    samples: np.ndarray  # int16
    boundaries: np.ndarray  # (units + 1,) where each unit begins in the samples, and where the last ends


def _around(audio: np.ndarray, centres: np.ndarray, half_width: int) -> np.ndarray:
    windows = np.ndarray((len(audio) - 2 * half_width + 1, 2 * half_width), audio.dtype, audio, 0, 2 * audio.strides)
    return windows[centres - half_width].astype(np.float32)


def phase_shifts(audio: np.ndarray, ends: np.ndarray, starts: np.ndarray, reach: int, half_width: int) -> np.ndarray:
    """How far to move each start so that the signal there is most like that around the end before it.

    Likeness is normalised cross-correlation.
    """
    outgoing, incoming = _around(audio, ends, half_width), _around(audio, starts, half_width + reach)
    products = np.array([np.correlate(wide, narrow) for wide, narrow in zip(incoming, outgoing, strict=True)])
    running = np.zeros((len(starts), incoming.shape[1] + 1))
    np.cumsum(np.square(incoming), axis=1, dtype=np.float64, out=running[:, 1:])
    likeness = products / np.sqrt(running[:, 2 * half_width :] - running[:, : -2 * half_width] + 1)
    return np.where(likeness.any(axis=1), likeness.argmax(axis=1) - reach, 0)


def _ramp(length: int) -> np.ndarray:
    return np.sin(np.float32(np.pi / 2 / length) * (np.arange(length, dtype=np.float32) + 0.5)) ** 2


def join(
    audio: np.ndarray, starts: np.ndarray, ends: np.ndarray, sample_rate: int, shift_ms: float, crossfade_ms: float
) -> Joined:
    """Units are given by their samples in `audio`. Those that follow each other there are copied untouched."""

    def samples_in(milliseconds: float) -> int:
        return round(milliseconds * sample_rate / 1000)

    incoming = np.flatnonzero(starts[1:] != ends[:-1]) + 1
    firsts, lasts = np.append(0, incoming), np.append(incoming, len(starts)) - 1
    starts = starts.copy()
    if len(incoming):
        shifts = phase_shifts(
            audio, ends[incoming - 1], starts[incoming], samples_in(shift_ms), samples_in(CORRELATION_MS / 2)
        )
        starts[incoming] = np.minimum(starts[incoming] + shifts, ends[incoming] - 1)
    half = max(samples_in(crossfade_ms / 2), 1)
    boundaries = np.append(0, np.cumsum(ends - starts))
    runs = [audio[start:end] for start, end in zip(starts[firsts].tolist(), ends[lasts].tolist(), strict=True)]
    padded = np.concatenate([np.zeros(half), *runs, np.zeros(half)], dtype=np.float32)

    # A cross-fade is the plain splice plus a share of the difference between its sides. Added, those of very short
    # units may overlap.
    share = _ramp(2 * half)
    share[half:] -= 1
    corrections = (_around(audio, starts[incoming], half) - _around(audio, ends[incoming - 1], half)) * share
    for place, correction in zip(boundaries[incoming].tolist(), corrections, strict=True):
        padded[place : place + 2 * half] += correction

    samples = padded[half:-half]
    fade = _ramp(min(samples_in(EDGE_FADE_MS), len(samples)))
    samples[: len(fade)] *= fade
    samples[-len(fade) :] *= fade[::-1]
    return Joined(np.rint(samples, out=samples).clip(-32768, 32767, out=samples).astype(np.int16), boundaries)

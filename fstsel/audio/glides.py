"""Turns the small step in F0 and level at a voiced join into a glide, without pitch marks.

The sound is played a little faster on the lower side of the join and as much slower on the higher, so no word moves in
time. That shifts the formants with the pitch, which is why only small steps are taken up.
"""

import functools

import numpy as np

from fstsel.audio.joins import ramp

# Of the natural logarithm: a quarter of a semitone to two semitones, and half a decibel to six.
PITCH_STEPS, AMPLITUDE_STEPS = (0.014, 0.115), (0.06, 0.7)
# A larger step in F0 is more likely the tracker's octave error, or creak, and is left alone.
MOST_SEMITONES = 7
_TAPS, _PHASE_BITS = 8, 6
_PHASES = 1 << _PHASE_BITS


@functools.cache
def _interpolators() -> np.ndarray:
    """(_PHASES, _TAPS) Lanczos filters, each for a fraction of a sample."""
    offsets = np.arange(_TAPS) - (_TAPS // 2 - 1) - np.arange(_PHASES)[:, None] / _PHASES
    filters = np.sinc(offsets) * np.sinc(offsets / (_TAPS // 2))
    return (filters / filters.sum(axis=1, keepdims=True)).astype(np.float32)


@functools.lru_cache(maxsize=8)
def _shapes(half: int, crossfade: float) -> tuple[np.ndarray, np.ndarray]:
    """For a step of 1, over 2 * half samples: what to add to the logarithm, and its running sum."""
    offsets = np.arange(2 * half) + 0.5 - half
    shape = ramp(0.5 + offsets / (2 * half)) - ramp(0.5 + offsets / min(crossfade, 2 * half))
    return shape.astype(np.float32), shape.cumsum().astype(np.float32)


def _resampled(signal: np.ndarray, shifts: np.ndarray) -> np.ndarray:
    """Sample i of the result is the signal at i + shifts[i]; beyond its ends the signal is taken as silent."""
    margin = _TAPS + int(np.abs(shifts).max())
    padded = np.zeros(len(signal) + 2 * margin, np.float32)
    padded[margin:-margin] = signal
    fine = (shifts * _PHASES + np.float32((margin - _TAPS // 2 + 1) * _PHASES + 0.5)).astype(np.intp)
    # Each run of taps is one item, so that it is fetched whole.
    runs = np.ndarray(len(padded) - _TAPS + 1, f"V{4 * _TAPS}", padded, strides=padded.strides)
    taps = runs[(fine >> _PHASE_BITS) + np.arange(len(signal))].view(np.float32).reshape(-1, _TAPS)
    taps *= _interpolators().take(fine & (_PHASES - 1), axis=0)
    return taps @ np.ones(_TAPS, np.float32)


def _taken_up(steps: np.ndarray, limits: tuple[float, float]) -> list[float]:
    least, most = limits
    return np.where(np.abs(steps) < least, 0, steps.clip(-most, most)).tolist()


def glide(
    samples: np.ndarray,
    places: np.ndarray,
    pitch_steps: np.ndarray,
    amplitude_steps: np.ndarray,
    widths: tuple[float, float],
) -> None:
    """Spreads each join's steps, in place. `widths` are the glide's and the cross-fade's, in samples."""
    steps = zip(_taken_up(pitch_steps, PITCH_STEPS), _taken_up(amplitude_steps, AMPLITUDE_STEPS), strict=True)
    for place, (pitch, amplitude) in zip(places.tolist(), steps, strict=True):
        half = min(int(widths[0] / 2), place - _TAPS, len(samples) - place - _TAPS)
        if half < 1 or not (pitch or amplitude):
            continue
        shape, shifts = _shapes(half, widths[1])
        if pitch:
            around = np.zeros(2 * (half + _TAPS), np.float32)
            np.multiply(shifts, pitch, out=around[_TAPS:-_TAPS])
            sound = _resampled(samples[place - half - _TAPS : place + half + _TAPS], around)[_TAPS:-_TAPS]
        else:
            sound = samples[place - half : place + half].astype(np.float32)
        if amplitude:
            sound *= np.exp(amplitude * shape)
        samples[place - half : place + half] = np.rint(sound).clip(-32768, 32767)

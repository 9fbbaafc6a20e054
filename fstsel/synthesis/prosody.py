"""Gives joined sound its words' volume, rate and pitch, and smooths its joins. See docs/speaking/prosody.md."""

import warnings
from collections.abc import Mapping, Sequence

import numpy as np

from fstsel.audio.joins import Joined
from fstsel.audio.levels import amplified
from fstsel.audio.psola import psola
from fstsel.audio.smoothing import JoinSmoother
from fstsel.errors import FstselWarning
from fstsel.selection.preset import Preset
from fstsel.voice import layout
from fstsel.voice.utterance import PITCH_LIMITS, RATE_LIMITS, Style
from fstsel.voice.voice import Voice

GAIN_RAMP_SECONDS, PITCH_RAMP_SECONDS = 0.01, 0.03


def _clamp(name: str, factor: float, limits: tuple[float, float]) -> float:
    if (held := min(max(factor, limits[0]), limits[1])) != factor:
        warnings.warn(f"the {name} is held to {held:g} times the voice's own", FstselWarning, stacklevel=1)
    return held


def _clamped_rate(style: Style) -> float:
    return _clamp("rate", style.rate, RATE_LIMITS)


def _clamped_pitch(style: Style, voice: Voice) -> float:
    mean_hertz = float(np.exp(voice.feature_means[layout.LOG_F0]))
    return _clamp("pitch", style.pitch + style.hertz / mean_hertz, PITCH_LIMITS)


def _envelope(values: Sequence[float], starts: np.ndarray, ramp: float, length: int) -> np.ndarray:
    """Each value holds from its word's start, and is reached over a ramp of so many samples just before it."""
    places = np.column_stack((np.maximum(starts - ramp, np.append(-ramp, starts[:-1])), starts)).ravel()
    return np.interp(np.arange(length), places, np.column_stack(([values[0], *values[:-1]], values)).ravel())


def _warp_times(boundaries: np.ndarray, first_units: list[int], rates: list[float]) -> np.ndarray:
    """Unit boundaries after the words' rates are applied. A pause has the rate of the word before it."""
    words = (np.searchsorted(first_units, np.arange(len(boundaries) - 1), "right") - 1).clip(0)
    return np.rint(np.append(0, (np.diff(boundaries) / np.take(rates, words)).cumsum())).astype(int)


def apply_prosody(
    joined: Joined,
    audio: np.ndarray,
    starts: np.ndarray,
    ends: np.ndarray,
    styles: Mapping[int, Style],
    voice: Voice,
    preset: Preset,
) -> Joined:
    """Applies the words' volume, rate and pitch, and join smoothing.

    `starts` and `ends` are the spans of `audio` that were joined. `styles` has each word's, by its first unit.
    """
    samples, boundaries, sample_rate = joined.samples, joined.boundaries, voice.sample_rate
    smoother = JoinSmoother.of(joined, audio, starts, ends, sample_rate, preset["audio.crossfade_ms"])

    def by_sample(values: Sequence[float], ramp_seconds: float) -> np.ndarray:
        return _envelope(values, boundaries[list(styles)], ramp_seconds * sample_rate, len(samples))

    gains = by_sample([style.gain for style in styles.values()], GAIN_RAMP_SECONDS)
    if width_ms := preset["audio.smooth_energy_ms"]:
        gains *= smoother.gains(width_ms)
    pitches = by_sample([_clamped_pitch(style, voice) for style in styles.values()], PITCH_RAMP_SECONDS)
    if width_ms := preset["audio.smooth_pitch_ms"]:
        pitches = (pitches * smoother.pitch_factors(width_ms)).clip(*PITCH_LIMITS)
    retimed = _warp_times(boundaries, list(styles), [_clamped_rate(style) for style in styles.values()])

    # The gains come last, or the pitch tracker would take a soft word for silence.
    if (pitches != 1).any() or (retimed != boundaries).any():
        samples = psola(samples, sample_rate, boundaries, retimed, pitches)
        gains = gains[np.interp(np.arange(len(samples)), retimed, boundaries).astype(int).clip(max=len(gains) - 1)]
    return Joined(amplified(samples, gains), retimed)

"""Smooths a sentence's joins by the steps in F0 and energy that the voice has stored, so nothing is tracked."""

import math

import numpy as np

from fstsel.audio.glides import MOST_SEMITONES, glide, reach_of
from fstsel.selection.preset import Preset
from fstsel.voice import layout
from fstsel.voice.excerpts import Excerpts
from fstsel.voice.voice import Voice

NEPERS_A_DECIBEL, NEPERS_A_SEMITONE = math.log(10) / 20, math.log(2) / 12


def _glide_samples(preset: Preset, sample_rate: int) -> tuple[int, int]:
    """How long each side glides before its cut, and how far past the cut the join may use it."""
    overlap_ms = preset["audio.crossfade_ms"] / 2 + preset["audio.shift_ms"]
    return math.ceil(preset["audio.glide_ms"] * sample_rate / 2000), math.ceil(overlap_ms * sample_rate / 1000) + 1


def glide_reach(preset: Preset, sample_rate: int) -> int:
    """The margin, in samples, that excerpts need for their glides."""
    return reach_of(*_glide_samples(preset, sample_rate)) if preset["audio.glide_ms"] else 0


def glide_joins(excerpts: Excerpts, starts: np.ndarray, ends: np.ndarray, voice: Voice, preset: Preset) -> None:
    """Smooths, in the excerpts, the joins that are voiced on both sides and cut at their units' edges."""
    outgoing = (starts[1:] != ends[:-1]).nonzero()[0]
    cuts = np.array((ends[outgoing], starts[outgoing + 1]))
    rows = np.minimum(voice.starts.searchsorted(cuts), len(voice.features) - 1)
    frames = voice.features[rows, layout.LEFT_EDGE].astype(np.float32)
    is_smoothed = np.logical_and(*((frames[:, :, layout.VOICING] > 0) & (voice.starts[rows] == cuts)))
    steps = (frames[1] - frames[0]) * (voice.feature_deviations[layout.LEFT_EDGE] / layout.STEPS_PER_DEVIATION)
    pitch, amplitude = steps[:, layout.LOG_F0] * is_smoothed, steps[:, layout.ENERGY] * is_smoothed
    # What PSOLA is asked to smooth is left to it.
    pitch *= np.abs(pitch) <= (0 if preset["audio.smooth_pitch_ms"] else MOST_SEMITONES * NEPERS_A_SEMITONE)
    amplitude *= 0 if preset["audio.smooth_energy_ms"] else NEPERS_A_DECIBEL
    places = np.array((excerpts.ends[outgoing], excerpts.starts[outgoing + 1]))
    glide(excerpts.audio, places, pitch, amplitude, *_glide_samples(preset, voice.sample_rate))

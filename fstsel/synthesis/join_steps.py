"""Smooths a sentence's joins by the steps in F0 and energy that the voice has stored, so nothing is tracked."""

import math

import numpy as np

from fstsel.audio.glides import MOST_SEMITONES, glide
from fstsel.audio.joins import Joined
from fstsel.selection.preset import Preset
from fstsel.voice import layout
from fstsel.voice.voice import Voice

NEPERS_A_DECIBEL, NEPERS_A_SEMITONE = math.log(10) / 20, math.log(2) / 12


def glide_joins(joined: Joined, starts: np.ndarray, ends: np.ndarray, voice: Voice, preset: Preset) -> None:
    """Smooths, in place, the joins that are voiced on both sides and cut at their units' edges."""
    incoming = np.flatnonzero(starts[1:] != ends[:-1]) + 1
    cuts = np.stack((ends[incoming - 1], starts[incoming]))
    rows = voice.starts.searchsorted(cuts).clip(max=len(voice.features) - 1)
    frames = voice.features[rows, layout.LEFT_EDGE].astype(np.float32)
    is_smoothed = ((frames[:, :, layout.VOICING] > 0) & (voice.starts[rows] == cuts)).all(axis=0)
    steps = (frames[1] - frames[0]) * (voice.feature_deviations[layout.LEFT_EDGE] / layout.STEPS_PER_DEVIATION)
    pitch, amplitude = steps[is_smoothed, layout.LOG_F0], steps[is_smoothed, layout.ENERGY] * NEPERS_A_DECIBEL
    pitch[np.abs(pitch) > MOST_SEMITONES * NEPERS_A_SEMITONE] = 0
    # What PSOLA is asked to smooth is left to it.
    pitch *= not preset["audio.smooth_pitch_ms"]
    amplitude *= not preset["audio.smooth_energy_ms"]
    width, crossfade = (preset[key] * voice.sample_rate / 1000 for key in ("audio.glide_ms", "audio.crossfade_ms"))
    glide(joined.samples, joined.boundaries[incoming[is_smoothed]], pitch, amplitude, (width, crossfade))

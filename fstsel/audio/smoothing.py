"""Spreads the step in F0 or energy at each join over the sound on both sides of it.

A step is measured between the two recordings, each around its own cut, so a natural rise or fall is not taken for one.
"""

from dataclasses import dataclass

import numpy as np

from fstsel.audio.glides import MOST_SEMITONES
from fstsel.audio.joins import Joined, ramp
from fstsel.audio.pitch import track_pitch

PITCH_CONTEXT_SECONDS, PITCH_STEP_SECONDS = 0.08, 0.01
ENERGY_WINDOW_SECONDS = 0.03
# No more of a step in energy is smoothed, or breath and room noise would be raised to the level of speech.
MOST_DECIBELS = 12


@dataclass(frozen=True)
class JoinSmoother:
    """Measures the F0 and energy steps at the joins of a signal, and gives factors that smooth them."""

    audio: np.ndarray
    sample_rate: int
    cuts: np.ndarray  # (joins, 2) the samples of `audio` where one stretch is left and the next entered
    places: np.ndarray  # (joins,) in the joined sound
    length: int
    crossfade_ms: float

    @staticmethod
    def of(
        joined: Joined, audio: np.ndarray, starts: np.ndarray, ends: np.ndarray, sample_rate: int, crossfade_ms: float
    ) -> "JoinSmoother":
        incoming = np.flatnonzero(starts[1:] != ends[:-1]) + 1
        in_phase = ends - np.diff(joined.boundaries)
        cuts = np.column_stack((ends[incoming - 1], in_phase[incoming]))
        return JoinSmoother(audio, sample_rate, cuts, joined.boundaries[incoming], len(joined.samples), crossfade_ms)

    def _around_cuts(self, seconds: float) -> np.ndarray:
        """(joins, 2, samples)"""
        size = round(seconds * self.sample_rate)
        return self.audio.take(self.cuts[..., None] + np.arange(size) - size // 2, mode="clip").astype(np.float32)

    def _spread(self, log_steps: np.ndarray, width_ms: float) -> np.ndarray:
        """A factor for each sample, which turns each step from one as long as the cross-fade to one of this width."""
        wide, narrow = (ms * self.sample_rate / 1000 for ms in (max(width_ms, self.crossfade_ms), self.crossfade_ms))
        offsets = np.arange(-int(wide / 2), int(wide / 2) + 1)
        shape = ramp(0.5 + offsets / wide) - ramp(0.5 + offsets / narrow)
        logs = np.zeros(self.length + len(shape))
        for place, step in zip(self.places.tolist(), log_steps.tolist(), strict=True):
            logs[place : place + len(shape)] += step * shape
        return np.exp(logs[len(shape) // 2 :][: self.length])

    def pitch_steps(self) -> np.ndarray:
        """The log F0 step at each join; zero unless both sides are voiced."""
        if not len(self.places):
            return np.zeros(0)
        # Silence parts the cuts, or the tracker would carry one's octave on into the next.
        gap = round(2 * PITCH_STEP_SECONDS * self.sample_rate)
        around = np.pad(self._around_cuts(PITCH_CONTEXT_SECONDS), ((0, 0), (0, 0), (gap, gap)))
        track = track_pitch(around.ravel(), self.sample_rate, PITCH_STEP_SECONDS)
        middles = (np.arange(self.cuts.size) + 0.5) * around.shape[2] / self.sample_rate
        hertz = track[np.rint(middles / PITCH_STEP_SECONDS).astype(int)].reshape(-1, 2)
        steps = np.diff(np.log(np.maximum(hertz, 1)))[:, 0]
        return steps * (hertz.all(axis=1) & (np.abs(steps) <= np.log(2) * MOST_SEMITONES / 12))

    def energy_steps(self) -> np.ndarray:
        """The log amplitude step at each join."""
        around, most = self._around_cuts(ENERGY_WINDOW_SECONDS), np.log(10) * MOST_DECIBELS / 20
        powers = np.square(around) @ np.hanning(around.shape[2])
        return (np.diff(np.log(powers + around.shape[2]))[:, 0] / 2).clip(-most, most)

    def pitch_factors(self, width_ms: float) -> np.ndarray:
        return self._spread(self.pitch_steps(), width_ms)

    def gains(self, width_ms: float) -> np.ndarray:
        return self._spread(self.energy_steps(), width_ms)

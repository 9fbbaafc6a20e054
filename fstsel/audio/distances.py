"""How far one signal is from another of the same words: in spectrum, F0 and timing, along a dynamic time warp."""

import math
from dataclasses import dataclass

import numpy as np

from fstsel.audio.features import ANALYSIS_RATE, CEPSTRA, FRAME_SECONDS, at_analysis_rate, energy_and_cepstra
from fstsel.audio.pitch import track_pitch

# Kubichek's (1993) constant, which makes the distance between cepstra the RMS difference of their spectra in dB.
CEPSTRA_TO_DB = 10 / math.log(10) * math.sqrt(2)
CENTS_AN_OCTAVE = 1200
# A frame this far under a signal's loudest is silence.
SILENCE_DB = 40
# The stretch over which timing is compared: about a syllable.
TIMING_SECONDS = 0.2
_SHORTEST_SAMPLES = ANALYSIS_RATE // 20


@dataclass(frozen=True, eq=False)
class Frames:
    """A signal's frames, 5 ms apart, without the silence at its ends."""

    cepstra: np.ndarray  # (frames, CEPSTRA), without the gain
    sounding: np.ndarray  # (frames,) false in a pause
    f0_hz: np.ndarray  # (frames,) zero where unvoiced
    first: int = 0  # how many frames of silence came before

    def __len__(self) -> int:
        return len(self.cepstra)


def frames_of(samples: np.ndarray, sample_rate: int, *, pitch: bool = True) -> Frames:
    """A signal's frames. Without `pitch`, which takes most of the time, every frame is unvoiced."""
    signal = at_analysis_rate(samples, sample_rate)
    signal = np.pad(signal, (0, max(0, _SHORTEST_SAMPLES - len(signal))))
    # At one level, so that the features' floor hides as much of a quiet recording as of a loud one.
    signal = signal * np.float32(0.1 / max(float(np.sqrt(np.mean(signal**2))), 1e-9))
    spectral = energy_and_cepstra(signal)
    f0_hz = np.zeros(len(spectral))
    if pitch:
        track = track_pitch(signal, ANALYSIS_RATE, FRAME_SECONDS)[: len(spectral)]
        f0_hz[: len(track)] = track
    sounding = spectral[:, 0] > spectral[:, 0].max() - SILENCE_DB
    first, last = np.flatnonzero(sounding)[[0, -1]].tolist()
    kept = slice(first, last + 1)
    return Frames(spectral[kept, 1 : 1 + CEPSTRA], sounding[kept], f0_hz[kept], first)


def frame_distances(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """(N, M) Euclidean distances between the rows of (N, D) and (M, D)."""
    first, second = first.astype(np.float64), second.astype(np.float64)
    squares = first @ (-2 * second.T)
    squares += (first**2).sum(axis=1)[:, None]
    squares += (second**2).sum(axis=1)
    return np.sqrt(np.maximum(squares, 0, out=squares), out=squares)


def _cheapest_totals(costs: np.ndarray) -> np.ndarray:
    """Cumulative DTW costs, (N + 1, M + 1), with a border of infinity.

    Steps along a row add up its costs, so the best place to enter the row is a running minimum: one pass a row.
    """
    totals = np.full((costs.shape[0] + 1, costs.shape[1] + 1), np.inf)
    totals[0, 0] = 0
    for cost, above, row in zip(costs, totals[:-1], totals[1:, 1:], strict=True):
        along = cost.cumsum()
        np.minimum(above[:-1] + cost, above[1:], out=row)
        row += cost - along
        np.minimum.accumulate(row, out=row)
        row += along
    return totals


def warp(costs: np.ndarray) -> np.ndarray:
    """The DTW path, (steps, 2), through (N, M) costs.

    A diagonal step pays its cell twice (Sakoe and Chiba's symmetric form), so no path wins by being short.
    """
    total, cost = _cheapest_totals(costs).item, costs.item
    row, column = costs.shape[0] - 1, costs.shape[1] - 1
    path = [(row, column)]
    while row or column:
        diagonal, down, across = total(row, column) + cost(row, column), total(row, column + 1), total(row + 1, column)
        if diagonal <= min(down, across) + 1e-9:  # a tie, up to rounding, is no reason to warp
            row, column = row - 1, column - 1
        elif down <= across:
            row -= 1
        else:
            column -= 1
        path.append((row, column))
    return np.array(path[::-1])


def _mean(values: np.ndarray, weights: np.ndarray) -> float:
    return float(values @ weights / weights.sum()) if weights.any() else math.nan


@dataclass(frozen=True, eq=False)
class Alignment:
    """A signal's frames against a reference's. A measure is NaN if there is no frame to take it on."""

    reference: Frames
    signal: Frames
    path: np.ndarray  # (steps, 2): a frame of the reference, and one of the signal
    distances_db: np.ndarray  # (steps,) the mel-cepstral distance at each step

    @property
    def weights(self) -> np.ndarray:
        """(steps,) how many frames each step passes; none where both signals pause."""
        sounding = self.reference.sounding[self.path[:, 0]] | self.signal.sounding[self.path[:, 1]]
        return np.diff(self.path, axis=0, prepend=-1).sum(axis=1) * sounding

    @property
    def cepstral_distance_db(self) -> float:
        return _mean(self.distances_db, self.weights)

    def _f0_hz(self) -> tuple[np.ndarray, np.ndarray]:
        return self.reference.f0_hz[self.path[:, 0]], self.signal.f0_hz[self.path[:, 1]]

    @property
    def f0_error_cents(self) -> float:
        """RMS F0 error, over the steps where both signals are voiced."""
        wanted, got = self._f0_hz()
        both = (wanted > 0) & (got > 0)
        return math.sqrt(_mean((CENTS_AN_OCTAVE * np.log2(got[both] / wanted[both])) ** 2, self.weights[both]))

    @property
    def voicing_error(self) -> float:
        """The share of the path where only one signal is voiced."""
        wanted, got = self._f0_hz()
        return _mean((wanted > 0) != (got > 0), self.weights)

    @property
    def duration_error_ms(self) -> float:
        """The RMS of how much longer or shorter each 200 ms of the reference lasts in the signal."""
        frames = self.path[:, 0]
        places = np.bincount(frames, self.path[:, 1]) / np.bincount(frames)
        span = min(round(TIMING_SECONDS / FRAME_SECONDS), len(places) - 1)
        errors = places[span:] - places[: len(places) - span] - span
        return 1000 * FRAME_SECONDS * math.sqrt(np.mean(errors**2))

    @property
    def length_ratio(self) -> float:
        return len(self.signal) / len(self.reference)


def align(reference: Frames, signal: Frames) -> Alignment:
    """Aligns two signals' frames by DTW.

    Takes time and memory in proportion to the product of the lengths: 64 MB for two signals of ten seconds.
    """
    costs = frame_distances(reference.cepstra, signal.cepstra)
    path = warp(costs)
    return Alignment(reference, signal, path, CEPSTRA_TO_DB * costs[path[:, 0], path[:, 1]])


def cepstral_distance(reference: np.ndarray, signal: np.ndarray, sample_rate: int) -> float:
    """The mel-cepstral distance in dB between two signals' samples."""
    frames = (frames_of(samples, sample_rate, pitch=False) for samples in (reference, signal))
    return align(*frames).cepstral_distance_db

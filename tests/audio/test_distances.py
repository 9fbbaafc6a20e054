import itertools
import math

import numpy as np
import pytest

from fstsel.audio.distances import align, cepstral_distance, frames_of, warp
from fstsel.audio.features import FRAME_SECONDS

RATE = 16_000


def vowels(f0=120.0, seconds=1.0):
    """Harmonics under a resonance that glides from 400 to 3,000 Hz."""
    time = np.arange(round(seconds * RATE)) / RATE
    harmonics = f0 * np.arange(1, int(7000 / f0))[:, None]
    gains = 1 / (1 + ((harmonics - 400 - 2600 * time / seconds) / 200) ** 2) + 60 / harmonics
    return 0.05 * (gains * np.sin(2 * np.pi * harmonics * time)).sum(axis=0)


def all_paths(row, column):
    if not row and not column:
        yield [(0, 0)]
    for before in ((row - 1, column - 1), (row - 1, column), (row, column - 1)):
        if min(before) >= 0:
            yield from ([*path, (row, column)] for path in all_paths(*before))


@pytest.mark.parametrize("shape", [(1, 1), (1, 4), (4, 1), (5, 6), (6, 4)])
def test_the_warp_is_the_cheapest_of_all_paths(shape):
    for seed in range(5):
        costs = np.random.default_rng(seed).random(shape)

        def total(path, costs=costs):
            return sum(costs[b] * (sum(b) - sum(a)) for a, b in itertools.pairwise(path))

        assert list(map(tuple, warp(costs).tolist())) == min(all_paths(shape[0] - 1, shape[1] - 1), key=total)


def test_level_and_silence_at_the_ends_make_no_distance():
    signal = np.pad(vowels(), 800)
    alignment = align(frames_of(signal, RATE), frames_of(np.pad(signal / 20, 8000), RATE))
    assert alignment.cepstral_distance_db < 0.01
    assert alignment.duration_error_ms == 0
    assert alignment.signal.first * FRAME_SECONDS == pytest.approx(0.55, abs=0.011)


def test_the_distance_is_the_rms_of_a_filter_in_db():
    noise = np.random.default_rng(0).normal(size=RATE)
    mel = np.log1p(np.fft.rfftfreq(RATE, 1 / RATE) / 700)
    low, high = np.log1p(60 / 700), np.log1p(7600 / 700)
    ripple_db = 3 * np.cos(2 * np.pi * (mel - low) / (high - low))
    filtered = np.fft.irfft(np.fft.rfft(noise) * 10 ** (ripple_db / 20))
    assert cepstral_distance(noise, filtered, RATE) == pytest.approx(3 / math.sqrt(2), rel=0.05)


def test_a_semitone_is_a_hundred_cents():
    alignment = align(frames_of(vowels(120), RATE), frames_of(vowels(120 * 2 ** (1 / 12)), RATE))
    assert alignment.f0_error_cents == pytest.approx(100, abs=5)
    assert alignment.voicing_error < 0.05


def test_a_quarter_slower_is_50_ms_in_200():
    alignment = align(frames_of(vowels(), RATE), frames_of(vowels(seconds=1.25), RATE))
    assert alignment.duration_error_ms == pytest.approx(50, abs=6)
    assert alignment.length_ratio == pytest.approx(1.25, abs=0.01)


def test_silence_has_no_f0_error():
    assert math.isnan(align(frames_of(vowels(), RATE), frames_of(np.zeros(3, np.int16), RATE)).f0_error_cents)

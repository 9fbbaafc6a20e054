import numpy as np
import pytest
from support import buzz

from fstsel.audio.joins import join

AUDIO = (buzz(200) * 30000).astype(np.int16)  # a period is 80 samples


def joined(starts, ends, shift_ms=4.0):
    return join(AUDIO, np.array(starts), np.array(ends), 16000, shift_ms, 10.0)


def test_neighbouring_units_are_copied_untouched():
    result = joined([1000, 2000, 2500], [2000, 2500, 4000])
    assert (result.samples[200:-200] == AUDIO[1200:3800]).all()
    assert result.boundaries.tolist() == [0, 1000, 1500, 3000]


@pytest.mark.parametrize("out_of_phase", [7, 25, 40, 66])
def test_a_join_is_brought_into_phase(out_of_phase):
    def error(shift_ms):
        samples = joined([1000, 8000 + out_of_phase], [2400, 10000], shift_ms).samples
        return np.abs(samples[200:3000].astype(int) - AUDIO[1200:4000]).max()

    assert error(4.0) <= 2
    assert error(0.0) > 1000


def test_a_join_between_unlike_signals_has_no_click():
    audio = np.concatenate((np.full(2000, 8000), np.full(2000, -8000))).astype(np.int16)
    samples = join(audio, np.array([500, 2500]), np.array([1500, 3500]), 16000, 0, 10).samples
    assert np.abs(np.diff(samples.astype(int))).max() < 300


def test_units_shorter_than_the_fade_keep_their_order():
    result = joined([1000, 5000, 7000, 9000], [1003, 5002, 7500, 9001])
    assert (np.diff(result.boundaries) > 0).all()
    assert result.boundaries[-1] == len(result.samples)


def test_a_fade_between_unrelated_noises_keeps_its_power():
    noise = np.random.default_rng(0).normal(0, 3000, 200_000).astype(np.int16)
    starts = np.arange(1000, 190_000, 2000)
    result = join(noise, starts, starts + 1000, 16000, 0, 25)
    at_joins = result.samples[result.boundaries[1:-1, None] + np.arange(-20, 20)]
    assert at_joins.std() == pytest.approx(3000, rel=0.05)

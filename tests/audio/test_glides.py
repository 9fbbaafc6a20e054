import numpy as np
import pytest
from support import buzz

from fstsel.audio.glides import glide
from fstsel.audio.pitch import track_pitch

RATE, JOIN = 16000, 8000
WIDTHS = (0.1 * RATE, 0.005 * RATE)


def glided(samples, pitch=0.0, amplitude=0.0, place=JOIN):
    result = samples.copy()
    glide(result, np.array([place]), np.array([pitch]), np.array([amplitude]), WIDTHS)
    return result


def as_samples(signal):
    return np.rint(30000 * signal).astype(np.int16)


def steepest_semitones(samples):
    hertz = track_pitch(samples.astype(np.float32), RATE, 0.01)[30:70]
    return 12 * np.abs(np.diff(np.log2(hertz))).max()


@pytest.mark.parametrize("after", [180, 220])
def test_a_step_in_pitch_becomes_a_glide_and_nothing_else_moves(after):
    stepped = as_samples(buzz(np.repeat([200, after], JOIN)))
    smooth = glided(stepped, pitch=np.log(after / 200))
    assert steepest_semitones(smooth) < 0.5 * steepest_semitones(stepped)
    outside = np.abs(np.arange(len(stepped)) + 0.5 - JOIN) > WIDTHS[0] / 2
    assert (smooth[outside] == stepped[outside]).all()


def test_the_levels_on_both_sides_meet():
    stepped = as_samples(buzz(200) * np.repeat([0.6, 1], JOIN))
    smooth = glided(stepped, amplitude=-np.log(0.6))
    assert smooth[JOIN + 40 : JOIN + 120].std() / smooth[JOIN - 120 : JOIN - 40].std() == pytest.approx(1, abs=0.12)


def test_resampling_keeps_high_frequencies():
    tone = as_samples(0.5 * np.sin(2 * np.pi * 0.3 * np.arange(2 * JOIN)))
    assert glided(tone, pitch=0.03)[JOIN - 800 : JOIN + 800].std() == pytest.approx(tone.std(), rel=0.03)


def test_a_tiny_step_is_left_alone():
    samples = as_samples(buzz(200))
    assert (glided(samples, 0.005, 0.03) == samples).all()


@pytest.mark.parametrize("place", [0, 3, 100, 2 * JOIN - 100, 2 * JOIN])
def test_a_join_near_an_end_is_glided_in_the_room_that_it_has(place):
    samples = as_samples(buzz(200))
    assert (glided(samples, 0.1, 0.5, place)[300:-300] == samples[300:-300]).all()


def test_a_raised_level_is_clipped_not_wrapped():
    assert glided(np.full(2 * JOIN, 30000, np.int16), amplitude=0.7).min() > 0

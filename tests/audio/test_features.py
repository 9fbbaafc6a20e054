import numpy as np
import pytest
from support import buzz

from fstsel.audio.features import frame_features
from fstsel.voice import layout


@pytest.mark.parametrize("hertz", [70, 110, 180, 260, 440])
def test_a_steady_pitch_is_found(hertz):
    frames = frame_features(buzz(hertz))[10:-10]
    assert frames[:, layout.VOICING].all()
    assert np.exp(frames[:, layout.LOG_F0]) == pytest.approx(hertz, rel=0.01)


def test_a_glide_is_followed():
    glide = np.linspace(120, 260, 16000)
    assert np.exp(frame_features(buzz(glide))[10:190, layout.LOG_F0]) == pytest.approx(glide[800:15200:80], rel=0.02)


def test_noise_and_silence_are_unvoiced():
    noise = np.random.default_rng(0).normal(0, 0.1, 8000).astype(np.float32)
    voicing = frame_features(np.concatenate((buzz(150, 0.5), noise, np.zeros(8000, np.float32))))[:, layout.VOICING]
    assert voicing[10:90].all()
    assert not voicing[110:].any()


def test_gain_changes_the_energy_and_not_the_spectrum():
    noise = np.random.default_rng(0).normal(0, 0.1, 8000).astype(np.float32)
    loud, soft = frame_features(noise)[5:-5], frame_features(noise / 2)[5:-5]
    assert loud[:, layout.ENERGY] - soft[:, layout.ENERGY] == pytest.approx(6.02, abs=0.01)
    assert loud[:, layout.SPECTRUM] == pytest.approx(soft[:, layout.SPECTRUM], abs=0.01)

import numpy as np
import pytest

from fstsel.audio.features import FRAME_SECONDS
from fstsel.building.measuring.realignment import REACH, realigned
from fstsel.voice import layout

LENGTHS = np.array([12, 20, 9, 15, 11, 18])  # frames
EDGES = np.append(0, LENGTHS.cumsum())


def moved_back(errors, held=()):
    """The frames of the edges after realigning steady sounds whose edges are given with these errors."""
    rng = np.random.default_rng(0)
    sounds = rng.normal(size=(len(LENGTHS), layout.FRAME))
    frames = np.pad(sounds.repeat(LENGTHS, axis=0), ((0, 2), (0, 0)), "edge")
    means = np.zeros((len(LENGTHS), layout.WHOLE))
    means[:, layout.LEFT_EDGE] = means[:, layout.MEAN] = means[:, layout.RIGHT_EDGE] = sounds
    is_held = np.isin(np.arange(len(EDGES)), (0, len(LENGTHS), *held))
    durations = np.full(len(LENGTHS), np.log(14 * FRAME_SECONDS)), np.full(len(LENGTHS), 0.3)
    noisy = frames + rng.normal(0, 0.05, frames.shape)
    times = (EDGES + errors) * FRAME_SECONDS
    return realigned(times, is_held, noisy, means, np.full_like(means, 0.1), durations) / FRAME_SECONDS


def test_misplaced_edges_move_to_where_the_sound_changes():
    assert moved_back([0, 5, -6, 2, -3, 7, 0]) == pytest.approx(EDGES)


def test_a_held_edge_stays_and_no_edge_moves_beyond_reach():
    edges = moved_back([0, REACH + 4, 0, 3, 0, 0, 0], held=[3])
    assert edges[[1, 3]] == pytest.approx(EDGES[[1, 3]] + [4, 3])


def test_a_unit_squeezed_between_held_edges_keeps_its_place():
    errors = [0, 0, 0, -8.5, 0, 0, 0]
    assert moved_back(errors, held=[2, 3])[2:4] == pytest.approx((EDGES + errors)[2:4])

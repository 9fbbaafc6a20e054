from dataclasses import replace

import numpy as np
import pytest

from fstsel.selection.contour import target_contour, usual_targets
from fstsel.selection.goal import SEMITONE, Goal
from fstsel.selection.pitch_limits import Timing, _narrowed, _tunes, _words, pitch_limits
from fstsel.synthesis.pipeline import Request


def timed(tts, text):
    (sentence,) = tts._pipeline.sentences(Request(text))
    targets = sentence.targets
    voicing = np.ones((len(targets), 2), bool)
    return targets, Timing(usual_targets(targets), target_contour(targets).spans, voicing, 0.0)


def test_limits_open_by_three_semitones_in_a_tenth_of_a_second():
    times, level = np.array([[0.9, 1.5, 2.2]]), np.zeros((1, 3))
    goal = _narrowed(Goal.free(1), times, (1, 2), level, level)
    assert (goal.high / SEMITONE).ravel() == pytest.approx([3, 0, 6])
    assert goal.low == pytest.approx(-goal.high)


def test_a_tune_takes_only_its_own_phrase(tts):
    targets, timing = timed(tts, "When the bell rings, is lunch ready?")
    words = _words(targets, timing.path)
    *_, (_, _, phrase) = _tunes(words)
    assert [word.text for word, own in words if own[0] in phrase] == ["is", "lunch", "ready"]


def test_a_statement_is_lowered_only_if_it_ends_high(tts):
    targets, timing = timed(tts, "The kettle is on.")
    ((tune, _, phrase),) = _tunes(_words(targets, timing.path))
    assert np.isinf(pitch_limits(targets, replace(timing, ending=tune.only_over - 1)).high).all()
    goal = pitch_limits(targets, replace(timing, ending=tune.only_over + 1))
    assert goal.high[phrase[-1], 2] / SEMITONE == pytest.approx(tune.points[-1][1] + tune.above)
    unclosed = replace(targets, preset=targets.preset.changed({"contour.closing": False}))
    assert np.isinf(pitch_limits(unclosed, replace(timing, ending=tune.only_over + 1)).high).all()


def test_a_question_ends_within_its_tunes_band(tts):
    targets, timing = timed(tts, "Is the kettle on?")
    ((tune, _, phrase),) = _tunes(_words(targets, timing.path))
    goal, end = pitch_limits(targets, timing), tune.points[-1][1]
    ends = goal.low[phrase[-1], 2] / SEMITONE, goal.high[phrase[-1], 2] / SEMITONE
    assert ends == pytest.approx((end - tune.below, end + tune.above))

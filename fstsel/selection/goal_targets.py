"""Sets a sentence's goal, and moves its targets toward it, so that selection prefers units that need little change."""

import itertools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fstsel.audio.contour import CONTOUR_STEP_SECONDS, Contour
from fstsel.selection.contour import predicted_seconds, target_contour, usual_targets
from fstsel.selection.goal import SEMITONE, Goal
from fstsel.selection.search import SentenceSearch
from fstsel.selection.targets import Targets
from fstsel.voice import layout
from fstsel.voice.context import NUCLEUS, Column
from fstsel.voice.intonation import Tune
from fstsel.voice.phones import SONORITY
from fstsel.voice.utterance import PLAIN, LatticeWord, Style
from fstsel.voice.voice import Voice

# A tune takes at least this much voiced time, so it starts before an accent that is very late.
SHORTEST_TUNE_SECONDS = 0.3
# Outside a tune or a contour its limits open at this rate, so the pitch is led into it and out again.
OPENING_SEMITONES_A_SECOND = 30
CONTOUR_TOLERANCE_SEMITONES = 0.4
UNSTRESSED_SHARE = 0.4  # of an emphasis, on the word's other syllables
DEACCENTING_SEMITONES = 1.0  # how far under the median the words after an emphasis lie
# No voice has units for a pace beyond this factor.
MOST_SELECTED_PACE = 1.5
_LOG_F0 = layout.columns_of(layout.LOG_F0)
_KNOTS = np.linspace(0, 1, 3)

UsualWord = tuple[LatticeWord, np.ndarray]  # with its targets on the usual path


def in_log_hertz(z_scores: np.ndarray, voice: Voice) -> np.ndarray:
    """(rows, 3): F0 at the start, in the mean and at the end of whole units' rows."""
    return voice.in_natural_units(z_scores[:, _LOG_F0], layout.LOG_F0)


def is_sonorant(targets: Targets) -> np.ndarray:
    return targets.sonority >= SONORITY["nasal"]


def _said_by_target(targets: Targets) -> np.ndarray:
    return targets.phones.said_by_node[targets.phones.links.ravel()]


def _usual_words(targets: Targets) -> list[UsualWord]:
    path = usual_targets(targets)
    said = _said_by_target(targets)[path]
    groups = np.split(np.arange(len(path)), np.flatnonzero(np.diff(said)) + 1)
    return [(targets.phones.said[said[group[0]]].word, path[group]) for group in groups if said[group[0]] >= 0]


def _narrowed(goal: Goal, times: np.ndarray, span: tuple[float, float], low: np.ndarray, high: np.ndarray) -> Goal:
    opening = OPENING_SEMITONES_A_SECOND * SEMITONE * np.maximum(np.maximum(span[0] - times, times - span[1]), 0)
    return goal._replace(low=np.maximum(goal.low, low - opening), high=np.minimum(goal.high, high + opening))


def _tunes(words: list[UsualWord]) -> Iterator[tuple[Tune, np.ndarray, np.ndarray]]:
    """Each tune, with the targets of its accented word, and all of those since the last pause or tune."""
    first = 0
    for last, (word, _) in enumerate(words):
        if word.tune:
            accented = words[max(last + 1 - word.tune.words, first)][1]
            yield word.tune, accented, np.concatenate([own for _, own in words[first : last + 1]])
        if word.tune or word.ends_phrase is not None:
            first = last + 1


def _with_tunes(goal: Goal, targets: Targets, contour: Contour, words: list[UsualWord]) -> Goal:
    times, sonorant = contour.times(_KNOTS), is_sonorant(targets)
    median = float(np.median(contour.log_f0[contour.voiced] if contour.voiced.any() else contour.log_f0))
    is_nucleus = targets.contexts[:, Column.SYLLABLE_PART] == NUCLEUS
    prominence = is_nucleus * (1 + (targets.contexts[:, Column.STRESS] == 1))
    for tune, accented, phrase in _tunes(words):
        if not len(spans := contour.spans[phrase[sonorant[phrase]]]):
            continue
        # Positions count voiced time only, or a final "-sts" would take the top of a rise.
        edges, passed = spans.ravel(), np.append(0, np.diff(spans).cumsum()).repeat(2)[1:-1]
        accent = np.interp(contour.spans[accented[prominence[accented].argmax()], 0], edges, passed)
        start = max(min(float(accent), passed[-1] - SHORTEST_TUNE_SECONDS), 0)
        positions = (np.interp(times, edges, passed) - start) / (passed[-1] - start)
        line = median + SEMITONE * np.interp(positions, *np.transpose(tune.points))
        span = float(np.interp(start, passed, edges)), float(contour.spans[phrase[-1], 1])
        goal = _narrowed(goal, times, span, line - SEMITONE * tune.below, line + SEMITONE * tune.above)
    return goal


def _with_ssml_contours(goal: Goal, targets: Targets, contour: Contour, words: list[UsualWord]) -> Goal:
    times, mean = contour.times(_KNOTS), np.exp(targets.voice.feature_means[layout.LOG_F0])
    for span, group in itertools.groupby(words, lambda each: each[0].style.span):
        if span and span.points:
            own = list(group)
            start, end = contour.spans[own[0][1][0], 0], contour.spans[own[-1][1][-1], 1]
            positions, factors, hertz = np.transpose(span.points)
            points = np.log((mean * factors + hertz).clip(mean / 2, mean * 2))
            line = np.interp((times - start) / (end - start), positions, points)
            tolerance = CONTOUR_TOLERANCE_SEMITONES * SEMITONE
            is_inside = (times >= start) & (times <= end)  # it takes the place of any tune
            goal = goal._replace(
                low=np.where(is_inside, -np.inf, goal.low), high=np.where(is_inside, np.inf, goal.high)
            )
            goal = _narrowed(goal, times, (start, end), line - tolerance, line + tolerance)
    return goal


def _following(targets: Targets) -> Goal:
    """The goal of staying near the targets' own pitch and durations, or their reference's."""
    line, tolerance = in_log_hertz(targets.means, targets.voice), SEMITONE * targets.preset["contour.pitch_tolerance"]
    if targets.contour is None:
        return Goal(line - tolerance, line + tolerance, predicted_seconds(targets))
    return Goal(line - tolerance, line + tolerance, np.diff(targets.contour.spans)[:, 0] + CONTOUR_STEP_SECONDS / 10)


def _moved_toward(targets: Targets, goal: Goal) -> Targets:
    """The targets with their F0 inside the goal's limits, and surer of it where it had to move."""
    own = in_log_hertz(targets.means, targets.voice)
    moves = own.clip(goal.low, np.maximum(goal.low, goal.high)) - own
    means, precisions = targets.means.copy(), targets.precisions.copy()
    means[:, _LOG_F0] += moves / targets.voice.feature_deviations[layout.LOG_F0]
    firmness = (np.abs(moves) / SEMITONE).clip(0, 1) * is_sonorant(targets)[:, None]
    precisions[:, _LOG_F0] += targets.preset["contour.pull"] * firmness
    return replace(targets, means=means, precisions=precisions, goal=goal)


def with_pitch_goal(targets: Targets) -> Targets:
    """The targets with the goal that a reference, the preset, the tunes and SSML's contours set."""
    preset, has_reference = targets.preset, targets.contour is not None
    is_following = preset["contour.like"] if has_reference else preset["contour.follow"]
    goal = Goal.free(len(targets))
    words, contour = _usual_words(targets), target_contour(targets)
    if preset["contour.tunes"] and not has_reference:
        goal = _with_tunes(goal, targets, contour, words)
    goal = _with_ssml_contours(goal, targets, contour, words)
    targets = _moved_toward(targets, goal)
    if is_following:
        near = _following(targets)
        goal = near._replace(low=np.maximum(near.low, goal.low), high=np.minimum(near.high, goal.high))
    return replace(targets, goal=goal)


def _styles(targets: Targets) -> list[Style]:
    styles = [*(said.word.style for said in targets.phones.said), PLAIN]
    return [styles[number] for number in _said_by_target(targets).tolist()]


def _with_emphasis(goal: Goal, targets: Targets, styles: list[Style], plain: np.ndarray, median: float) -> Goal:
    """`plain` is the F0 that the targets would have without it."""
    said, is_stressed = _said_by_target(targets), targets.contexts[:, Column.STRESS] == 1
    is_stressed |= ~np.isin(said, said[is_stressed])
    moves = np.array([style.emphasis.semitones if style.emphasis else 0 for style in styles])
    moves = (SEMITONE * moves * np.where(is_stressed, 1, UNSTRESSED_SHARE))[:, None]
    accents = np.array([style.accents for style in styles])[:, None]
    floor = median - DEACCENTING_SEMITONES * SEMITONE
    high = np.where(
        accents < 1, floor + accents * np.maximum(plain - floor, 0), np.where(moves < 0, plain + moves, np.inf)
    )
    # A tune that rises keeps its course.
    low = np.maximum(goal.low, np.where(moves > 0, plain + moves, -np.inf))
    return goal._replace(low=low, high=np.maximum(np.minimum(goal.high, high), low))


def retimed_targets(search: SentenceSearch) -> Targets:
    """The targets at their words' rate and emphasis, which are measured against the best path without them."""
    targets, best = search.targets, search.best
    voice, styles = targets.voice, _styles(targets)
    own = (voice.starts[best.units + 1] - voice.starts[best.units]) / voice.sample_rate
    seconds = predicted_seconds(targets).astype(float)
    seconds *= own.sum() / seconds[best.targets].sum()
    seconds[best.targets] = own
    goal = (targets.goal or Goal.free(len(targets)))._replace(plain_seconds=seconds)
    if any(style.emphasis for style in styles):
        pitch = in_log_hertz(targets.means, voice)
        chosen = in_log_hertz(voice.features[best.units] / layout.STEPS_PER_DEVIATION, voice)
        pitch[best.targets] = chosen.clip(goal.low[best.targets], goal.high[best.targets])
        sonorants = best.targets[is_sonorant(targets)[best.targets]]
        median = float(np.median(pitch[sonorants if len(sonorants) else best.targets]))
        goal = _with_emphasis(goal, targets, styles, pitch, median)
        targets = _moved_toward(targets, goal)
    slowing = np.log([style.slowing for style in styles]).clip(*np.log([1 / MOST_SELECTED_PACE, MOST_SELECTED_PACE]))
    means = targets.means.copy()
    means[:, layout.DURATION] += targets.preset["contour.pace"] * slowing / voice.feature_deviations[layout.DURATION]
    return replace(targets, means=means, goal=goal)

"""From a selection to speech: the joined units, their style, the silence around them, and the words' times."""

from dataclasses import dataclass

import numpy as np

from fstsel.audio.joins import join
from fstsel.selection.preset import Preset
from fstsel.selection.search import Selection
from fstsel.selection.targets import Targets
from fstsel.speech import Mark, Speech, Word
from fstsel.voice.phone_lattice import Said
from fstsel.voice.utterance import PLAIN, Gap, Utterance

# A break keeps this much of the recorded silence beside a word, which holds the release of its edge phone.
KEPT_SILENCE_SECONDS = 0.02
GAIN_RAMP_SECONDS = 0.01


@dataclass(frozen=True, slots=True)
class Spoken:
    """A word on a path, and its units there."""

    said: Said
    first: int
    end: int


def spoken_words(targets: Targets, selection: Selection) -> list[Spoken]:
    phones = targets.phones
    said = phones.said_by_node[phones.links.ravel()[selection.targets]]
    changes = np.flatnonzero(said[1:] != said[:-1]) + 1
    places = changes.tolist()
    return [
        Spoken(phones.said[number], first, end)
        for number, first, end in zip(said[changes].tolist(), places, places[1:], strict=False)
        if number >= 0
    ]


def _with_gains(samples: np.ndarray, starts: np.ndarray, gains: list[float], rate: int) -> np.ndarray:
    """Each gain holds from its word's start, and is reached over a short ramp just before it."""
    places = np.column_stack((starts - GAIN_RAMP_SECONDS * rate, starts)).ravel()
    envelope = np.interp(np.arange(len(samples)), places, np.column_stack(([gains[0], *gains[:-1]], gains)).ravel())
    scaled = samples * envelope
    # Peaks are bent rather than clipped, from half of full scale on.
    knee, size = 16384, np.abs(scaled)
    bent = np.sign(scaled) * (knee + (knee - 1) * np.tanh((size - knee) / knee))
    return np.rint(np.where((size > knee) & (envelope > 1), bent, scaled)).astype(np.int16)


def _edge_change(gap: Gap, recorded: int, rate: int) -> int:
    """Samples to add at an edge that has this many of silence; fewer than none to take some away."""
    return 0 if gap.seconds is None else round(max(gap.seconds, KEPT_SILENCE_SECONDS) * rate) - recorded


def render(utterance: Utterance, targets: Targets, selection: Selection, preset: Preset, elapsed: int) -> Speech:
    """The speech of one sentence that follows `elapsed` samples of others, and so opens with the pause between them."""
    voice, rate = targets.voice, targets.voice.sample_rate
    starts, ends = voice.starts[selection.units], voice.starts[selection.units + 1]
    joined = join(voice.audio, starts, ends, rate, preset["audio.shift_ms"], preset["audio.crossfade_ms"])
    samples, boundaries, spoken = joined.samples, joined.boundaries, spoken_words(targets, selection)
    if any(word.said.word.style != PLAIN for word in spoken):
        gains = [word.said.word.style.gain for word in spoken]
        samples = _with_gains(samples, boundaries[[word.first for word in spoken]], gains, rate)

    lead = _edge_change(utterance.before, boundaries[1], rate)
    if elapsed and utterance.before.seconds is None:
        lead = round(preset["audio.sentence_pause_ms"] * rate / 1000)
    trail = _edge_change(utterance.after, boundaries[-1] - boundaries[-2], rate)
    kept = samples[max(-lead, 0) : len(samples) + min(trail, 0)]
    samples = np.concatenate((np.zeros(max(lead, 0), np.int16), kept, np.zeros(max(trail, 0), np.int16)))

    times = ((elapsed + lead + boundaries) / rate).tolist()
    words: list[Word] = []
    marks: list[Mark] = []
    for each in spoken:
        word, start_time = each.said.word, times[each.first]
        pause = 0.0 if words else utterance.before.seconds or 0.0
        marks += [Mark(name, start_time - pause + min(into, pause)) for name, into in word.marks]
        words.append(Word(word.text, word.start, word.end, each.said.pronunciation.phones, start_time, times[each.end]))
    marks += [Mark(name, times[-2] + into) for name, into in utterance.after.marks]
    return Speech(samples, rate, words, marks)

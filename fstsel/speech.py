"""What synthesis returns: samples, and the words in them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from fstsel.audio import output
from fstsel.audio.joins import join
from fstsel.files import PathLike
from fstsel.selection.preset import Preset
from fstsel.selection.search import Selection
from fstsel.selection.targets import Targets


@dataclass(frozen=True, slots=True)
class Word:
    """A spoken word. `start` and `end` are characters of the source text; times are seconds into the whole speech."""

    text: str
    start: int
    end: int
    phones: tuple[str, ...]
    start_time: float | None = None
    end_time: float | None = None


@dataclass(frozen=True, eq=False)
class Speech:
    samples: np.ndarray = field(repr=False)  # int16, mono
    sample_rate: int
    words: Sequence[Word]

    def save(self, path: PathLike) -> None:
        """Writes the file whole, or not at all."""
        output.write(path, [self.samples], self.sample_rate)


def concatenate(sentences: Iterable[Speech]) -> Speech:
    parts = list(sentences)
    words = [word for part in parts for word in part.words]
    return Speech(np.concatenate([part.samples for part in parts]), parts[0].sample_rate, words)


def _timed_words(targets: Targets, selection: Selection, times: np.ndarray) -> list[Word]:
    phones = targets.phones
    said = phones.said_by_node[phones.links.ravel()[selection.targets]]
    changes = np.flatnonzero(said[1:] != said[:-1]) + 1
    edges = times[changes].tolist()
    words = []
    for number, start_time, end_time in zip(said[changes].tolist(), edges, edges[1:], strict=False):
        if number >= 0:
            word, pronunciation, _ = phones.said[number]
            words.append(Word(word.text, word.start, word.end, pronunciation.phones, start_time, end_time))
    return words


def render(targets: Targets, selection: Selection, preset: Preset, elapsed: int) -> Speech:
    """The speech of one sentence that follows `elapsed` samples of others, and so opens with the pause between them."""
    voice, rate = targets.voice, targets.voice.sample_rate
    starts, ends = voice.starts[selection.units], voice.starts[selection.units + 1]
    joined = join(voice.audio, starts, ends, rate, preset["audio.shift_ms"], preset["audio.crossfade_ms"])
    pause = round(preset["audio.sentence_pause_ms"] * rate / 1000) if elapsed else 0
    samples = np.concatenate((np.zeros(pause, np.int16), joined.samples))
    return Speech(samples, rate, _timed_words(targets, selection, (elapsed + pause + joined.boundaries) / rate))

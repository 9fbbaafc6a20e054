"""What synthesis returns: samples, and the words in them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from fstsel.audio import output
from fstsel.files import PathLike


@dataclass(frozen=True, slots=True)
class Word:
    """A spoken word. `start` and `end` are characters of the source text; times are seconds into the whole speech."""

    text: str
    start: int
    end: int
    phones: tuple[str, ...]
    start_time: float | None = None
    end_time: float | None = None


@dataclass(frozen=True, slots=True)
class Mark:
    """Where an SSML mark fell, in seconds into the whole speech."""

    name: str
    time: float


@dataclass(frozen=True, eq=False)
class Speech:
    samples: np.ndarray = field(repr=False)  # int16, mono
    sample_rate: int
    words: Sequence[Word]
    marks: Sequence[Mark] = ()

    def save(self, path: PathLike, format: str | None = None, sample_rate: int | None = None) -> None:
        """Writes the file whole, or not at all. Without `format`, the path's extension chooses it."""
        output.write(path, [self.samples], self.sample_rate, format, sample_rate)


def concatenate(sentences: Iterable[Speech]) -> Speech:
    parts = list(sentences)
    words = [word for part in parts for word in part.words]
    marks = [mark for part in parts for mark in part.marks]
    return Speech(np.concatenate([part.samples for part in parts]), parts[0].sample_rate, words, marks)

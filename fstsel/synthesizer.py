"""The pipeline: text ∘ N ∘ L gives phones, those expand to targets T, and shortestpath(T ∘ U) gives the units."""

import functools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from fstsel.errors import TextError
from fstsel.files import PathLike
from fstsel.selection.candidates import choose_candidates
from fstsel.selection.preset import Preset
from fstsel.selection.search import search
from fstsel.selection.targets import expand
from fstsel.selection.unit_lattice import unit_lattice
from fstsel.speech import Speech, Word, concatenate, render
from fstsel.text.front_end import FrontEnd
from fstsel.text.language import english
from fstsel.voice.library import find_voice
from fstsel.voice.voice import Voice


class Synthesizer:
    """Speaks text. `voice` and `preset` are names or paths; `settings` maps keys such as "join.pitch" to values."""

    def __init__(
        self,
        voice: PathLike | None = None,
        grammars: Sequence[PathLike] = (),
        lexicons: Sequence[PathLike] = (),
        preset: PathLike | None = None,
        settings: Mapping[str, Any] | None = None,
    ) -> None:
        self._voice_folder = find_voice(voice)
        self._preset = Preset(preset, settings)
        self._front_end = FrontEnd(english(), self._preset["text.day_first"])

    @functools.cached_property
    def _voice(self) -> Voice:
        return Voice(self._voice_folder)

    def stream(self, text: str) -> Iterator[Speech]:
        """The speech a sentence at a time. Joined end to end, the pieces are what `say` gives."""
        elapsed = 0
        for utterance in self._front_end.utterances(text):
            targets = expand(utterance, self._voice)
            lattice = unit_lattice(choose_candidates(targets, self._preset), self._preset)
            speech = render(targets, search(lattice, self._preset), self._preset, elapsed)
            elapsed += len(speech.samples)
            yield speech
        if not elapsed:
            raise TextError("there is nothing to say: the text has no words")

    def say(self, text: str) -> Speech:
        return concatenate(self.stream(text))

    def normalize(self, text: str) -> str:
        """The best reading, as lower-case words."""
        return " ".join(token.word for _, tokens in self._front_end.sentences(text) for token in tokens)

    def pronounce(self, text: str) -> list[Word]:
        """The words of the best reading with their usual phones, without times."""
        words = (word for utterance in self._front_end.utterances(text) for word in utterance.words)
        return [Word(word.text, word.start, word.end, word.pronunciations[0].phones) for word in words]

"""The pipeline: text ∘ N ∘ L gives phones, those expand to targets T, and shortestpath(T ∘ U) gives the units."""

import functools
import os
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from fstsel.errors import TextError
from fstsel.files import PathLike
from fstsel.rendering import render
from fstsel.selection.candidates import choose_candidates
from fstsel.selection.preset import Preset
from fstsel.selection.search import search
from fstsel.selection.targets import expand
from fstsel.selection.unit_lattice import unit_lattice
from fstsel.speech import Speech, Word, concatenate
from fstsel.text.front_end import FrontEnd, Text
from fstsel.text.language import english
from fstsel.text.user_grammar import UserGrammar
from fstsel.voice.library import find_voice
from fstsel.voice.voice import Voice


def _listed(paths: PathLike | Sequence[PathLike]) -> list[PathLike]:
    return [paths] if isinstance(paths, str | os.PathLike) else list(paths)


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
        user_grammars = [UserGrammar(grammar) for grammar in _listed(grammars)]
        self._front_end = FrontEnd(english(), _listed(lexicons), self._preset["text.day_first"], user_grammars)

    @functools.cached_property
    def _voice(self) -> Voice:
        return Voice(self._voice_folder)

    def stream(self, text: Text, *, ssml: bool = False, strict: bool = False) -> Iterator[Speech]:
        """The speech a sentence at a time. Joined end to end, the pieces are what `say` gives."""
        elapsed = 0
        for utterance in self._front_end.utterances(text, ssml, strict):
            targets = expand(utterance, self._voice)
            lattice = unit_lattice(choose_candidates(targets, self._preset), self._preset)
            speech = render(utterance, targets, search(lattice, self._preset), self._preset, elapsed)
            elapsed += len(speech.samples)
            yield speech
        if not elapsed:
            raise TextError("there is nothing to say: the text has no words")

    def say(self, text: Text, *, ssml: bool = False, strict: bool = False) -> Speech:
        return concatenate(self.stream(text, ssml=ssml, strict=strict))

    def normalize(self, text: Text, *, ssml: bool = False, strict: bool = False) -> str:
        """The best reading, as lower-case words."""
        if ssml:
            return " ".join(word.text for word in self.pronounce(text, ssml=ssml, strict=strict))
        return " ".join(token.word for _, tokens in self._front_end.sentences(text, strict) for token in tokens)

    def pronounce(self, text: Text, *, ssml: bool = False, strict: bool = False) -> list[Word]:
        """The words of the best reading with their usual phones, without times."""
        words = (word for utterance in self._front_end.utterances(text, ssml, strict) for word in utterance.words)
        return [Word(word.text, word.start, word.end, word.pronunciations[0].phones) for word in words]

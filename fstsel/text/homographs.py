"""Decides which sense of a homograph a sentence means."""

from collections.abc import Sequence

from fstsel.text.language import Language
from fstsel.text.normalizer import Token
from fstsel.text.sentences import Sentence
from fstsel.text.word_lists import rows
from fstsel.voice.utterance import Pronunciation


class Homographs:
    def __init__(self, language: Language) -> None:
        self.language = language
        self.commonest: dict[str, str] = {}
        for word, _, _, phones in rows(language.folder / "homographs" / "senses.tsv"):
            self.commonest.setdefault(word, phones)

    def decide(self, sentence: Sentence, tokens: Sequence[Token]) -> dict[int, tuple[Pronunciation, ...]]:
        """The pronunciations of the homographs among `tokens`, by place."""
        return {place: (self._said(token.word),) for place, token in enumerate(tokens) if token.word in self.commonest}

    def _said(self, word: str) -> Pronunciation:
        phones = tuple(self.commonest[word].split())
        return Pronunciation(phones, self.language.phone_set.syllable_starts(phones), source="homograph")

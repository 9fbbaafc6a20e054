"""From a word to its pronunciations."""

import functools
from collections.abc import Mapping

from fstsel.text.language import Language
from fstsel.voice.utterance import Pronunciation

REMEMBERED_WORDS = 20_000


class Pronouncer:
    def __init__(self, language: Language, overrides: Mapping[str, tuple[Pronunciation, ...]] | None = None) -> None:
        self.language = language
        self.overrides = overrides or {}
        self.pronounce = functools.lru_cache(maxsize=REMEMBERED_WORDS)(self._pronounce)

    def _pronounce(self, word: str) -> tuple[Pronunciation, ...]:
        if own := self.overrides.get(word):
            return own
        # Variants that differ only in stress are the same to an aligner, so no voice could tell them apart.
        variants: dict[str, Pronunciation] = {}
        for variant in self.language.lexicon.look_up(word):
            variants.setdefault(" ".join(phone.rstrip("012") for phone in variant.phones), variant)
        return tuple(variants.values()) or (self._spelled(word),)

    def _spelled(self, word: str) -> Pronunciation:
        letters = [self.language.lexicon.look_up(letter + ".")[0] for letter in word if letter.isalpha()]
        phones = tuple(phone for letter in letters for phone in letter.phones)
        return Pronunciation(phones, self.language.phone_set.syllable_starts(phones), source="spelled")

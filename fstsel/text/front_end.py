"""The front end: from text to utterances, a sentence at a time."""

import functools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from fstsel.files import PathLike
from fstsel.text.claims import PronouncedToken, Reader, apply_claims
from fstsel.text.homographs import Homographs
from fstsel.text.language import Language
from fstsel.text.morphology import with_s
from fstsel.text.normalizer import Token, normalize
from fstsel.text.phrasing import phrase
from fstsel.text.pronouncer import Pronouncer
from fstsel.text.sentences import Sentence
from fstsel.text.user_lexicon import UserLexicon
from fstsel.voice.utterance import LatticeWord, Pronunciation, Utterance, utterances_of

# Whole, or in pieces as it arrives.
Text = str | Iterable[str]


def pieces_of(text: Text) -> Iterable[str]:
    return [text] if isinstance(text, str) else text


class FrontEnd:
    def __init__(self, language: Language, lexicons: Sequence[PathLike] = (), day_first: bool = False) -> None:
        self.language = language
        self.day_first = day_first
        self.homographs = Homographs(language)
        self.pronouncer = Pronouncer(language)
        self.lexicon = UserLexicon(lexicons, language, self._phones_of)
        self.pronouncer = Pronouncer(language, self.lexicon.words)

    def _phones_of(self, text: str) -> tuple[str, ...]:
        tokens = normalize(Sentence(text, 0), self.language)
        return tuple(phone for token in tokens for phone in self.pronouncer.pronounce(token.word)[0].phones)

    def _possessive(self, way: Pronunciation) -> Pronunciation:
        phones = with_s(way.phones)
        return replace(way, phones=phones, syllable_starts=self.language.phone_set.syllable_starts(phones))

    def reader(self, strict: bool = False) -> Reader:
        """Reads a sentence by the language's grammar, with the user's lexicon over it."""
        by_language = functools.partial(normalize, language=self.language, day_first=self.day_first, strict=strict)

        def read(sentence: Sentence) -> list[Token]:
            tokens = by_language(sentence)
            return apply_claims(sentence, tokens, self.lexicon.claims(sentence, tokens, self._possessive), by_language)

        return read

    def sentences(self, text: Text, strict: bool = False) -> Iterator[tuple[Sentence, list[Token]]]:
        """The sentences that have something to say, with their tokens."""
        read = self.reader(strict)
        for sentence in self.language.splitter.split(pieces_of(text)):
            if tokens := read(sentence):
                yield sentence, tokens

    def words(self, sentence: Sentence, tokens: Sequence[Token]) -> list[LatticeWord]:
        senses = self.homographs.decide(sentence, tokens)
        words = []
        for place, (token, phrasing) in enumerate(zip(tokens, phrase(sentence, tokens, self.language), strict=True)):
            own = token.pronunciations if isinstance(token, PronouncedToken) else self.lexicon.words.get(token.word)
            ways = own or senses.get(place) or self.pronouncer.pronounce(token.word)
            words.append(LatticeWord(token.word, token.start, token.end, ways, *phrasing, rule=token.rule))
        return words

    def utterances(self, text: Text, ssml: bool = False, strict: bool = False) -> Iterator[Utterance]:
        if ssml:
            from fstsel.text.marked_up import marked_up_utterances

            yield from marked_up_utterances(pieces_of(text), self.language, self.reader(strict), self.words)
            return
        for sentence, tokens in self.sentences(text, strict):
            yield from utterances_of(self.words(sentence, tokens))

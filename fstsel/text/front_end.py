"""The front end: from text to utterances, a sentence at a time."""

from collections.abc import Iterator

from fstsel.text.language import Language
from fstsel.text.normalizer import Token, normalize
from fstsel.text.phrasing import phrase
from fstsel.text.pronouncer import Pronouncer
from fstsel.text.sentences import Sentence, split_sentences
from fstsel.voice.utterance import LatticeWord, Utterance


class FrontEnd:
    def __init__(self, language: Language, day_first: bool = False) -> None:
        self.day_first = day_first
        self.language = language
        self.pronouncer = Pronouncer(language)

    def sentences(self, text: str) -> Iterator[tuple[Sentence, list[Token]]]:
        """The sentences that have something to say, with their tokens."""
        for sentence in split_sentences(text, self.language.words("titles")):
            if tokens := normalize(sentence, self.language, self.day_first):
                yield sentence, tokens

    def utterances(self, text: str) -> Iterator[Utterance]:
        for sentence, tokens in self.sentences(text):
            yield Utterance.of(
                [
                    LatticeWord(token.word, token.start, token.end, self.pronouncer.pronounce(token.word), *phrasing)
                    for token, phrasing in zip(tokens, phrase(sentence.text, tokens, self.language), strict=True)
                ]
            )

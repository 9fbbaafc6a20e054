"""From a sentence to its tokens: the words to say, their spans in the source, and the breaks between them."""

import enum
import unicodedata
import warnings
from dataclasses import dataclass, replace

from fstsel.errors import FstselWarning, TextError
from fstsel.text.characters import fold
from fstsel.text.language import Language
from fstsel.text.sentences import Sentence


class Break(enum.IntEnum):
    NONE = 0
    MINOR = 1
    MAJOR = 2


BREAKS = {",": Break.MINOR, ";": Break.MAJOR}


@dataclass(frozen=True, slots=True)
class Token:
    """One spoken word. The words of one reading, such as "$3.50", share its span."""

    word: str
    start: int
    end: int
    rule: str
    break_after: Break = Break.NONE


def normalize(sentence: Sentence, language: Language, day_first: bool = False, strict: bool = False) -> list[Token]:
    folded = fold(sentence.text)
    if folded.unspeakable:
        names = ", ".join(unicodedata.name(character, f"U+{ord(character):04X}") for character in folded.unspeakable)
        if strict:
            raise TextError(f"cannot speak {names}")
        warnings.warn(f"cannot speak {names}", FstselWarning, stacklevel=2)
    tokens: list[Token] = []
    for reading in language.grammar.read(folded.text, day_first):
        start = sentence.start + folded.origins[reading.start]
        end = sentence.start + folded.origins[reading.end - 1] + 1
        for word in reading.spoken.split():
            if word not in BREAKS:
                tokens.append(Token(word, start, end, reading.rule))
            elif tokens:
                tokens[-1] = replace(tokens[-1], break_after=max(tokens[-1].break_after, BREAKS[word]))
    return tokens

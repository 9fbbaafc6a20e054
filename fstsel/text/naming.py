"""Adds the names of characters to a sentence's reading, as the modes ask."""

import itertools
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace

from fstsel.text.character_names import character_name
from fstsel.text.normalization.claims import Reader
from fstsel.text.normalization.normalizer import Break, Token
from fstsel.text.reading_modes import Modes
from fstsel.text.sentences import Sentence

CAPITAL_LEVEL = "capital"  # of emphasis
# The signs that each mode still leaves unsaid.
_UNSAID = {"some": ".,;:!?'\"()[]{}-–—‘’“”…", "most": ".,!?'’…", "all": ""}
_PIECE = re.compile(r"[^\W_]+|\S")


def _said(text: str, start: int, end: int, read: Reader) -> list[Token]:
    return [Token(token.word, start, end, "name") for token in read(Sentence(text, 0))]


def _spelled(sentence: Sentence, read: Reader) -> Iterator[Token]:
    for place, character in enumerate(sentence.text, sentence.start):
        *words, last = _said(character_name(character), place, place + 1, read)
        yield from (*words, replace(last, break_after=Break.MAJOR))


def _with_punctuation(sentence: Sentence, tokens: list[Token], unsaid: str, read: Reader) -> list[Token]:
    """Names what lies between the tokens. A sign inside a reading, as in $3.50, is already heard in its words."""
    named: list[Token] = []
    place = sentence.start
    for token in (*tokens, None):
        end = token.start if token else sentence.start + len(sentence.text)
        for piece in _PIECE.finditer(sentence.text, place - sentence.start, end - sentence.start):
            text, span = piece[0], (sentence.start + piece.start(), sentence.start + piece.end())
            if not text.isalnum() and (text in unsaid or unicodedata.category(text)[0] not in "PS"):
                continue
            words = _said(text if text.isalnum() else character_name(text), *span, read)
            if named and words:  # the sign is said before the pause that it makes
                words[-1] = replace(words[-1], break_after=named[-1].break_after)
                named[-1] = replace(named[-1], break_after=Break.NONE)
            named += words
        if token:
            named.append(token)
            place = max(place, token.end)
    return named


def _with_capitals(sentence: Sentence, tokens: list[Token], mode: str, read: Reader) -> Iterator[Token]:
    for (start, end), reading in itertools.groupby(tokens, lambda token: (token.start, token.end)):
        written = sentence.text[start - sentence.start : end - sentence.start]
        is_capital = written[:1].isupper()
        if is_capital and mode == "spell":
            is_all = written.isupper() and sum(map(str.isalpha, written)) > 1
            yield from _said("all caps" if is_all else "capital", start, end, read)
        is_raised = is_capital and mode == "pitch"
        yield from (
            replace(token, emphasis=token.emphasis or CAPITAL_LEVEL) if is_raised else token for token in reading
        )


def reading_in(modes: Modes, read: Reader, read_name: Reader) -> Reader:
    """`read_name` is the language's own reader, which a user's grammar has no part in."""

    def read_in_modes(sentence: Sentence) -> list[Token]:
        if modes.spell:
            tokens = list(_spelled(sentence, read_name))
        elif modes.punctuation == "none":
            tokens = read(sentence)
        else:
            tokens = _with_punctuation(sentence, read(sentence), _UNSAID[modes.punctuation], read_name)
        return tokens if modes.capitals == "none" else list(_with_capitals(sentence, tokens, modes.capitals, read_name))

    return read_in_modes

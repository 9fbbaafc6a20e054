"""The user's lexicons: TSV, CMUdict or W3C PLS files, which override words with nothing to compile."""

import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from fstsel.errors import GrammarError
from fstsel.system.files import PathLike, read_text
from fstsel.system.tables import read_table
from fstsel.text.language import Language
from fstsel.text.normalization.characters import fold
from fstsel.text.normalization.claims import Claim, UserToken
from fstsel.text.normalization.normalizer import Token
from fstsel.text.pronunciation import notation
from fstsel.text.pronunciation.morphology import with_s
from fstsel.text.pronunciation.notation import NotationError, Phones
from fstsel.text.sentences import Sentence
from fstsel.voice.utterance import Pronunciation

if TYPE_CHECKING:
    from fstsel.text.xml_tree import Element

COLUMNS = (
    ("word", "written", "grapheme", "term", "name"),
    ("pronunciation", "phones", "phonemes", "ipa", "arpabet", "spoken"),
    ("variant", "alternative"),
)
# The weight of every pronunciation of a word but its first.
VARIANT_WEIGHT = 1.0

_PIECE = re.compile(r"[\w\u0300-\u036f\xad]+(?:['’][^\W\d]{2,}|['’][^\W\ds])*|\S")
_POSSESSIVE = re.compile(r"['’]s\b")
SayWords = Callable[[str], Phones]


@dataclass(frozen=True)
class Entry:
    line: int
    written: str
    phones: Callable[[], Phones]
    any_case: bool = False


def _table_entries(path: Path, language: Language, say_words: SayWords) -> Iterator[Entry]:
    for row in read_table(path, GrammarError, COLUMNS):
        line, (written, *ways) = row.line, row.cells or [""]
        if ways and written:
            for way in filter(None, ways):
                yield Entry(
                    line, re.sub(r"\(\d+\)$", "", written), partial(notation.from_any, way, language, say_words)
                )
            continue
        word, _, phones = written.partition(" #")[0].partition(" ")
        if not phones.strip().isupper():
            raise GrammarError(f"{path}, line {line}: expected a word, a tab and its pronunciation")
        yield Entry(
            line, re.sub(r"\(\d+\)$", "", word), partial(notation.from_symbols, phones, language.phone_set), True
        )


def pls_ways(path: Path) -> Iterator[tuple[str, "Element", str]]:
    """Each grapheme with each of its <phoneme> and <alias> elements, and their alphabet."""
    from fstsel.text.xml_tree import XmlError, parse_xml

    try:
        root = parse_xml(read_text(path, GrammarError).lstrip(" \t"))
    except XmlError as cause:
        raise GrammarError(f"{path}, {cause}") from None
    if root.name != "lexicon":
        raise GrammarError(f"{path}, line {root.line}: a PLS file's root is <lexicon>, not <{root.name}>")
    for lexeme in root.elements("lexeme"):
        graphemes = [grapheme.text.strip() for grapheme in lexeme.elements("grapheme")]
        ways = sorted(lexeme.elements("phoneme", "alias"), key=lambda way: way.attributes.get("prefer") != "true")
        if not (graphemes and all(graphemes) and ways):
            raise GrammarError(f"{path}, line {lexeme.line}: a lexeme needs a <grapheme>, and a <phoneme> or <alias>")
        for written, way in itertools.product(graphemes, ways):
            yield written, way, way.attributes.get("alphabet", root.attributes.get("alphabet", "ipa"))


def _pls_entries(path: Path, language: Language, say_words: SayWords) -> Iterator[Entry]:
    for written, way, alphabet in pls_ways(path):
        phonemes = partial(notation.from_alphabet, way.text, alphabet, language)
        yield Entry(way.line, written, partial(say_words, way.text) if way.name == "alias" else phonemes)


def _key(text: str) -> str:
    """The text without its accents and spacing, unless that would lose letters."""
    folded = fold(text)
    return " ".join(_PIECE.findall(text if folded.unspeakable else folded.text))


class UserLexicon:
    """The user's entries. A later file's entry for a word replaces an earlier file's."""

    def __init__(self, paths: Sequence[PathLike], language: Language, say_words: SayWords) -> None:
        self.words: dict[str, tuple[Pronunciation, ...]] = {}  # by lower-case key
        self._exact: dict[str, tuple[Pronunciation, ...]] = {}
        self._language = language
        for path in map(Path, paths):
            self._add(path, language, say_words)
        self._lengths = sorted({key.count(" ") + 1 for key in (*self.words, *self._exact)}, reverse=True)
        self._firsts = {key.partition(" ")[0].lower() for key in (*self.words, *self._exact)}

    def _add(self, path: Path, language: Language, say_words: SayWords) -> None:
        is_pls = path.suffix.lower() in (".pls", ".xml")
        seen = set()
        for entry in (_pls_entries if is_pls else _table_entries)(path, language, say_words):
            try:
                if not (phones := entry.phones()):
                    raise NotationError("it has nothing to say")
            except NotationError as cause:
                raise GrammarError(f"{path}, line {entry.line}: {cause}") from None
            key = _key(entry.written)
            # An entry for US or WHO must leave "us" and "who" alone.
            is_exact = not entry.any_case and key.isupper() and len(key) <= 4 and language.lexicon.look_up(key.lower())
            table, key = (self._exact, key) if is_exact else (self.words, key.lower())
            earlier = table[key] if key in seen else ()
            starts, weight = language.phone_set.syllable_starts(phones), VARIANT_WEIGHT if earlier else 0.0
            table[key] = (*earlier, Pronunciation(phones, starts, weight, f"{path.name}, line {entry.line}"))
            seen.add(key)

    def claims(self, sentence: Sentence) -> list[Claim]:
        """Where the sentence has an entry as it is written."""
        if not self._lengths:
            return []
        pieces = list(_PIECE.finditer(sentence.text))
        keys = [piece[0] if piece[0].isascii() else _key(piece[0]) for piece in pieces]
        claims: list[Claim] = []
        for first, piece in enumerate(pieces):
            if keys[first].lower() not in self._firsts or (claims and sentence.start + piece.start() < claims[-1].end):
                continue
            for length in (length for length in self._lengths if first + length <= len(pieces)):
                key = " ".join(keys[first : first + length])
                if ways := self._exact.get(key) or self.words.get(key.lower()):
                    claims.append(self._claim(sentence, piece.start(), pieces[first + length - 1].end(), ways))
                    break
        return claims

    def _claim(self, sentence: Sentence, start: int, end: int, ways: tuple[Pronunciation, ...]) -> Claim:
        if suffix := _POSSESSIVE.match(sentence.text, end):
            end, ways = suffix.end(), tuple(replace(way, phones=with_s(way.phones)) for way in ways)
            ways = tuple(
                replace(way, syllable_starts=self._language.phone_set.syllable_starts(way.phones)) for way in ways
            )
        written = sentence.text[start:end]
        word = " ".join((written if fold(written).unspeakable else fold(written).text).lower().split())
        token = UserToken(word, sentence.start + start, sentence.start + end, "lexicon", pronunciations=ways)
        return Claim(token.start, token.end, (token,))

    def is_served_by(self, claim: Claim, tokens: Sequence[Token]) -> bool:
        """Whether the grammar already reads the entry as one word, as it does not SQL, AT&T or New York."""
        (entry,) = claim.tokens
        assert isinstance(entry, UserToken)
        is_said = any(token.word == entry.word and token.start <= entry.start < token.end for token in tokens)
        return is_said and self.words.get(entry.word) == entry.pronunciations

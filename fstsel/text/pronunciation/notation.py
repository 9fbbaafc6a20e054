"""The ways in which users write a pronunciation: the phone set's own symbols, IPA, or a respelling."""

import functools
import re
import unicodedata
from collections.abc import Callable, Sequence
from pathlib import Path

from fstsel.text.language import Language
from fstsel.text.word_lists import rows
from fstsel.voice.phone_strings import phone_symbol, unknown_phone
from fstsel.voice.phones import SILENCE_NAME, PhoneSet

Phones = tuple[str, ...]
_STRESS_MARKS = {"ˈ": "1", "'": "1", "ˌ": "2", ",": "2"}
# Length, ties, aspiration, nasality and syllable breaks, none of which the phones tell apart.
_IPA_DETAIL = re.compile("[ːˑ:.‿ʰʲʷ\u0361\u035c\u0303\u032f\u032a\u031a\\s()/\\[\\]-]")


class NotationError(ValueError):
    """A pronunciation cannot be parsed. The caller adds where it stood."""


@functools.cache
def _spellings(path: Path) -> tuple[re.Pattern[str], dict[str, list[str]]]:
    table = {row[0]: row[1].split() for row in rows(path)} if path.exists() else {}
    return re.compile("|".join([*map(re.escape, sorted(table, key=len, reverse=True)), "."])), table


def _is_bare_vowel(symbol: str, phone_set: PhoneSet) -> bool:
    return symbol in phone_set.numbers and phone_set.classes[phone_set.numbers[symbol]] == "vowel"


def _stressed(symbols: Sequence[str], phone_set: PhoneSet) -> Phones:
    """Gives every vowel a stress digit. If no stress is marked, the first full vowel takes it."""
    needs_stress = not any(symbol.endswith("1") for symbol in symbols)
    result = []
    for symbol in symbols:
        if _is_bare_vowel(symbol, phone_set):
            symbol, needs_stress = symbol + "01"[needs_stress], False
        result.append(symbol)
    if not result:
        raise NotationError("the pronunciation is empty")
    return tuple(result)


def _symbol(written: str, phone_set: PhoneSet) -> str | None:
    for symbol in (written, written.upper(), {"AX": "AH0", "AXR": "ER0"}.get(written.upper(), "")):
        has_stress = symbol[-1:] in ("0", "1", "2") and _is_bare_vowel(symbol[:-1], phone_set)
        if (symbol in phone_set.numbers or has_stress) and symbol != SILENCE_NAME:
            return symbol
    return None


def from_symbols(text: str, phone_set: PhoneSet) -> Phones:
    symbols = []
    for written in text.split():
        if (symbol := _symbol(written, phone_set)) is None:
            raise NotationError(f"{written!r} is not a phone; the phones are {' '.join(sorted(phone_set.names[2:]))}")
        symbols.append(symbol)
    return _stressed(symbols, phone_set)


def from_own_symbols(text: str, phone_set: PhoneSet) -> Phones:
    """Phones of any voice, exactly as they are given."""
    symbols = []
    for written in text.split():
        if (symbol := phone_symbol(written, phone_set)) is None or symbol == SILENCE_NAME:
            raise NotationError(unknown_phone(written, phone_set))
        symbols.append(symbol)
    if not symbols:
        raise NotationError("the pronunciation is empty")
    return tuple(symbols)


def from_ipa(text: str, language: Language) -> Phones:
    pattern, table = _spellings(language.folder / "words" / "ipa.tsv")
    symbols, stress = [], ""
    for sign in pattern.findall(_IPA_DETAIL.sub("", unicodedata.normalize("NFD", text).replace("c\u0327", "ç"))):
        if sign in _STRESS_MARKS:
            stress = _STRESS_MARKS[sign]
            continue
        if sign not in table:
            raise NotationError(f"{sign!r} in {text!r} is not IPA for a sound of this language")
        for symbol in table[sign]:
            if stress and _is_bare_vowel(symbol.rstrip("0"), language.phone_set):
                symbol, stress = symbol.rstrip("0") + stress, ""
            symbols.append(symbol)
    return _stressed(symbols, language.phone_set)


def _syllable(spelling: str, language: Language) -> list[str]:
    if re.search("[aeiou][^aeiouy]e$", spelling) and (known := language.lexicon.look_up(spelling)):
        return [phone.rstrip("012") for phone in known[0].phones]  # a silent e, as in "kate"
    pattern, table = _spellings(language.folder / "words" / "respelling.tsv")
    # A doubled consonant is one sound, and y with no other vowel is that of "my".
    plain = re.sub(
        r"([^aeioru])\1", r"\1", spelling if re.search("[aeiou]", spelling) else spelling.replace("y", "eye")
    )
    return [symbol for sign in pattern.findall(plain) for symbol in table[sign]]


def from_respelling(text: str, language: Language) -> Phones:
    """Syllables joined by hyphens, the stressed one in capitals."""
    symbols = []
    for syllable in re.split(r"[-\s]+", text):
        stress = "1" if syllable.isupper() else "0"
        for symbol in _syllable(syllable.lower(), language):
            if _is_bare_vowel(symbol, language.phone_set):
                symbol, stress = symbol + stress, "0"
            symbols.append(symbol)
    return tuple(symbols)


def from_any(text: str, language: Language, say_words: Callable[[str], Phones]) -> Phones:
    """Parses a pronunciation in whichever notation it looks like. Ordinary words are said as they would be anywhere."""
    parts = text.split()
    known = [part for part in parts if _symbol(part, language.phone_set)]
    exact = [part for part in parts if part.rstrip("012") in language.phone_set.numbers]
    has_stress_digit = any(part[-1] in "012" and part not in language.phone_set.numbers for part in known)
    if (
        has_stress_digit
        or len(exact) == len(parts)
        or (len(parts) > 1 and 2 * len(exact) >= len(parts) and text.isupper())
    ):
        return from_symbols(text, language.phone_set)
    if re.fullmatch(r"/.*/|\[.*\]", text) or re.search("[\u0250-\u02ffæðθŋ]", text):
        return from_ipa(text, language)
    syllables = re.split(r"[-\s]+", text)
    if (
        "-" in text
        and all(s.isascii() and s.isalpha() for s in syllables)
        and any(s.isupper() and s[1:] for s in syllables)
    ):
        return from_respelling(text, language)
    if not (phones := say_words(text)):
        raise NotationError(f"{text!r} has nothing to say")
    return phones


def from_alphabet(text: str, alphabet: str, language: Language) -> Phones:
    """Parses a pronunciation in a named notation, as SSML and PLS give it."""
    if not language.is_english:
        return from_own_symbols(text, language.phone_set)
    if alphabet.lower() == "ipa":
        return from_ipa(text, language)
    if re.search("arpa|cmu", alphabet.lower()):
        return from_symbols(text, language.phone_set)
    raise NotationError(f"the alphabet {alphabet!r} is not supported; use ipa or x-arpabet")

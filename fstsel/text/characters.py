"""Folds the characters of a sentence to those that a grammar reads, remembering where each came from."""

import functools
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

_PLAIN = {
    **dict.fromkeys("‘’‚‛ʼ", "'"),
    **dict.fromkeys("“”„‟«»‹›", '"'),
    **dict.fromkeys("‐‑‒−–", "-"),
    **dict.fromkeys("—―", " -- "),
    "ß": "ss",
    "æ": "ae",
    "Æ": "Ae",
    "œ": "oe",
    "Œ": "Oe",
    "ø": "o",
    "Ø": "O",
    "ł": "l",
    "Ł": "L",
}


@dataclass(frozen=True)
class Folded:
    text: str
    origins: Sequence[int]  # for each character, its place in the source
    unspeakable: str


@functools.lru_cache(maxsize=4096)
def _fold(character: str) -> str | None:
    """Printable ASCII for a character, or None if there is none."""
    if character.isspace():
        return " "
    if character in _PLAIN:
        return _PLAIN[character]
    if unicodedata.category(character) in ("Cc", "Cf", "Mn"):
        return ""
    bare = "".join(part for part in unicodedata.normalize("NFKD", character) if not unicodedata.combining(part))
    return bare if bare.isascii() else None


def fold(source: str) -> Folded:
    if source.isascii() and source.isprintable() and "  " not in source:
        return Folded(source, range(len(source)), "")
    text: list[str] = []
    origins, unspeakable = [], []
    for place, character in enumerate(source):
        folded = _fold(character)
        if folded is None:
            unspeakable.append(character)
        for part in " " if folded is None else folded:
            if part != " " or text[-1:] != [" "]:
                text.append(part)
                origins.append(place)
    return Folded("".join(text), origins, "".join(dict.fromkeys(unspeakable)))

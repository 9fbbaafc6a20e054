"""Finds where a user's rules match in a sentence: from token boundary to token boundary, leftmost and longest."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pywrapfst

from fstsel.fst.packing import NO_EPSILONS, Fst, Machine, arc_table, pack
from fstsel.fst.paths import all_paths

# What word processors put in for what was typed. Rules and text are both evened, so either spelling matches.
TYPOGRAPHY = {**dict.fromkeys("‘’ʼ", "'"), **dict.fromkeys("“”", '"'), **dict.fromkeys("‐‑‒–−", "-")}

# Accents, and the vowel signs of Hebrew, Arabic and the scripts of India, which \w leaves out.
_MARKS = r"\u0300-\u036f\u05b0-\u05bd\u064b-\u065f\u0900-\u0963\u0971-\u0df3"
_LETTERS = rf"(?:[^\W_\u2e80-\u9fff]|[{_MARKS}])+"  # ideographs stand without spaces, so each is a token
# A rule must not take the 5 of $5.50, 8:05 or 555-0105, nor a part of an address or of "don't".
_TOKEN = re.compile(
    rf"\w+://[^ ]*[\w/]|(?:[$£€¥](?=\d))?{_LETTERS}"
    rf"(?:(?:[.@_]|'(?![sS]\b)|(?<=\d)[-,:/](?=\d)){_LETTERS})*(?:(?<=\d)%)?|[^ ]"
)
# A finder's strings begin and end with this label, which a sentence has at its token boundaries.
EDGE = 256
_FIRST_PLACE = 2  # label 0 is epsilon, and 1 stands beside each byte
_BROKEN_COMPOUND = re.compile(r"(?<=[^\W\d_][-‐])[ \t]*[\r\n]\s*(?=\w)")


@dataclass(frozen=True)
class PlainText:
    text: str
    origins: Sequence[int]


def plain_typography(source: str) -> PlainText:
    """The text with plain quotes and dashes, composed accents, single spaces, and no invisible characters.

    A compound that a line's end broke at its hyphen is whole again.
    """
    if source.isascii() and source.isprintable() and "  " not in source:
        return PlainText(source, range(len(source) + 1))
    text: list[str] = []
    origins = []
    skipped = {place for gap in _BROKEN_COMPOUND.finditer(source) for place in range(*gap.span())}
    for place, character in enumerate(source):
        if place in skipped:
            continue
        character = " " if character.isspace() else TYPOGRAPHY.get(character, character)
        if (
            text
            and unicodedata.combining(character)
            and len(whole := unicodedata.normalize("NFC", text[-1] + character)) == 1
        ):
            text[-1] = whole
        elif unicodedata.category(character) not in ("Cc", "Cf", "Cs") and (character != " " or text[-1:] != [" "]):
            text.append(character)
            origins.append(place)
    return PlainText("".join(text), [*origins, len(source)])


def _spans_machine(text: str) -> Fst:
    """Maps a start and an end, as places plus _FIRST_PLACE, to the bytes between them with EDGE on both sides."""
    starts, ends = np.array([token.span() for token in _TOKEN.finditer(text)], int).reshape(-1, 2).T
    data = np.frombuffer(text.encode(), np.uint8)
    # State 0 starts, state i + 1 stands before byte i, and the last state ends.
    states = 1 + np.append(np.flatnonzero(data & 0xC0 != 0x80), len(data))
    along = np.arange(1, len(data) + 1)
    sources = np.concatenate((np.zeros_like(starts), along, states[ends]))
    arcs = arc_table(
        np.concatenate((starts + _FIRST_PLACE, np.ones_like(along), ends + _FIRST_PLACE)),
        np.concatenate((np.full_like(starts, EDGE), data, np.full_like(ends, EDGE))),
        0,
        np.concatenate((states[starts], along + 1, np.full_like(ends, len(data) + 2))),
    )
    finals = np.full(len(data) + 3, np.inf, np.float32)
    finals[-1] = 0
    order = sources.argsort(kind="stable")
    return pack(Machine(sources[order], arcs[order], finals), NO_EPSILONS)


def spans(text: str, finder: Fst) -> list[tuple[int, int]]:
    """Every span that the finder accepts, leftmost first and longest first among those."""
    matches = pywrapfst.compose(_spans_machine(text), finder)
    if not matches.num_states():
        return []
    found = {tuple((path.arcs["input"][[0, -1]] - _FIRST_PLACE).tolist()) for path in all_paths(matches)}
    return sorted(found, key=lambda span: (span[0], -span[1]))

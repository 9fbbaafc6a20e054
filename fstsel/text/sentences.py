"""Splits text into sentences."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

_POSSIBLE_END = re.compile(r"""(?P<stop>[.?!…]+)["'”’)\]]*\s+(?=(?P<next>\S))|\n\s*\n""")
_LAST_WORD = re.compile(r"[\w.]*$")


@dataclass(frozen=True, slots=True)
class Sentence:
    text: str
    start: int


def split_sentences(text: str, abbreviations: frozenset[str]) -> Iterator[Sentence]:
    """`abbreviations` are those whose full stop does not end a sentence."""
    start = 0
    for end in _POSSIBLE_END.finditer(text):
        if end["stop"] == "." and "\n" not in end[0]:
            word = _LAST_WORD.findall(text[max(0, end.start() - 20) : end.start()])[0]
            is_initial = word[-2:].lstrip(".").isupper() and len(word[-2:].lstrip(".")) == 1
            if end["next"].islower() or is_initial or word in abbreviations:
                continue
        yield Sentence(text[start : end.end()], start)
        start = end.end()
    if start < len(text):
        yield Sentence(text[start:], start)

"""Reads Praat's TextGrid. Its long and short forms are the same values, with and without comments between them."""

import bisect
import re
from collections.abc import Iterator
from dataclasses import replace

from fstsel.building.corpus import Unusable
from fstsel.building.labels.segments import NOISES, SILENCES, Segment

# A string, a number that stands free, or something to pass over: a comment or an index.
_VALUE = re.compile(r'"((?:[^"]|"")*)"|(?<![^\s=])([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)(?!\S)|!.*|\[[^]\n]*\]')
_PHONE_TIER = re.compile(r"(.*?)[\W_]*(?:phon(?:e|eme|etic)?s?|segments?|(?<![\w-])mau)", re.IGNORECASE)
_WORD_TIER = re.compile(r"(.*?)[\W_]*(?:words?|ort(?:-mau)?)", re.IGNORECASE)

Tier = tuple[str, list[Segment]]


def _values(text: str) -> Iterator[str]:
    for value in _VALUE.finditer(text):
        if value.lastindex:
            yield value[value.lastindex].replace('""', '"')


def _interval_tiers(text: str) -> list[Tier]:
    values, tiers = _values(text), []

    def take(count: int) -> list[str]:
        return [next(values) for _ in range(count)]

    try:
        for _ in range(int(take(5)[-1])):
            kind, name, _start, _end, size = take(5)
            rows = [take(3 if kind == "IntervalTier" else 2) for _ in range(int(size))]
            if kind == "IntervalTier":
                tiers.append((name.strip(), [Segment(mark.strip(), float(a), float(b)) for a, b, mark in rows]))
    except (StopIteration, ValueError):
        raise Unusable("its TextGrid is cut short or damaged") from None
    return tiers


def _spoken(intervals: list[Segment]) -> list[Segment]:
    return [interval for interval in intervals if interval.name.lower() not in SILENCES]


def _by_speaker(tiers: list[Tier], pattern: re.Pattern[str]) -> list[Tier]:
    return [(match[1], intervals) for name, intervals in tiers if (match := pattern.fullmatch(name))]


def _with_words(phones: list[Segment], words: list[Segment]) -> list[Segment]:
    """A phone belongs to the last word that starts before its middle."""
    starts, marked, current = [word.start for word in words], [], -1
    for phone in phones:
        place = bisect.bisect(starts, (phone.start + phone.end) / 2) - 1
        if place != current and phone.name.lower() not in SILENCES:
            spelling = words[place].name
            phone, current = replace(phone, word="" if spelling.lower() in NOISES else spelling), place
        marked.append(phone)
    return marked


def read_textgrid(text: str) -> list[Segment]:
    tiers = [tier for tier in _interval_tiers(text) if _spoken(tier[1])]
    words = dict(_by_speaker(tiers, _WORD_TIER))
    phones = _by_speaker(tiers, _PHONE_TIER)
    if not phones and len(tiers) == 1 and not words:
        phones = tiers
    if not phones:
        raise Unusable("its TextGrid has no tier named phones with anything in it")
    if len({speaker for speaker, _ in phones}) > 1:
        raise Unusable(f"its TextGrid has several speakers: {', '.join(speaker for speaker, _ in phones)}")
    speaker, intervals = phones[0]
    return _with_words(intervals, _spoken(words.get(speaker, [])))

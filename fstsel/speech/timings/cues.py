"""Divides sentences into subtitles that are easy to read."""

import itertools
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from fstsel.speech.timings.timeline import Span, Timeline, on_one_line

# The usual limits of broadcast subtitles, which have at most two lines.
LINE_CHARACTERS, SHORTEST_SECONDS, LONGEST_SECONDS = 42, 1.0, 7.0
LONGEST_SILENCE_SECONDS = 1.0  # a cue does not stay up through more
# A cue costs 1 and the square of how full it is, which favours few and even ones. Ending one costs this much more:
_AT_PUNCTUATION, _AT_PAUSE, _BEFORE_SHORT_WORD, _AT_SPACE, _AFTER_SHORT_WORD, _INSIDE_WORD = 0, 0.3, 0.6, 0.9, 1.1, 10
_SHORT_WORD_CHARACTERS = 3
_CLOSING_PUNCTUATION = re.compile(r"[,;:.?!…—–)，、；：]|--")
_PUNCTUATION_CHARACTERS = 12  # how much more uneven two lines may be, to part at punctuation


@dataclass(frozen=True, slots=True)
class Cue:
    start_time: float
    end_time: float
    pieces: Sequence[tuple[float, str]]  # the text of each span, and when it begins

    @property
    def text(self) -> str:
        return "".join(text for _, text in self.pieces)


def _shown(span: Span) -> str:
    return on_one_line(span.before + span.text + span.after).lstrip()


def _fits(text: str) -> bool:
    return len(text) - text.rfind(" ", 0, LINE_CHARACTERS + 1) - 1 <= LINE_CHARACTERS


def _cost_of_ending(span: Span, following: Span) -> float:
    if not span.after[-1:].isspace() and span.after.isascii():
        return _INSIDE_WORD
    if _CLOSING_PUNCTUATION.search(span.after):
        return _AT_PUNCTUATION
    if following.start_time > span.end_time:
        return _AT_PAUSE
    # In many languages, a short word is an article or preposition that belongs with the next.
    if len(span.text) <= _SHORT_WORD_CHARACTERS:
        return _AFTER_SHORT_WORD
    return _BEFORE_SHORT_WORD if len(following.text) <= _SHORT_WORD_CHARACTERS else _AT_SPACE


def _divided(spans: Sequence[Span]) -> list[Sequence[Span]]:
    """The cheapest division of a sentence. A span is never divided, however long."""
    texts = [_shown(span) for span in spans]
    endings = [*itertools.starmap(_cost_of_ending, itertools.pairwise(spans)), 0.0]
    best = [(0.0, 0)] + [(math.inf, 0)] * len(spans)  # the cost up to each place, and where its last cue begins
    for first in range(len(spans)):
        for last in range(first, len(spans)):
            text = "".join(texts[first : last + 1]).rstrip()
            if last > first and (
                not _fits(text)
                or spans[last].end_time - spans[first].start_time > LONGEST_SECONDS
                or spans[last].start_time - spans[last - 1].end_time > LONGEST_SILENCE_SECONDS
            ):
                break
            cost = best[first][0] + 1 + (len(text) / (2 * LINE_CHARACTERS)) ** 2 + endings[last]
            best[last + 1] = min(best[last + 1], (cost, first))
    parts, end = [], len(spans)
    while end:
        parts.append(spans[best[end][1] : end])
        end = best[end][1]
    return parts[::-1]


def _wrapped(text: str) -> str:
    """With line breaks in place of some of its spaces."""
    spaces = [place for place, character in enumerate(text) if character == " "]
    if len(text) <= LINE_CHARACTERS or not spaces:
        return text

    def fault(place: int) -> tuple[int, int]:
        upper, lower = place, len(text) - place - 1
        is_punctuated = bool(_CLOSING_PUNCTUATION.match(text, place - 1))
        return max(upper, lower, LINE_CHARACTERS), abs(upper - lower) - _PUNCTUATION_CHARACTERS * is_punctuated

    place = min(spaces, key=fault)
    return f"{_wrapped(text[:place])}\n{_wrapped(text[place + 1 :])}"


def _cue(spans: Sequence[Span], latest: float) -> Cue:
    texts = [_shown(span) for span in spans]
    whole, edges = _wrapped("".join(texts).rstrip()), itertools.pairwise([0, *itertools.accumulate(map(len, texts))])
    pieces = [(span.start_time, whole[first:end]) for span, (first, end) in zip(spans, edges, strict=True)]
    start = spans[0].start_time
    return Cue(start, max(spans[-1].end_time, min(start + SHORTEST_SECONDS, latest)), pieces)


def cues(timeline: Timeline) -> Iterator[Cue]:
    parts = (part for sentence in timeline.sentences() for part in _divided(sentence))
    part = next(parts, None)
    while part:
        following = next(parts, None)
        yield _cue(part, following[0].start_time if following else timeline.end_time)
        part = following

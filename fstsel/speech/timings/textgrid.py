"""Timings as a Praat TextGrid, in the long text format."""

import itertools
from collections.abc import Callable, Iterable, Iterator

from fstsel.speech.timings.timeline import DECIMALS, Timeline, on_one_line

Interval = tuple[float, float, str]


def _spans(timeline: Timeline) -> Iterator[Interval]:
    return ((span.start_time, span.end_time, span.text) for span in timeline.spans())


def _words(timeline: Timeline) -> Iterator[Interval]:
    return ((word.phone_times[0][0], word.phone_times[-1][1], word.text) for word in timeline.words)


def _phones(timeline: Timeline) -> Iterator[Interval]:
    return (
        (*times, phone) for word in timeline.words for phone, times in zip(word.phones, word.phone_times, strict=True)
    )


_TIERS: dict[str, Callable[[Timeline], Iterator[Interval]]] = {"source": _spans, "words": _words, "phones": _phones}


def _filled(intervals: Iterable[Interval], timeline: Timeline) -> Iterator[Interval]:
    """Praat wants a tier to cover all the time, with no interval of no length."""
    reached = round(timeline.start_time, DECIMALS)
    for start, end, text in itertools.chain(intervals, [(timeline.end_time, timeline.end_time, "")]):
        for time, label in ((round(start, DECIMALS), ""), (round(end, DECIMALS), text)):
            if time > reached:
                yield reached, time, label
                reached = time


def _quoted(text: str) -> str:
    return '"' + on_one_line(text).replace('"', '""') + '"'


def _extent(start: float, end: float, indent: int) -> str:
    return f"{'':{indent}}xmin = {start:.{DECIMALS}f}\n{'':{indent}}xmax = {end:.{DECIMALS}f}\n"


def _tier_head(number: int, kind: str, name: str, timeline: Timeline) -> str:
    extent = _extent(timeline.start_time, timeline.end_time, 8)
    return f'    item [{number}]:\n        class = "{kind}"\n        name = "{name}"\n{extent}'


def textgrid_text(timeline: Timeline) -> Iterator[str]:
    yield f'File type = "ooTextFile"\nObject class = "TextGrid"\n\n{_extent(timeline.start_time, timeline.end_time, 0)}'
    yield f"tiers? <exists>\nsize = {len(_TIERS) + 1}\nitem []:\n"
    for tier, (name, intervals) in enumerate(_TIERS.items(), 1):
        yield _tier_head(tier, "IntervalTier", name, timeline)
        yield f"        intervals: size = {sum(1 for _ in _filled(intervals(timeline), timeline))}\n"
        for number, (start, end, text) in enumerate(_filled(intervals(timeline), timeline), 1):
            yield f"        intervals [{number}]:\n{_extent(start, end, 12)}            text = {_quoted(text)}\n"

    points: dict[float, list[str]] = {}  # Praat keeps only one point at a time
    for mark in timeline.marks:
        points.setdefault(round(mark.time, DECIMALS), []).append(mark.name)
    yield _tier_head(len(_TIERS) + 1, "TextTier", "marks", timeline) + f"        points: size = {len(points)}\n"
    for number, (time, names) in enumerate(sorted(points.items()), 1):
        yield f"        points [{number}]:\n            number = {time:.{DECIMALS}f}\n"
        yield f"            mark = {_quoted(', '.join(names))}\n"

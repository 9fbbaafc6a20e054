"""Timings as JSON."""

import json
from collections.abc import Iterator
from typing import Any

from fstsel.speech.timings.timeline import DECIMALS, Span, Timeline
from fstsel.speech.words import Word

FORMAT, FORMAT_VERSION = "fstsel timings", 1


def _times(start: float, end: float) -> dict[str, float]:
    return {"start_time": round(start, DECIMALS), "end_time": round(end, DECIMALS)}


def _word(word: Word) -> dict[str, Any]:
    phones = [{"text": phone, **_times(*times)} for phone, times in zip(word.phones, word.phone_times, strict=True)]
    return {"text": word.text, **_times(word.phone_times[0][0], word.phone_times[-1][1]), "phones": phones}


def _span(span: Span) -> dict[str, Any]:
    source = {"text": span.text, "start": span.start, "end": span.end}
    return {**source, **_times(span.start_time, span.end_time), "words": [_word(word) for word in span.words]}


def _head(timeline: Timeline) -> dict[str, Any]:
    marks = [{"name": mark.name, "time": round(mark.time, DECIMALS)} for mark in timeline.marks]
    times = _times(timeline.start_time, timeline.end_time)
    return {"format": FORMAT, "version": FORMAT_VERSION, **times, "marks": marks}


def structure(timeline: Timeline) -> dict[str, Any]:
    return {**_head(timeline), "spans": [_span(span) for span in timeline.spans()]}


def json_text(timeline: Timeline) -> Iterator[str]:
    """The `structure`, a span a line."""
    yield json.dumps(_head(timeline), ensure_ascii=False).removesuffix("}") + ', "spans": ['
    for number, span in enumerate(timeline.spans()):
        yield (",\n" if number else "\n") + json.dumps(_span(span), ensure_ascii=False)
    yield "\n]}\n"

"""Timings as SRT and WebVTT."""

import html
import re
from collections.abc import Iterator

from fstsel.speech.timings.cues import cues
from fstsel.speech.timings.timeline import Timeline

# SRT has no escapes. An invisible word joiner keeps players from seeing a tag, an override or a line of times.
_WORD_JOINER = "\u2060"
_SRT_SYNTAX = re.compile(r"<(?=[^>]*>)|\{(?=\\|\w:)|\\(?=[Nnh])|--(?=>)")


def _clock(seconds: float, point: str) -> str:
    whole, milliseconds = divmod(round(seconds * 1000), 1000)
    return f"{whole // 3600:02}:{whole // 60 % 60:02}:{whole % 60:02}{point}{milliseconds:03}"


def srt_text(timeline: Timeline) -> Iterator[str]:
    for number, cue in enumerate(cues(timeline), 1):
        text = _SRT_SYNTAX.sub(rf"\g<0>{_WORD_JOINER}", cue.text)
        yield f"{number}\n{_clock(cue.start_time, ',')} --> {_clock(cue.end_time, ',')}\n{text}\n\n"


def webvtt_text(timeline: Timeline) -> Iterator[str]:
    yield "WEBVTT\n"
    for cue in cues(timeline):
        yield f"\n{_clock(cue.start_time, '.')} --> {_clock(cue.end_time, '.')}\n"
        for number, (time, text) in enumerate(cue.pieces):
            # A timestamp must be later than its cue's start, so the first span has none.
            yield (f"<{_clock(time, '.')}>" if number else "") + html.escape(text, quote=False)
        yield "\n"

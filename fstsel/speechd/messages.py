"""Turns a message into pieces of SSML: whatever its markup, and so that its first words come early."""

import bisect
import html
import re
from collections.abc import Iterator
from dataclasses import dataclass

from fstsel.text.sentences import LONGEST_TOKEN

# Characters. The time to a piece's first sound grows with its first sentence.
LONGEST_OPENING = 50
LONGEST_PIECE = LONGEST_TOKEN  # so that no run without spaces is refused

_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_MARK = r"""<mark\s+name\s*=\s*(?:"([^"<]*)"|'([^'<]*)')\s*/>"""
_ELEMENTS = "audio|break|emphasis|lang|mark|p|phoneme|prosody|s|say-as|sub|token|voice|w"
_TAG = re.compile(rf"{_MARK}|(</?speak\b[^<>]*>|<\?xml[^<>]*>)|</?(?:{_ELEMENTS})(?:\s[^<>]*)?/?>")
_OTHER_TAG = re.compile(r"<(?!/?speak\b|mark\b)")
_REFERENCE = re.compile(r"&(?:\w{2,8}|#\d{1,7}|#x[0-9a-fA-F]{1,6});")
_SENTENCE_END = re.compile(r"[a-z]{4}[.!?]\s")
# Both kinds of cut lie between plain words, so never within a date or an amount.
_CLAUSE_END = re.compile(r"(?<=[a-z]{2}[,;:])\s+(?=[a-z]{2})")
_PHRASE_START = re.compile(
    r"(?<=[a-z]{2})\s+(?=(?:and|but|or|that|which|who|when|where|while|because|if|with|from|for|into|in|on|at|to|by)"
    r"\s+[A-Za-z])"
)
_SHORTEST_OPENING = 12
_KEYS = {"kp": "keypad", "prior": "page up", "next": "page down"}


@dataclass(frozen=True)
class MarkedText:
    text: str
    marks: list[tuple[int, str]]  # each one's place in the text, and its name

    def ssml(self, start: int, end: int, ending: str = "") -> str:
        """A span, with the marks before its characters. The last span has the marks at the end too."""
        first, last = (bisect.bisect_left(self.marks, (place, "")) for place in (start, end + (end == len(self.text))))
        parts = []
        for place, name in self.marks[first:last]:
            parts += [html.escape(self.text[start:place]), f'<mark name="{html.escape(name)}"/>']
            start = place
        return f"<speak>{''.join(parts)}{html.escape(self.text[start:end].rstrip())}{ending}</speak>"


def _unescaped(text: str) -> str:
    return _NOT_IN_XML.sub(" ", _REFERENCE.sub(lambda reference: html.unescape(reference[0]), text))


def has_markup(message: str) -> bool:
    """Whether it has more than the <speak> and the marks that the server and screen readers put in all messages."""
    return bool(_OTHER_TAG.search(message))


def marked_text(message: str) -> MarkedText:
    """The message without SSML's tags. It need not be well formed: all else is text."""
    parts, marks, length, start = [], [], 0, 0
    for tag in _TAG.finditer(message):
        name = tag[2] if tag[1] is None else tag[1]
        parts.append(_unescaped(message[start : tag.start()]) + " " * (name is None and tag[3] is None))
        length, start = length + len(parts[-1]), tag.end()
        if name is not None:
            marks.append((length, _unescaped(name)))
    return MarkedText("".join(parts) + _unescaped(message[start:]), marks)


def _opening_end(text: str) -> int | None:
    """Where a long first sentence can be cut: at an early comma, or else before a conjunction or preposition."""
    if len(text) <= LONGEST_OPENING + _SHORTEST_OPENING or _SENTENCE_END.search(text, 0, LONGEST_OPENING):
        return None
    if clause := _CLAUSE_END.search(text, 0, LONGEST_OPENING):
        return clause.end()
    head = text[: min(3 * LONGEST_OPENING, len(text) - _SHORTEST_OPENING)]
    cuts = [cut.end() for kind in (_CLAUSE_END, _PHRASE_START) for cut in kind.finditer(head, _SHORTEST_OPENING)]
    return min(cuts, default=None)


def _piece_end(text: str, start: int) -> int:
    limit = start + LONGEST_PIECE
    if limit >= len(text):
        return len(text)
    ends = [end.end() for end in _SENTENCE_END.finditer(text, start, limit)]
    return ends[-1] if ends else text.rfind(" ", start, limit) + 1 or limit


def pieces(marked: MarkedText, may_add_comma: bool) -> Iterator[str]:
    """A comma keeps the voice from falling at the end of an opening, but must not be added where it would be named."""
    start = _opening_end(marked.text) or 0
    if start:
        yield marked.ssml(0, start, "," * (may_add_comma and marked.text[:start].rstrip()[-1].isalpha()))
    while start < len(marked.text):
        end = _piece_end(marked.text, start)
        yield marked.ssml(start, end)
        start = end


def key_parts(name: str) -> list[str]:
    """The words and characters of a key's name, such as "control_alt_delete", "kp-+" or "shift__"."""
    parts = re.findall(r"[^\W_]+|(?:^|(?<=[-_]))[-_]$|[^-_]", name)
    return [_KEYS.get(part, part.upper() if re.fullmatch(r"f\d+", part) else part) for part in parts]

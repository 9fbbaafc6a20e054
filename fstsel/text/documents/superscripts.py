"""Tells an exponent from the other things that are raised: endings, abbreviations and footnote marks."""

import re

LONGEST_EXPONENT = 40

_BASE = re.compile(r"(?:[0-9][0-9.,]*|(?<![^\W\d])[^\W\d]{1,2}|[)\]])$")
_EXPRESSION = re.compile(r"(?=.*\w)[\w\s.+\-−–*/×·()^{}]+")
_OPERATION = re.compile(r"[-−–+*/×·^]\s*[\w({]|[0-9][^\W\d]|[0-9]\.[0-9]|[α-ω]")
_WORD = re.compile(r"[A-Za-z]{4}|(?<![A-Za-z])(?:st|nd|rd|th)$")
_CITATIONS = re.compile(r"[0-9]+(?:[-–,] ?[0-9]+)+")
# No, 2e, Mr, St and Mc.
_ABBREVIATION = re.compile(r".*[eo]|[MDSJ]r|St|Mc|Wm")


def is_exponent(before: str, raised: str) -> bool:
    """Whether the raised text is a power of what ends `before`, as in 2<sup>n</sup> but not 1<sup>st</sup>."""
    if not (found := _BASE.search(before)) or not _EXPRESSION.fullmatch(raised) or _WORD.search(raised):
        return False
    base = found[0]
    if base == "e" or _OPERATION.search(raised) or (base == "x" and raised.isalpha()):
        return not _CITATIONS.fullmatch(raised)
    if len(raised) > 1 or not raised.isalpha() or _ABBREVIATION.fullmatch(base + raised):
        return False
    # The alphabet's first letters mark a table's notes.
    return raised not in "abcd" or base in ("2", "10") or (len(base) == 1 and base.isalpha())

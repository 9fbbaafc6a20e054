"""Punctuation, which is heard as breaks, and symbols, which are said."""

from fstsel.text.normalization.marks import Mark
from fstsel.text.normalization.rules import Rule, at, delete, mapping, one_of, rewrite, table

from .alphabet import WORDS


def punctuation() -> Rule:
    minor = rewrite(one_of(",", "(", ")", " - ", " | ", "--", "..", "..."), ",")
    major = rewrite(one_of(";", ":", ".", "?", "!"), ";")
    return minor | major | delete(one_of(*"\"'`-[]{}"))


def hyphen() -> Rule:
    """That of "under-18" is no minus sign."""
    return at(Mark.AFTER_LETTER) + delete("-")


def slash() -> Rule:
    """One that stands between words is not said: writer/producer."""
    return at(Mark.AFTER_LETTER) + delete("/") + at(Mark.BEFORE_LETTER) | rewrite(" / ", ",")


def symbol() -> Rule:
    """The reading of last resort: & → and."""
    return table(WORDS / "symbols.tsv")


def symbol_in_context() -> Rule:
    """#1 → number one; ~5 → about five; Acme® → acme; C# → c sharp; :) → smiley."""
    return one_of(
        rewrite("#", "number") + at(Mark.BEFORE_NUMBER),
        rewrite("~", "about") + at(Mark.BEFORE_NUMBER),
        at(Mark.AFTER_LETTER) + delete("®"),
        mapping({" :)": "smiley", " ;)": "wink", " :(": "sad face"}) + at(Mark.WORD_EDGE),
        at(Mark.WORD_EDGE) + table(WORDS / "symbol_phrases.tsv") + at(Mark.WORD_EDGE),
    )

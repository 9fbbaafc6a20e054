"""Punctuation, which is heard as breaks, and symbols, which are said."""

from fstsel.text.normalization.marks import Mark
from fstsel.text.normalization.rules import Rule, at, delete, mapping, one_of, rewrite, table, weighted

from .alphabet import WORDS
from .context import ASSIGNMENTS


def punctuation() -> Rule:
    minor = rewrite(one_of(",", "(", ")", " - ", " | ", "--", "..", "..."), ",")
    major = rewrite(one_of(";", ":", "?", "!"), ";") | at(Mark.LOOSE) + rewrite(".", ";")
    minor |= at(Mark.MENU) + rewrite(" > ", ",")
    return minor | major | delete(one_of(*"\"'`-[]{}"))


def hyphen() -> Rule:
    """That of "under-18" is no minus sign."""
    return at(Mark.AFTER_LETTER) + delete("-")


def inner_sign() -> Rule:
    """A stop between two letters or digits is said: node.js; 4.x."""
    return (
        at(Mark.DOT_NAME) + rewrite(".", "dot")
        | rewrite(".", "point") + at(Mark.BEFORE_NUMBER)
        | weighted(rewrite(".", "dot"), 0.01)
    )


def option() -> Rule:
    """-v → dash v; --help → dash dash help; a grade of B-."""
    dashes = (at(Mark.START) | delete(one_of(" ", "[", " `", ' "'))) + mapping({"-": "dash", "--": "dash dash"})
    grade = at(Mark.WORD_EDGE) + mapping({"A": "a.", "B": "b", "C": "c", "D": "d", "O": "o", "AB": "a. b"})
    return dashes + at(Mark.OPTION) | grade + rewrite("-", " minus") + (
        at(Mark.END) | rewrite(",", " ,") | " " + one_of("on", "in", "for", "blood", "average") + at(Mark.WORD_EDGE)
    )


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
        rewrite("~", "about") + at(Mark.BEFORE_AMOUNT),
        at(Mark.AFTER_LETTER) + delete("®"),
        at(Mark.WORD_EDGE) + rewrite(one_of("Sh!", "sh!"), "shh ;"),
        rewrite(one_of("Copyright (c)", "Copyright (C)", "copyright (c)", "Copyright ©", "copyright ©"), "copyright"),
        at(Mark.START) + rewrite(one_of("(c)", "(C)"), "copyright") + at(Mark.BEFORE_YEAR),
        mapping({" :)": "smiley", " ;)": "wink", " :(": "sad face", " :/": "unsure face"}) + at(Mark.WORD_EDGE),
        mapping(ASSIGNMENTS),
        at(Mark.WORD_EDGE) + table(WORDS / "symbol_phrases.tsv") + at(Mark.WORD_EDGE),
    )

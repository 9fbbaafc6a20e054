"""Punctuation, which is heard as breaks, and symbols, which are said."""

from fstsel.text.normalization.marks import Mark
from fstsel.text.normalization.rules import Rule, at, delete, mapping, one_of, rewrite, table, weighted

from .alphabet import WORDS
from .context import ASSIGNMENTS

# Punctuation that stands alone in quotes is being talked about.
NAMED_SIGNS = {"-": "dash", ".": "dot", ":": "colon", ";": "semicolon", "?": "question mark", "!": "exclamation mark"}
NAMED_SIGNS |= {"{": "left brace", "}": "right brace", "[": "left bracket", "]": "right bracket"}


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
    opening = at(Mark.START) | delete(one_of(" ", "[", "`", "'", '"', " `", " ``", " '", ' "')) | rewrite("(", ", ")
    dashes = opening + mapping({"-": "dash", "--": "dash dash"})
    grade = at(Mark.WORD_EDGE) + mapping({"A": "a.", "B": "b", "C": "c", "D": "d", "O": "o", "AB": "a. b"})
    return dashes + at(Mark.OPTION) | grade + rewrite("-", " minus") + (
        at(Mark.END)
        | rewrite(",", " ,")
        | " " + one_of("on", "in", "for", "blood", "average", "grade", "rating") + at(Mark.WORD_EDGE)
    )


def slash() -> Rule:
    """One between words is not said: writer/producer. One between amounts is a break, or "per": 55g/2oz; 5mg/2mL."""
    return one_of(
        at(Mark.AFTER_LETTER) + delete("/") + at(Mark.BEFORE_LETTER),
        rewrite(" / ", ",") | at(Mark.EQUIVALENT) + rewrite("/", ","),
        rewrite(")/", ",") + at(Mark.BEFORE_LETTER),
        at(Mark.PER) + rewrite("/", "per"),
    )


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
        at(Mark.BEFORE_ASIDE)
        + one_of("is", "are")
        + rewrite(one_of(" (c)", " (C)"), " copyright")
        + at(Mark.BEFORE_YEAR),
        rewrite(one_of("Copyright: (c)", "Copyright: (C)", "Copyright: ©"), "copyright"),
        mapping({" :)": "smiley", " ;)": "wink", " :(": "sad face", " :/": "unsure face"}) + at(Mark.WORD_EDGE),
        mapping(ASSIGNMENTS),
        rewrite(" µ", "mu") + one_of(delete(" "), rewrite(",", " ,"), at(Mark.END)),
        delete(" ") + rewrite("# ", "number ") + one_of("is", "of") + at(Mark.WORD_EDGE),
        *(delete(" " + quote) + mapping(NAMED_SIGNS) + delete(quote) for quote in (*"\"'`", "``")),
        at(Mark.BEFORE_ASIDE) + one_of("with", "under", "the", "a", "of", "to") + rewrite(" / ", " slash"),
        at(Mark.WORD_EDGE) + table(WORDS / "symbol_phrases.tsv") + at(Mark.WORD_EDGE),
    )

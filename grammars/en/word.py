"""Plain words, letters, punctuation, and the reading of last resort."""

from fstsel.text.marks import Mark
from fstsel.text.rules import Rule, at, delete, one_of, rewrite, spaced, table, weighted

from .alphabet import LETTER, TO_LOWER, UPPER, WORDS


def word() -> Rule:
    return TO_LOWER.plus + ("'" + TO_LOWER.plus).star


def letter() -> Rule:
    """A letter's name. That of A is "a.", to tell it from the article."""
    return LETTER @ TO_LOWER @ one_of(rewrite("a", "a."), *"bcdefghijklmnopqrstuvwxyz")


def letters() -> Rule:
    """U.S. → u s; gate A → gate a."""
    article = weighted(at(Mark.START) + rewrite("A", "a") + at(Mark.WORD_EDGE), -0.05)
    return spaced((UPPER @ letter()) + delete(".")) | rewrite("A", "a.") | article


def punctuation() -> Rule:
    minor = rewrite(one_of(",", "(", ")", " - ", "--"), ",")
    major = rewrite(one_of(";", ":", ".", "?", "!"), ";")
    return minor | major | delete(one_of(*"\"'`-[]{}"))


def space() -> Rule:
    return delete(" ")


def symbol() -> Rule:
    return table(WORDS / "symbols.tsv")

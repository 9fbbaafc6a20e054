"""Ordinal numbers."""

from functools import cache

from fstsel.text.normalization.rules import Rule, delete, insert, one_of, optional, rewrite, table

from .alphabet import ANYTHING, DIGIT, WORDS
from .cardinal import common_cardinal
from .context import SIGN, TO, WORD_END

SUFFIX = delete(one_of("st", "nd", "rd", "th", "ST", "ND", "RD", "TH"))


@cache
def as_ordinal() -> Rule:
    """23 → twenty third."""
    return (common_cardinal() @ (optional(ANYTHING + " ") + table(WORDS / "ordinals.tsv"))).optimize()


def ordinal() -> Rule:
    """23rd → twenty third, whichever suffix is written."""
    return optional(SIGN) + as_ordinal() + SUFFIX


def ordinal_range() -> Rule:
    """5th-7th → fifth to seventh."""
    small = (DIGIT ** (1, 2) @ as_ordinal()).optimize()
    return small + optional(SUFFIX) + TO + small + SUFFIX


def nickname() -> Rule:
    """49ers → forty niners; 5ish → five ish."""
    small = (DIGIT ** (1, 2) @ common_cardinal()).optimize()
    suffixed = ANYTHING + one_of(rewrite("e", "er"), rewrite("y", "ier"), one_of(*"xrotn") + insert("er"))
    return one_of((small @ suffixed) + delete("er") + optional("s"), small + rewrite("ish", " ish")) + WORD_END

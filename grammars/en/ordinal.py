"""Ordinal numbers."""

from functools import cache

from fstsel.text.normalization.rules import Rule, delete, one_of, optional, table

from .alphabet import ANYTHING, DIGIT, WORDS
from .cardinal import common_cardinal
from .context import SIGN, TO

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

"""Ordinal numbers."""

from functools import cache

from fstsel.text.rules import Rule, delete, one_of, optional, table

from .alphabet import ANYTHING, WORDS
from .cardinal import cardinal


@cache
def as_ordinal() -> Rule:
    """23 → twenty third."""
    return (cardinal() @ (optional(ANYTHING + " ") + table(WORDS / "ordinals.tsv"))).optimize()


def ordinal() -> Rule:
    """23rd → twenty third, whichever suffix is written."""
    return as_ordinal() + delete(one_of("st", "nd", "rd", "th", "ST", "ND", "RD", "TH"))

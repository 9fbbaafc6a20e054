"""Years."""

from functools import cache

from fstsel.text.rules import Rule, insert, one_of, rewrite

from .alphabet import DIGIT, NONZERO
from .cardinal import cardinal, digit, two_digits


@cache
def digit_pair() -> Rule:
    """05 → oh five; 15 → fifteen."""
    return one_of(rewrite("0", "oh ") + (NONZERO @ digit()), two_digits())


@cache
def year() -> Rule:
    """1905 → nineteen oh five; 2007 → two thousand seven."""
    in_pairs = two_digits() + insert(" ") + (digit_pair() | rewrite("00", "hundred"))
    return one_of(("1" + NONZERO + DIGIT**2 | "20" + NONZERO + DIGIT) @ in_pairs, ("200" + DIGIT) @ cardinal())

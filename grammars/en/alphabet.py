"""The characters and word lists that the classes share."""

import string
from pathlib import Path

from fstsel.text.normalization.rules import Rule, mapping, one_of
from fstsel.text.word_lists import first_column

WORDS = Path(__file__).parent / "words"

DIGIT = one_of(*string.digits)
NONZERO = one_of(*"123456789")
LOWER = one_of(*string.ascii_lowercase)
UPPER = one_of(*string.ascii_uppercase)
LETTER = one_of(LOWER, UPPER)
TO_LOWER = one_of(LOWER, mapping(zip(string.ascii_uppercase, string.ascii_lowercase, strict=True)))
PRINTABLE = one_of(*map(chr, range(32, 127)))
ANYTHING = PRINTABLE.star.optimize()
NAME = (UPPER + LOWER.plus + (UPPER + LOWER.plus).ques + one_of("", "'s")).optimize()


def listed(name: str) -> Rule:
    """Accepts the first column of a word list."""
    return one_of(*sorted(first_column(WORDS / f"{name}.tsv")))


def in_any_case(words: Rule) -> Rule:
    """Accepts these words with capitals anywhere."""
    return ((TO_LOWER | (PRINTABLE - LETTER)).star @ words).project("input").optimize()


def unchanged(written: Rule) -> Rule:
    """Says the text as it is written, in lower case."""
    return (written @ (TO_LOWER | " " | "'").star).optimize()

"""The characters and word lists that the classes share."""

import string
from pathlib import Path

from fstsel.text.rules import mapping, one_of

WORDS = Path(__file__).parent / "words"

DIGIT = one_of(*string.digits)
NONZERO = one_of(*"123456789")
LOWER = one_of(*string.ascii_lowercase)
UPPER = one_of(*string.ascii_uppercase)
LETTER = one_of(LOWER, UPPER)
TO_LOWER = one_of(LOWER, mapping(zip(string.ascii_uppercase, string.ascii_lowercase, strict=True)))
PRINTABLE = one_of(*map(chr, range(32, 127)))
ANYTHING = PRINTABLE.star.optimize()

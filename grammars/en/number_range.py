"""Ranges, plain scores and ratios."""

from fstsel.text.normalization.rules import Rule, one_of, optional, rewrite, weighted

from .alphabet import ANYTHING, DIGIT
from .cardinal import between, short_cardinal
from .context import SIGN, TO
from .decimal import bare_point, decimal_places, number, scale_word, short_number
from .year import YEAR_DIGITS, digit_pair, year


def number_range() -> Rule:
    """12-15 → twelve to fifteen; 1914-18 → nineteen fourteen to eighteen; 3-0; 16:9; a record of 10-2-1."""
    end = one_of(year(), (ANYTHING - YEAR_DIGITS) @ number())
    small = between(0, 99) @ short_cardinal()
    return one_of(
        (optional(SIGN) + end | bare_point()) + TO + (end | decimal_places()) + optional(scale_word()),
        year() + TO + (("0" + DIGIT) @ digit_pair() | one_of("present", "date")),
        end + rewrite("..", " to ") + end,
        small + (rewrite("-", " ") + small) ** 2 + (rewrite("-", " ") + small).star,
        small + TO + small + rewrite("(", " , ") + small + rewrite(")", " ,"),  # a tie-break: 7-6(5)
        # A clock time is the better reading of 3:15.
        weighted(short_number() + rewrite(one_of(":", " : "), " to ") + short_number(), 0.1),
    )

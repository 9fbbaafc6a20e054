"""The sizes of things and of people."""

from fstsel.text.normalization.marks import Mark
from fstsel.text.normalization.rules import Rule, at, delete, mapping, one_of, optional, rewrite

from .alphabet import DIGIT
from .cardinal import between, short_cardinal
from .context import GAP, WORD_END
from .decimal import short_number

SIDES = {"W": "wide", "D": "deep", "H": "high", "L": "long"}


def by() -> Rule:
    """The x between two sizes with units: 10 ft x 12 ft → ten feet by twelve feet."""
    space = optional(delete(" "))
    return at(Mark.BY) + space + rewrite(one_of("x", "×"), "by") + space


def side() -> Rule:
    """12"W x 8"D → twelve inches wide by eight inches deep. Elsewhere, W and L are watts and liters."""
    figure = (DIGIT ** (1, 3) + optional("." + DIGIT ** (1, 2))) @ short_number()
    unit = GAP + mapping({'"': "inches", "in": "inches", "'": "feet", "ft": "feet", "cm": "centimeters"})
    feet = (between(2, 999) @ short_cardinal()) + rewrite("'", " feet")
    return at(Mark.SIZE) + (figure + optional(unit) + GAP + mapping(SIDES) + WORD_END | feet)


def body_size() -> Rule:
    """6ft2 → six foot two; 12 st 4 lb → twelve stone four pounds."""
    small = between(2, 13) @ short_cardinal()
    feet = (between(4, 7) @ short_cardinal()) + rewrite(one_of("ft", "'"), " foot ")
    height = feet + between(1, 11) @ short_cardinal()
    pounds = GAP + (small + GAP + rewrite(one_of("lb", "lbs"), "pounds") | rewrite(one_of("1lb", "1 lb"), "one pound"))
    return (height | (between(5, 40) @ short_cardinal()) + GAP + rewrite("st", "stone") + pounds) + WORD_END

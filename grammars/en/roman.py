"""Roman numerals, which only their context tells from letters and from the pronoun I."""

from functools import cache

from fstsel.text.normalization.marks import Mark
from fstsel.text.normalization.rules import Rule, at, delete, insert, mapping, one_of, optional, rewrite

from .alphabet import ANYTHING, LOWER, NAME, UPPER, in_any_case, listed, unchanged
from .cardinal import cardinal
from .ordinal import as_ordinal
from .year import year

UNITS = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")
TENS = ("", "X", "XX", "XXX", "XL", "L", "LX", "LXX", "LXXX", "XC")
# Numerals that are more often something else: a drip, a cricket team, a size, a placeholder.
AMBIGUOUS = one_of(UPPER, "IV", "VI", "XI", "XX", "XXX", "XL", "LI", "LV", "LX", "LIV", "XC")
# The pronoun I never stands before these.
AFTER_THE_FIRST = "of in on at to by from with reigned ruled died is has"


@cache
def value() -> Rule:
    """XIV → 14, up to 99."""
    return mapping((TENS[number // 10] + UNITS[number % 10], str(number)) for number in range(1, 100))


def _numeral(but: Rule, reading: Rule) -> Rule:
    return ((ANYTHING - but) @ value() @ reading).optimize()


def labelled() -> Rule:
    """Chapter VII → chapter seven; World War I → world war one; but "the part I like"."""
    label = in_any_case(listed("numeral_labels"))
    capitalized = unchanged((UPPER + ANYTHING) @ label)
    small = mapping((numeral.lower(), numeral) for numeral in UNITS[2:] if len(numeral) > 1) @ value() @ cardinal()
    return one_of(
        unchanged(label) + " " + (_numeral(one_of("I", "L", "XL"), cardinal()) | small),
        capitalized + " " + (one_of("I", "XL") @ value() @ cardinal()),
        unchanged(label) + rewrite(" I", " one") + at(Mark.BEFORE_PAUSE),
    ) + at(Mark.WORD_EDGE)


def regnal() -> Rule:
    """George III → george the third; Queen Mary I ruled; but "tell Mary I called"."""
    ruler = unchanged(listed("rulers"))
    title = unchanged(one_of("King", "Queen", "Pope", "Emperor", "Empress", "Tsar", "Czar", "Sultan", "Prince"))
    first = rewrite(" I", " the first")
    heir = one_of("II", "III", "IV") @ value() @ as_ordinal()
    return one_of(
        ruler + rewrite(" ", " the ") + _numeral(one_of("I", "L", "XL"), as_ordinal()),
        ruler + " " + unchanged(NAME) + rewrite(" ", " the ") + heir,
        ruler + first + one_of(at(Mark.BEFORE_PAUSE), "'s", " " + one_of(*AFTER_THE_FIRST.split())),
        title + " " + unchanged(NAME) + rewrite(" ", " the ") + _numeral(one_of("L"), as_ordinal()),
    ) + (optional("'s") + at(Mark.WORD_EDGE))


def bare() -> Rule:
    """VIII → eight; Rocky IV → rocky four; XIVth → fourteenth; (iii) → three; MCMLXXXIV → nineteen eighty four."""
    small = (LOWER.plus @ mapping((numeral.lower(), numeral) for numeral in ("II", "III", "VII", "VIII"))) @ value()
    heading = unchanged(
        one_of("The", "A", "An", "In", "Of", "On", "Introduction", "Conclusion", "Background", "Results")
    )
    centuries = {"MCM": 1900, "MM": 2000}
    # MMX, MMI and the like are initialisms.
    years = [
        (start + TENS[number // 10] + UNITS[number % 10], str(first + number))
        for start, first in centuries.items()
        for number in range(100)
        if len(start + TENS[number // 10] + UNITS[number % 10]) > 3
    ]
    return one_of(
        _numeral(AMBIGUOUS, cardinal()) + optional(insert(" ") + "'s"),
        at(Mark.AFTER_NAME) + (one_of("IV", "VI") @ value() @ cardinal()),
        _numeral(one_of(UPPER), as_ordinal()) + delete("th"),
        small @ cardinal(),
        mapping(years) @ year(),
        at(Mark.START) + _numeral(UPPER, cardinal()) + rewrite(".", " ;"),
        at(Mark.START) + (one_of(*"IVX") @ value() @ cardinal()) + rewrite(". ", " ; ") + heading + at(Mark.WORD_EDGE),
    )

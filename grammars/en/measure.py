"""Numbers with units, and multipliers."""

from functools import cache

from fstsel.text.normalization.rules import Rule, delete, insert, mapping, one_of, optional, rewrite, table, weighted
from fstsel.text.word_lists import rows

from .alphabet import ANYTHING, DIGIT, WORDS
from .cardinal import between, digits, short_cardinal
from .context import GAP, SIGN, TO, WORD_END, joined, words
from .decimal import bare_point, decimal_places, number, scale_word, short_number, short_signed
from .fraction import mixed, proper

SINGULAR, PLURAL = 1, 2
BY = rewrite(one_of("x", " x ", "×", " × "), " by ")


def _names(name: str, column: int) -> Rule:
    return mapping((written, row[column]) for row in rows(WORDS / f"{name}.tsv") for written in row[0].split(","))


@cache
def rate() -> Rule:
    """/h → per hour."""
    return (rewrite(one_of("/", " / "), " per ") + table(WORDS / "rates.tsv") + WORD_END).optimize()


@cache
def _unit(column: int) -> Rule:
    name = GAP + _names("units", column) | insert(" ") + _names("attached_units", column)
    return (name + WORD_END + optional(rate())).optimize()


@cache
def measure() -> Rule:
    """1 kg → one kilogram; -4°C → minus four degrees celsius; 2-5 lb → two to five pounds; 1/2 oz."""
    several = one_of((ANYTHING - "1") @ number(), mixed(), short_number() + scale_word())
    first = optional(one_of(short_number(), proper(), mixed()) + (TO | BY))
    article = one_of(" " + insert("an ") + one_of(*"aeio", "hou"), " " + insert("a ") + one_of(*"bcdfgjklmnpqrstvwy"))
    of_one = insert(" of") + (_unit(SINGULAR) @ ((article | weighted(" " + insert("a "), 0.01)) + ANYTHING))
    below_one = bare_point() + optional(TO + (short_number() | decimal_places()))
    plural = (optional(SIGN) + first + several | below_one) + _unit(PLURAL)
    return one_of(plural, optional(SIGN) + (first + rewrite("1", "one") + _unit(SINGULAR) | proper() + of_one))


def written_measure() -> Rule:
    """A measure or a range of them; 5'11" → five feet eleven inches; 12/kg → twelve per kilogram."""
    inches = rewrite("1", "one inch") | (one_of("0", between(2, 11)) @ short_cardinal()) + insert(" inches")
    feet = rewrite("1", "one foot") | (between(2, 99) @ short_cardinal()) + insert(" feet")
    height = feet + delete(one_of("'", "′")) + GAP + inches + delete(one_of('"', "″", "''"))
    resolution = mapping({"720p": "seven twenty p", "1080p": "ten eighty p", "1440p": "fourteen forty p"})
    comma = (between(0, 999) @ short_cardinal()) + rewrite(",", " point ") + (DIGIT ** (1, 2) @ digits())
    return one_of(
        resolution, comma + _unit(PLURAL), joined(measure(), rewrite("-", " to ")), height, short_signed() + rate()
    )


def attributive() -> Rule:
    """Before a noun, a unit is singular: a 10 km race; the 10-km race."""
    hyphened = optional(TO + short_number()) + rewrite("-", " ") + _names("units", SINGULAR) + WORD_END
    after_article = weighted(words("a", "an") + " ", 0.7) + short_number() + _unit(SINGULAR)
    return short_signed() + hyphened | after_article


def multiplier() -> Rule:
    """3x → three times; 2x8 → two by eight."""
    times = rewrite(one_of("x", "×"), " times") + WORD_END
    return short_signed() + (optional(TO + short_number()) + times | (BY + short_number()).plus)

"""Years and decades, and telling a year from a quantity."""

from functools import cache

from fstsel.text.normalization.rules import Rule, delete, insert, mapping, one_of, optional, rewrite, weighted
from fstsel.text.word_lists import first_column

from .alphabet import ANYTHING, DIGIT, NONZERO, WORDS
from .cardinal import between, digit, digits, short_cardinal, two_digits
from .context import GAP, SIGN, TO, WORD_END, joined, spelled, words

YEAR_DIGITS = one_of("1" + NONZERO + DIGIT**2, "10" + NONZERO + DIGIT, "20" + DIGIT**2)
# "In 1500 years" counts them, unlike "in 1500 people".
SPANS_OF_TIME = {"years", "months", "weeks", "days", "hours", "minutes", "seconds", "steps"}
CROWDS = "people users customers viewers views subscribers followers jobs homes years units copies shares households"
CROWDS += " workers passengers visitors tourists vehicles barrels tonnes adults children votes downloads"


@cache
def digit_pair() -> Rule:
    """05 → oh five; 15 → fifteen."""
    return one_of(rewrite("0", "oh ") + (NONZERO @ digit()), two_digits())


@cache
def year() -> Rule:
    """1905 → nineteen oh five; 2007 → two thousand seven."""
    in_pairs = two_digits() + insert(" ") + (digit_pair() | rewrite("00", "hundred"))
    in_thousands = one_of("200" + DIGIT)
    return one_of((YEAR_DIGITS - in_thousands) @ in_pairs, in_thousands @ short_cardinal())


def written_year() -> Rule:
    """A year; '05 → oh five; 44 BC → forty four b c; 1998/99 → nineteen ninety eight ninety nine."""
    era = GAP + spelled(("AD", "BC", "BCE", "CE")) + WORD_END
    season = rewrite(one_of("/", " / "), " ") + (year() | digit_pair())
    early = between(1, 999) @ short_cardinal()
    events = (delete(" ") | rewrite("(", ", ")) + mapping({"c.": "circa", "b.": "born", "d.": "died"})
    life = events + GAP + year()
    return one_of(year() + optional(era | season), early + era, rewrite("'0", "oh ") + (NONZERO @ digit()), life)


def decade() -> Rule:
    """1980s → nineteen eighties; '90s → nineties; 1960s-80s → nineteen sixties to eighties."""
    plural = ANYTHING + one_of(rewrite("y", "ies"), one_of(*"dn") + insert("s"))
    full = (DIGIT**3 + "0") @ year() | rewrite("1000", "one thousand")
    full |= (NONZERO @ digit()) + insert(" ") + ((NONZERO + "0") @ two_digits() | rewrite("00", "hundred"))
    short = optional(delete("'")) + ((NONZERO + "0") @ two_digits())
    one = ((full | short) @ plural) + delete(one_of("s", "'s")) | (full @ plural) + delete(one_of(" s", "S"))
    one |= rewrite("'00s", "two thousands")
    many = mapping({"10s": "tens", "100s": "hundreds", "1000s": "thousands", "1,000s": "thousands"}) + " of"
    return joined(one + WORD_END, TO) | many + WORD_END


def quantity() -> Rule:
    """1250 people → one thousand two hundred fifty people; but "in 1905 people" and "the 2012 votes" have years."""
    nouns = first_column(WORDS / "counted_nouns.tsv")
    count = YEAR_DIGITS @ short_cardinal()
    small = between(1, 999) @ short_cardinal()
    large = optional(small + TO) + small + mapping({"k": " thousand", "K": " thousand", "M": " million"})
    # "5m people" are millions, but "5m cars" could be that long.
    crowd = (
        small
        + optional(rewrite(".", " point ") + digits())
        + rewrite("m", " million ")
        + delete(" ")
        + one_of(*CROWDS.split())
    )
    counted = optional(SIGN) + (optional(short_cardinal() + TO) + count | large) + " " + one_of(*sorted(nouns))
    dated = words("in", "since", "until", "during", "the") + " " + year() + " " + one_of(*sorted(nouns - SPANS_OF_TIME))
    estimate = words("approximately", "roughly", "nearly", "almost", "more than", "fewer than", "total of")
    return one_of(counted, crowd, dated, weighted(estimate + " " + count, 1.0)) + WORD_END

"""Fractions, and other numbers with a slash between them."""

from functools import cache

from fstsel.text.normalization.rules import Rule, delete, insert, mapping, one_of, optional, rewrite, weighted

from .cardinal import between, short_cardinal
from .context import SIGN, TO, WORD_END, words
from .decimal import decimal_places, short_number
from .ordinal import as_ordinal

# With any other denominator, two numbers and a slash are more often a date or a score.
DENOMINATORS = (2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 16, 32, 64, 100, 1000)
IRREGULAR = {2: "half", 4: "quarter", 100: "hundredth", 1000: "thousandth"}
IDIOMS = {
    "24/7": "twenty four seven",
    "9/11": "nine eleven",
    "50/50": "fifty fifty",
    "20/20": "twenty twenty",
    "10/10": "ten out of ten",
    "5/5": "five out of five",
}


def _over(denominator: int) -> Rule:
    written = one_of(str(denominator))
    part = rewrite(written, IRREGULAR[denominator]) if denominator in IRREGULAR else written @ as_ordinal()
    single = rewrite("1/", "one ") + part
    if denominator == 2:
        return single
    return single | (between(2, min(denominator - 1, 99)) @ short_cardinal()) + rewrite("/", " ") + part + insert("s")


@cache
def proper() -> Rule:
    """3/4 → three quarters."""
    return one_of(*map(_over, DENOMINATORS))


@cache
def mixed() -> Rule:
    """1 1/2 → one and a half."""
    with_article = mapping({"1/2": "a half", "1/3": "a third", "1/4": "a quarter", "1/8": "an eighth"})
    part = with_article | weighted(proper(), 0.01)
    return ((between(1, 999) @ short_cardinal()) + rewrite(one_of(" ", "-"), " and ") + part).optimize()


def fraction() -> Rule:
    """A proper or mixed fraction; 120/80 → one hundred twenty over eighty; 4.5/5 is a rating."""
    suffix = delete(words("rd", "rds", "th", "ths", "nd").project("input")) + WORD_END
    any_other = weighted(short_number() + rewrite("/", " over ") + short_number(), 0.2)
    rating = short_cardinal() + decimal_places() + mapping({"/5": " out of five", "/10": " out of ten"})
    span = (proper() | mixed()) + TO + (proper() | mixed() | between(1, 9) @ short_cardinal())
    span |= (between(1, 9) @ short_cardinal()) + TO + mixed()
    share = words("on") + " " + proper() + " " + words("of") + WORD_END  # which would otherwise be a date
    rarer = (between(11, 99) - one_of(*map(str, DENOMINATORS))) @ as_ordinal()
    share |= (
        (rewrite("1/", "one ") + rarer | (between(2, 9) @ short_cardinal()) + rewrite("/", " ") + rarer + insert("s"))
        + " of"
        + WORD_END
    )
    share |= rewrite("1/2", "half") + " " + one_of("a", "an", "the", "price", "off") + WORD_END
    return (
        share | optional(SIGN) + one_of(proper() + optional(suffix), mixed(), span, rating, any_other) | mapping(IDIOMS)
    )

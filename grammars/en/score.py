"""Scores, odds and shares, which only their context tells from ranges and fractions."""

from fstsel.text.normalization.marks import Mark
from fstsel.text.normalization.rules import Rule, at, delete, insert, one_of, optional, rewrite

from .address import house_number
from .alphabet import DIGIT, NONZERO
from .cardinal import between, short_cardinal, two_digits
from .context import WORD_END, joined
from .decimal import decimal_places


def _count() -> Rule:
    return (between(0, 999) @ short_cardinal()).optimize()


def record() -> Rule:
    """They are 12-4 → they are twelve and four."""
    games = rewrite("0", "oh") | between(1, 162) @ short_cardinal()
    return at(Mark.RECORD) + games + rewrite("-", " and ") + games


def score() -> Rule:
    """Rated 8/10 → rated eight out of ten; odds of 5/2; 245/6 in cricket; batting .312; 5v5."""
    count, sign, side = _count(), one_of("/", "-"), between(1, 15) @ short_cardinal()
    return (
        one_of(
            at(Mark.OUT_OF) + count + optional(decimal_places()) + rewrite(sign, " out of ") + count,
            at(Mark.PART_OF) + count + rewrite("/", " of ") + count,
            at(Mark.ODDS) + count + rewrite("/", " to ") + count,
            at(Mark.WICKETS) + count + rewrite(sign, " for ") + count,
            at(Mark.AVERAGE) + joined(delete(".") + (NONZERO + DIGIT**2) @ house_number(), rewrite("/", " , ")),
            side + rewrite("v", " versus ") + side,
        )
        + WORD_END
    )


def shares() -> Rule:
    """80/20 → eighty twenty; a 60-40 split; 1:1:2 → one to one to two."""
    both = two_digits() + delete(one_of("/", "-")) + insert(" ") + two_digits()
    larger_first = one_of("50-50", *(f"{part}/{100 - part}" for part in range(55, 95, 5)))
    hyphened = one_of(*(f"{part}-{100 - part}" for part in range(10, 95, 5)))
    ratio = DIGIT @ _count()
    return (
        one_of(
            larger_first @ both,
            (hyphened @ both) + " " + one_of("split", "rule", "mix", "blend"),
            ("20/" + between(15, 99)) @ both + " vision",
            ratio + (rewrite(":", " to ") + ratio) ** (2, 3),
        )
        + WORD_END
    )

"""Whole numbers."""

from functools import cache

from fstsel.text.normalization.rules import Rule, delete, insert, one_of, rewrite, spaced, table

from .alphabet import DIGIT, NONZERO, WORDS

SCALES = ("thousand", "million", "billion", "trillion")


@cache
def digit() -> Rule:
    """0 to 9."""
    return (DIGIT @ table(WORDS / "numbers.tsv")).optimize()


@cache
def digits() -> Rule:
    """407 → four zero seven."""
    return spaced(digit())


@cache
def two_digits() -> Rule:
    """10 to 99."""
    named = (NONZERO + DIGIT) @ table(WORDS / "numbers.tsv")
    tens = (one_of(*"23456789") + insert("0")) @ named
    return one_of(named, tens + insert(" ") + (NONZERO @ digit()))


@cache
def below_thousand() -> Rule:
    """1 to 999."""
    unit = NONZERO @ digit()
    rest = delete("00") | insert(" ") + (delete("0") + unit | two_digits())
    return one_of(unit, two_digits(), unit + insert(" hundred") + rest)


def _in_groups(separator: str, scales: tuple[str, ...]) -> Rule:
    """1,000 and up. The separator is read before its scale is said, so that wrong guesses end early."""
    group = insert(" ") + (DIGIT**3 @ (delete("0").star + below_thousand()))
    lower_groups = delete("000") | group
    endings = []
    for scale in scales:
        endings.append(rewrite(separator, f" {scale}") + lower_groups)
        this_group = delete("000" + separator) | group + rewrite(separator, f" {scale}")
        lower_groups = (this_group + lower_groups).optimize()
    return below_thousand() + one_of(*endings)


@cache
def common_cardinal() -> Rule:
    """As `cardinal`, but with commas from a billion on: without them, each digit is tried at every scale."""
    return one_of(rewrite("0", "zero"), below_thousand(), _in_groups(",", SCALES), _in_groups("", SCALES[:2]))


@cache
def cardinal() -> Rule:
    """1,250 or 1250 → one thousand two hundred fifty."""
    return one_of(common_cardinal(), _in_groups("", SCALES))


@cache
def short_cardinal() -> Rule:
    """0 to 999,999. A rule holds a copy of each part that it uses, so this keeps the rarer rules small."""
    return one_of(rewrite("0", "zero"), below_thousand(), _in_groups(",", SCALES[:1]), _in_groups("", SCALES[:1]))


def between(first: int, last: int) -> Rule:
    """Accepts the numbers from first to last, as they are written."""
    return one_of(*map(str, range(first, last + 1)))


def bare_cardinal() -> Rule:
    """A number with nothing to say what it counts. From ten digits on, it is a code unless it is round or grouped.

    Spaces group digits, as in 25 000, only where the last group could not be a number of its own.
    """
    written = one_of(DIGIT ** (1, 9), DIGIT.plus + "000000", DIGIT.plus + ("," + DIGIT.plus).plus)
    past_the_scales = DIGIT ** (1, 3) + ("," + DIGIT**3) ** len(SCALES) + ("," + DIGIT**3).plus
    in_spaces = DIGIT ** (1, 3) + (rewrite(" ", ",") + DIGIT**3) ** (0, 2) + rewrite(" ", ",") + "0" + DIGIT**2
    return (written | in_spaces) @ cardinal() | past_the_scales @ (digits() + (rewrite(",", " , ") + digits()).plus)

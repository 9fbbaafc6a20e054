"""Telephone numbers and other strings of digits. Groups are parted by short breaks."""

from functools import cache

from fstsel.text.normalization.marks import Mark
from fstsel.text.normalization.rules import Rule, at, delete, insert, one_of, optional, rewrite, weighted

from .alphabet import ANYTHING, DIGIT, NONZERO
from .cardinal import digits
from .context import GAP, listed, words

PAUSE = insert(" , ")
SEPARATOR = delete(one_of("-", " ", ".")) + PAUSE


def _group(shortest: int, longest: int | None = None) -> Rule:
    return (DIGIT ** (shortest, longest or shortest) @ digits()).optimize()


def _digit_count(least: int) -> Rule:
    other = one_of(*"+()-. ").star
    return (other + (DIGIT + other) ** least + ANYTHING).optimize()


@cache
def telephone() -> Rule:
    """(202) 555-0147 → two zero two, five five five, zero one four seven; +44 20 7946 0958; 020 7946 0958."""
    area = rewrite("800", "eight hundred") | (DIGIT**3 - "800") @ digits()
    bracketed = delete("(") + area + delete(")") + (SEPARATOR | PAUSE)
    country = optional(rewrite("+", "plus ")) + rewrite("1", "one") + (SEPARATOR | PAUSE)
    american = optional(country) + (bracketed | area + SEPARATOR) + _group(3) + SEPARATOR + _group(4)
    groups = digits() + (SEPARATOR + digits()).star
    trunk = optional(optional(delete(" ")) + delete("(") + PAUSE + digits() + delete(")"))
    abroad = _digit_count(9) @ (rewrite("+", "plus ") + digits() + trunk + optional((SEPARATOR | PAUSE) + groups))
    home = _digit_count(9) @ (("0" + DIGIT ** (1, 4)) @ digits() + (delete(" ") + PAUSE + _group(2, 8)).plus)
    # 250-1000 is a range.
    round_ends = one_of(DIGIT**2 + "0-" + NONZERO + DIGIT**2 + "0", ANYTHING + "-" + NONZERO + DIGIT + "00")
    local = ((one_of(*"23456789") + DIGIT**2 + "-" + DIGIT**4) - round_ends) @ groups
    extension = rewrite(optional(",") + one_of(" x", "x", " ext", " ext.", " Ext."), " , extension") + GAP + digits()
    return (one_of(american, weighted(abroad | home, 0.02), local) + optional(extension)).optimize()


def written_telephone() -> Rule:
    """A telephone number, the start of one that goes on in letters, or a short one after a word such as "dial"."""
    toll_free = rewrite("1-800-", "one eight hundred") | (("1-8" + DIGIT**2) - "1-800") @ _hyphened() + delete("-")
    short = one_of(NONZERO + "11", "999", "112", "988", DIGIT**3 + "-" + DIGIT**4, DIGIT ** (7, 11))
    dialled = weighted(words("call", "called", "dial", "text", "phone", "fax") + " ", 1.0) + (short @ _hyphened())
    short_code = at(Mark.SHORT_CODE) + _group(5, 6)
    return one_of(telephone(), toll_free, dialled, short_code)


def _hyphened() -> Rule:
    return digits() + (delete("-") + PAUSE + digits()).star


def digit_groups() -> Rule:
    """123-45-6789, a card's number, or a number after a word such as "account", digit by digit."""
    three_groups = DIGIT.plus + ("-" + DIGIT.plus) ** 2 + ("-" + DIGIT.plus).star
    hyphened = (three_groups @ (ANYTHING + DIGIT**3 + ANYTHING)) @ _hyphened()
    card = (one_of(*"3456") + DIGIT**3) @ digits() + (delete(" ") + PAUSE + _group(4)) ** 3
    link = optional(" " + words("number")) + optional(" is" | delete(":")) + " " + optional(rewrite("#", "number "))
    code = listed("code_words") + link + (DIGIT**5 + DIGIT.star) @ digits()
    pin = one_of(words("code", "passcode"), rewrite(one_of("PIN", "pin"), "pin")) + link + _group(4)
    return one_of(hyphened, card, weighted(code | pin, 0.9))

"""Serial, model and version numbers."""

from functools import cache

from fstsel.text.normalization.marks import Mark
from fstsel.text.normalization.rules import Rule, at, delete, insert, one_of, optional, rewrite

from .alphabet import DIGIT, LETTER, NONZERO, UPPER, in_any_case, listed, unchanged
from .cardinal import cardinal, digits
from .letters import spelled, word_or_letters


@cache
def code_number() -> Rule:
    """Short and round numbers are said whole, and the others digit by digit: 86, 2000, but 4 0 9 1."""
    whole = one_of(DIGIT, NONZERO + DIGIT, NONZERO + "00", NONZERO + "000")
    return one_of(whole @ cardinal(), (DIGIT.plus - whole) @ digits())


def _alternating() -> Rule:
    """Runs of letters and of digits in turn, with one of each at least."""
    gap, run, number = insert(" "), word_or_letters(), code_number()
    # A lone s at the end is a plural: W2s.
    last_run = gap + ((LETTER.plus - "s") @ run) | rewrite("s", " 's")
    from_letters = run + gap + number + (gap + run + gap + number).star + optional(last_run)
    return one_of(optional(number + gap) + from_letters, number + gap + ((LETTER.plus - "s") @ run))


def serial() -> Rule:
    """x86 → x eighty six; B2A-0417 → b two a zero four one seven; INV-2291."""
    group = one_of(_alternating(), code_number(), UPPER.plus @ word_or_letters())
    mixed_start = (LETTER + (LETTER | DIGIT).star) @ one_of(_alternating(), UPPER.plus @ word_or_letters())
    has_digit = (LETTER | "-").star + DIGIT + (LETTER | DIGIT | "-").star
    hyphenated = has_digit.optimize() @ (mixed_start + (rewrite("-", " ") + group).plus).optimize()
    plural = spelled(UPPER ** (1, 2)) + rewrite("-", " ") + code_number() + rewrite("s", " 's")
    return at(Mark.IN_CODE) + at(Mark.WORD_EDGE) + one_of(_alternating(), hyphenated, plural) + at(Mark.WORD_EDGE)


def labelled() -> Rule:
    """Order #48213 → order number four eight two one three: after such words, a long number is no quantity."""
    label = unchanged(in_any_case(listed("code_labels")))
    sign = rewrite(one_of(" #", " no. ", " No. ", " NO. ", " number ", " Number "), " number ")
    named = unchanged(in_any_case(one_of("code", "pin", "zip", "passcode", "ending in"))) + optional(" is")
    code = DIGIT ** (4, ...) @ digits()
    lead_in = one_of(label + sign, label + " number is ", named + optional(delete(":")) + " ")
    long_code = one_of(
        unchanged(in_any_case(one_of("invoice", "account", "ticket", "serial"))) + " ", rewrite("#", "number ")
    )
    return (lead_in + code | long_code + (DIGIT ** (5, ...) @ digits())) + at(Mark.WORD_EDGE)


def version() -> Rule:
    """3.11.7 → three point eleven point seven; v2.10 → version two point ten; 10.0.0.1 → ten dot zero dot …"""
    plain = one_of(DIGIT, NONZERO + DIGIT)
    part = one_of(plain @ cardinal(), (DIGIT.plus - plain) @ digits())
    point = rewrite(".", " point ") + (part | rewrite("x", "x"))
    prefix = one_of(rewrite(one_of("v", "V"), "version "), unchanged(one_of("version ", "Version ")))
    octet = DIGIT ** (1, 3) @ part
    quad = ((DIGIT ** (1, 3) + ".") ** 3 + DIGIT ** (1, 3)).optimize()
    dotted = (DIGIT | "." | "x").plus - quad
    return one_of(
        prefix + part + point.plus,
        dotted @ (part + point ** (2, ...)),
        octet + (rewrite(".", " dot ") + octet) ** 3 + optional(rewrite(":", " port ") + digits()),
        rewrite("401(k)", "four oh one k") | rewrite("401k", "four oh one k"),
        (NONZERO + DIGIT ** (0, 2)) @ part + rewrite("(", " ") + spelled(LETTER) + delete(")"),
    ) + at(Mark.BOUNDARY)

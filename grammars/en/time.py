"""Clock times."""

from functools import cache

from fstsel.text.normalization.marks import Mark
from fstsel.text.normalization.rules import Rule, at, delete, insert, mapping, one_of, optional, rewrite, weighted
from fstsel.text.word_lists import first_column

from .alphabet import DIGIT, WORDS
from .cardinal import between, short_cardinal
from .context import GAP, TO, WORD_END, joined, spelled, words
from .duration import sixtieths
from .year import digit_pair


def _hours(first: int, last: int) -> Rule:
    return DIGIT ** (1, 2) @ (optional(delete("0")) + (between(first, last) @ short_cardinal()))


@cache
def _minutes() -> Rule:
    return (insert(" ") + ((one_of(*"012345") + DIGIT) @ digit_pair())).optimize()


@cache
def _without_half_of_day() -> Rule:
    return one_of(
        _hours(0, 23) + delete(":") + _minutes(),
        _hours(1, 12) + rewrite(":00", " o'clock"),
        _hours(13, 24) + rewrite(":00", " hundred"),
        rewrite(one_of("0:00", "00:00"), "midnight"),
    )


def _seconds() -> Rule:
    return delete(":00") | rewrite(":", " and ") + sixtieths("second")


def _zone() -> Rule:
    zones = sorted(first_column(WORDS / "time_zones.tsv"))
    names = spelled(zones + [zone.lower() for zone in zones if len(zone) > 2])
    offset = (rewrite("+", " plus ") | rewrite("-", " minus ")) + _hours(0, 14)
    return GAP + names + optional(offset + optional(delete(":") + (delete("00") | _minutes()))) + WORD_END


@cache
def time() -> Rule:
    """7:05pm → seven oh five p m; 8:00 → eight o'clock; 14:00 UTC → fourteen hundred u t c."""
    half_of_day = GAP + spelled(("am", "pm", "AM", "PM")) + WORD_END
    past = delete(one_of(":", ".")) + (_minutes() | delete("00")) + optional(_seconds())
    return one_of(
        (_hours(1, 12) + optional(past) | _hours(13, 23) + past) + half_of_day + optional(_zone()),
        _without_half_of_day() + optional(optional(_seconds()) + _zone()),
        _hours(1, 12) + delete(":00") + " " + words("o'clock", "noon", "midnight"),
    )


def written_time() -> Rule:
    """A time or a range: 9-11 am. After "at" or the T of ISO 8601, 14:10:30 is a time and not a duration."""
    start = _hours(1, 12) + optional(delete(".") + (_minutes() | delete("00"))) + TO
    exact = _without_half_of_day() + _seconds()
    utc = optional(rewrite("Z", " u t c"))
    short = _hours(1, 12) + delete(":") + (_minutes() | delete("00")) + mapping({"a": " a. m", "p": " p m"}) + WORD_END
    return one_of(
        joined(short, TO),
        at(Mark.AFTER_DATE) + exact,
        optional(start) + joined(time(), TO),
        weighted(words("at") + " " + exact, 1.0),
        rewrite("T", "at ") + (exact | _without_half_of_day()) + utc,
    )


def zone_offset() -> Rule:
    """UTC-8 → u t c minus eight; GMT+05:30."""
    sign = optional(delete(" ")) + (rewrite("+", " plus ") | rewrite("-", " minus ")) + optional(delete(" "))
    minutes = delete("00") | _minutes()
    offset = _hours(0, 14) + optional(delete(":") + minutes) | (DIGIT**2 @ _hours(0, 14)) + minutes
    return WORD_END + spelled(("UTC", "GMT", "utc", "gmt")) + sign + offset + WORD_END


def clock() -> Rule:
    """Times without a colon: at 0645 → at oh six forty five; from 15.00; 18h30; 9a-5p."""
    hour = rewrite("0", "oh ") + _hours(1, 9) | between(10, 23) @ short_cardinal()
    military = (DIGIT**2 @ hour) + (_minutes() | rewrite("00", " hundred")) + optional(GAP + rewrite("hrs", "hours"))
    dotted = (DIGIT.plus + rewrite(".", ":") + DIGIT**2) @ _without_half_of_day()
    french = ((between(13, 23) | "0" + DIGIT) + rewrite("h", ":") + DIGIT**2) @ _without_half_of_day()
    short = _hours(1, 12) + optional(delete(":") + _minutes()) + mapping({"a": " a. m", "p": " p m"})
    either = _hours(1, 11) + rewrite("/", " or ") + _hours(2, 12) + GAP + spelled(("am", "pm"))
    return one_of(at(Mark.CLOCK) + (military | joined(dotted, TO)), french, short + TO + short, either) + WORD_END

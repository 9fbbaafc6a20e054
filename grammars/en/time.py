"""Clock times."""

from fstsel.text.rules import Rule, delete, insert, mapping, one_of, optional, rewrite

from .alphabet import DIGIT, TO_LOWER
from .cardinal import cardinal
from .year import digit_pair


def time() -> Rule:
    """7:05pm → seven oh five p m; 8:00 → eight o'clock; 14:00 → fourteen hundred."""

    def hours(numbers: range) -> Rule:
        return optional(delete("0")) + (one_of(*map(str, numbers)) @ cardinal())

    minutes = rewrite(":", " ") + ((one_of(*"012345") + DIGIT) @ digit_pair())
    half_of_day = (TO_LOWER | ".").plus @ mapping({"am": "a. m", "a.m.": "a. m", "pm": "p m", "p.m.": "p m"})
    return one_of(
        hours(range(24)) + minutes,
        hours(range(1, 13)) + rewrite(":00", " o'clock"),
        (hours(range(1)) | hours(range(13, 25))) + rewrite(":00", " hundred"),
        hours(range(1, 13)) + optional(minutes | delete(":00")) + optional(delete(" ")) + insert(" ") + half_of_day,
    )

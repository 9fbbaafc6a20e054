"""Announcements at a British railway station: "The 08:05 GWR service to PAD DLY +12 d/t R/SIG."."""

from pathlib import Path

import pynini

from fstsel.blocks import (
    cardinal,
    delete,
    insert,
    literal,
    mapping,
    numbers,
    one_of,
    optional,
    rewrite,
    table,
    wordings,
    written,
)

# A bare letter A would be read as the article.
LETTERS = {"A": "a."} | {letter: letter.lower() for letter in "BCDEFGH"}


def station() -> pynini.Fst:
    """PAD → london paddington."""
    return table(Path(__file__).with_name("stations.tsv"))


def number(first: int, last: int) -> pynini.Fst:
    return numbers(first, last) @ cardinal()


def timetable_time() -> pynini.Fst:
    """08:05 → oh eight oh five; 13:00 → thirteen hundred; 00:15 → midnight fifteen."""
    with_oh = rewrite("0", "oh ") + number(1, 9)
    hour = with_oh | number(10, 23)
    minutes = rewrite(":", " ") + (with_oh | number(10, 59))
    return hour + (minutes | rewrite(":00", " hundred")) | rewrite("00", "midnight") + (minutes | delete(":00"))


def delay() -> pynini.Fst:
    """DLY +12 → is delayed by about twelve minutes."""
    late = wordings("is delayed by about", ("is running late by about", 0.5), ("is delayed by approximately", 0.5))
    minutes = rewrite("1", "one minute") | number(2, 120) + insert(" minutes")
    return rewrite("DLY", late) + rewrite(" +", " ") + minutes


def platform() -> pynini.Fst:
    """P4B → platform four b."""
    return rewrite("P", "platform ") + number(1, 20) + optional(insert(" ") + one_of(*"ABC") @ mapping(LETTERS))


def coaches() -> pynini.Fst:
    """coaches A-D → coaches a. to d."""
    return literal("coaches ") + mapping(LETTERS) + rewrite("-", " to ") + mapping(LETTERS)


def rewrites() -> pynini.Fst:
    return one_of(station(), timetable_time(), delay(), platform(), coaches())


def prompts() -> pynini.Fst:
    place, stand = written(station()), written(platform())
    operator = one_of("GWR", "LNER", "EMR", "XC")
    service = written(timetable_time()) + " " + optional(operator + " ") + "service to " + place
    reason = " d/t " + one_of("R/SIG", "R/PTS", "R/ENG", "R/WX", "R/CREW", "R/TRES")
    stops = pynini.closure(place + ", ", 0, 6) + optional(place + ", and ") + place
    coach_range = one_of(*(f"{first}-{last}" for first in LETTERS for last in LETTERS if first < last))
    return one_of(
        "The next train at " + stand + " is the " + service + ".",
        "The " + service + " " + one_of("DLY", "CANC", written(delay())) + optional(reason) + ".",
        "The " + service + " will now leave from " + stand + ".",
        "This train calls at " + stops + ".",
        "Passengers for " + place + " should " + one_of("change at " + place, "take the RRB") + ".",
        "First class is in coaches " + coach_range + ".",
        "Please stand back from the edge of " + stand + ".",
        "Please mind the gap between the train and the platform.",
    )

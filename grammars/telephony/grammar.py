"""An office phone system: "VM from x4417, rcvd MON Mar 9 @14:05."."""

import calendar

import pynini

from fstsel.blocks import (
    cardinal,
    delete,
    digits,
    insert,
    literal,
    mapping,
    numbers,
    one_of,
    optional,
    rewrite,
    wordings,
    written,
)

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
WEEKDAYS = ("MON", "TUE", "WED", "THU", "FRI", "SAT", "SUN")
FOLDERS = ("new", "old", "saved", "urgent")


def digit_by_digit(count: int) -> pynini.Fst:
    return one_of(*"0123456789") ** count @ digits()


def counted(last: int, one: pynini.Fst, many: pynini.Fst) -> pynini.Fst:
    """A number from 1 to `last`, then its noun in the singular or the plural."""
    return rewrite("1", "one") + one | (numbers(2, last) @ cardinal()) + many


def extension() -> pynini.Fst:
    """x4417 → extension four four one seven; MB#204 → mailbox two zero four."""
    kind = mapping({"x": "extension ", "MB#": "mailbox ", "CONF#": "conference number "})
    return kind + (digit_by_digit(3) | digit_by_digit(4))


def caller_number() -> pynini.Fst:
    """CID:2025550147 → two zero two, five five five, zero one four seven."""
    three = digit_by_digit(3) + insert(" , ")
    return delete("CID:") + three + three + digit_by_digit(4)


def message_count() -> pynini.Fst:
    """1 new msg(s) → one new message; 0 new msg(s) → no new messages."""
    folder = optional(" " + one_of(*FOLDERS))
    one, many = (folder + rewrite(" msg(s)", noun) for noun in (" message", " messages"))
    return counted(999, one, many) | rewrite("0", "no") + many


def clock_time() -> pynini.Fst:
    """@14:05 → at two oh five p m; @09:00 → at nine a m, or at nine o'clock a m."""
    minutes = one_of(
        rewrite("0", " oh ") + (numbers(1, 9) @ cardinal()),
        insert(" ") + (numbers(10, 59) @ cardinal()),
    )

    def half_day(first: int, name: str) -> pynini.Fst:
        hour = mapping({f"{first + hour:02}:": str(hour or 12) for hour in range(12)}) @ cardinal()
        return hour + (minutes + insert(f" {name}") | rewrite("00", " ") + wordings(name, (f"o'clock {name}", 0.5)))

    return rewrite("@", "at ") + (half_day(0, "a. m") | half_day(12, "p m"))


def length() -> pynini.Fst:
    """2m5s → two minutes and five seconds; 1m → one minute."""
    minutes = counted(59, rewrite("m", " minute"), rewrite("m", " minutes"))
    seconds = counted(59, rewrite("s", " second"), rewrite("s", " seconds"))
    return one_of(minutes, seconds, minutes + insert(" and ") + seconds)


def key() -> pynini.Fst:
    """KEY# → pound, or the pound key; KEY7 → seven."""
    return delete("KEY") + one_of(
        digit_by_digit(1),
        delete("#") + wordings("pound", "the pound key"),
        delete("*") + wordings("star", ("the star key", 0.5)),
    )


def rewrites() -> pynini.Fst:
    return one_of(extension(), caller_number(), message_count(), clock_time(), length(), key())


def day_of_year() -> pynini.Fst:
    leap_year = 2000
    lengths = (calendar.monthrange(leap_year, month)[1] for month in range(1, 13))
    return one_of(*(literal(f"{name} ") + numbers(1, days) for name, days in zip(MONTHS, lengths, strict=True)))


def prompts() -> pynini.Fst:
    number = numbers(100, 9999)
    phone, mailbox, conference = "x" + number, "MB#" + number, "CONF#" + number
    caller = one_of(phone, written(caller_number()))
    when = one_of("today", "yesterday", "on " + one_of(*WEEKDAYS), "on " + day_of_year()) + " " + written(clock_time())
    count = numbers(0, 40)
    action = one_of("hear it again", "delete it", "fwd it", "return the call", "change your greeting", "reach OPER")
    return one_of(
        "You have " + count + " new msg(s) and " + count + one_of(" old", " saved") + " msg(s).",
        "There is room for " + count + " msg(s) in " + mailbox + ".",
        "Next VM from " + caller + ", rcvd " + when + ".",
        "This VM lasts " + written(length()) + ".",
        "A call from " + caller + " was missed " + when + ".",
        "The person at " + phone + " " + one_of("BUSY", "UNAVAIL", "DND") + ".",
        "Calls to " + phone + " are now fwded to " + caller + ".",
        "Please hold while I XFER you to " + one_of(phone, "OPER") + ".",
        "Caller number " + numbers(2, 30) + ", your EWT is " + numbers(1, 45) + "m.",
        "Please join " + conference + " " + one_of("today", "tomorrow") + " " + written(clock_time()) + ".",
        "Your wake-up call is set for " + one_of(*WEEKDAYS) + ", " + day_of_year() + " " + written(clock_time()) + ".",
        "To " + action + ", press " + written(key()) + ".",
    )

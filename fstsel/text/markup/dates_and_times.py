"""The dates and times of say-as, in the forms of the W3C note "SSML 1.0 say-as attribute values" and of VoiceXML."""

import calendar
import re

_MONTHS = "January February March April May June July August September October November December".split()  # noqa: SIM905
_VOICE_XML_DATE = re.compile(r"([0-9]{4}|\?{4})([0-9]{2}|\?\?)([0-9]{2}|\?\?)")
_TIME = re.compile(
    r"([0-9]{1,2}?)(?:([:.]?)([0-9]{2})(?:\2([0-9]{2})(?:[.,]([0-9]{1,9}))?)?)?\s*(?:([ap])\.?(?: ?m\.?)?)?",
    re.IGNORECASE,
)
_VOICE_XML_TIME = re.compile(r"([0-9]{4})([h?])")  # h is the 24-hour clock, and ? an unknown half of the day
_MINUTES_AND_SECONDS = re.compile(r"""([0-9]{1,4})['′’]\s*([0-9]{1,2})(?:["″”]|'')""")


def _two_digits(digits: str) -> list[str]:
    """The second half of a year, or minutes: oh five."""
    return ["oh", "oh" if digits[1] == "0" else digits[1]] if digits[0] == "0" else [digits]


def _fields(text: str, order: str) -> dict[str, str]:
    """The digits of each of the order's fields; none if they do not fit it."""
    fields = re.findall("[0-9]+", text)
    if len(fields) == 1 < len(order):  # without separators
        pattern = "".join("(..|....)" if field == "y" else "(..)" for field in order)
        fields = list(packed.groups()) if (packed := re.fullmatch(pattern, fields[0])) else []
    fits = len(fields) == len(order) and set(order) <= set("dmy") and all(len(field) <= 4 for field in fields)
    return dict(zip(order, fields, strict=True)) if fits and "?" not in text else {}


def _spoken_date(date: dict[str, str]) -> list[str] | None:
    year, month, day = date.get("y", ""), int(date.get("m", 1)), int(date.get("d", 1))
    if not (date and 1 <= month <= 12 and 1 <= day <= calendar.monthrange(int(year or 0) or 2000, month)[1]):
        return None
    words = {"m": _MONTHS[month - 1], "d": f"{day}th", "y": year}
    if len(year) == 4:
        return [" ".join(words[field] for field in "mdy" if field in date)]
    # A short year stands apart, or it would be read as a day. Its century is not guessed.
    month_and_day = " ".join(words[field] for field in "md" if field in date)
    return list(filter(None, [month_and_day, *(_two_digits(year) if len(year) == 2 else [year])]))


def date_texts(text: str, form: str) -> list[str] | None:
    if re.search("[A-Za-z]", text):
        return [text]
    order = "".join(dict.fromkeys(re.findall("[a-z]", form.lower())))
    if order and (said := _spoken_date(_fields(text, order))):
        return said
    if packed := _VOICE_XML_DATE.fullmatch(text):
        known = {field: digits for field, digits in zip("ymd", packed.groups(), strict=True) if digits.isdigit()}
        return _spoken_date(known) or (None if order else _spoken_date(_fields(text, "mdy")))
    return None if order else [text]


def _counted(number: int, unit: str) -> list[str]:
    return [f"{number:,}", unit if number == 1 else f"{unit}s"]


def time_texts(text: str, form: str) -> list[str] | None:
    """A time of day, or minutes and seconds. Without a format, what is neither is read as written."""
    if lasting := _MINUTES_AND_SECONDS.fullmatch(text):
        return [*_counted(int(lasting[1]), "minute"), "and", *_counted(int(lasting[2]), "second")]
    if packed := _VOICE_XML_TIME.fullmatch(text):
        text, form = packed[1], "hms24" if packed[2] == "h" else form
    unread = None if form else [text]
    if not (time := _TIME.fullmatch(text)):
        return unread if re.fullmatch(r"[0-9:.\s]*", text) else [text]
    hour, minutes, seconds, half = int(time[1]), time[3] or "00", int(time[4] or 0), (time[6] or "").upper()
    if hour > 24 or int(minutes) > 59 or seconds > 60:
        return unread
    if (half or "12" in form) and not 1 <= hour <= 12:
        hour, half = hour % 12 or 12, "P" if 12 < hour < 24 else "A"
    on_the_hour = [] if half else ["hundred"] if "24" in form or not 1 <= hour <= 12 else ["o'clock"]
    said = [str(hour), *(on_the_hour if minutes == "00" else _two_digits(minutes))]
    if fraction := (time[5] or "").rstrip("0"):
        said += ["and", f"{seconds}.{fraction}", "seconds"]
    elif seconds:
        said += ["and", *_counted(seconds, "second")]
    return said + ([f"{half}.", "M."] if half else [])

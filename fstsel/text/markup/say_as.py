"""SSML's say-as: rewrites an element's content as texts that the grammar can read in only the wanted way."""

import calendar
import re
import unicodedata

_MARKS = {
    "-": "dash",
    ".": "dot",
    ",": "comma",
    ":": "colon",
    ";": "semicolon",
    "?": "question mark",
    "_": "underscore",
}
_MARKS |= {"!": "exclamation mark", "'": "apostrophe", '"': "quote", "(": "open bracket", ")": "close bracket"}
_MARKS |= {"*": "star", "#": "hash", "/": "slash", "+": "plus", "|": "bar", ">": "greater than", "`": "back quote"}
_MARKS |= {"[": "open square bracket", "]": "close square bracket", "{": "open brace", "}": "close brace"}
_ROMAN = {"I": 1, "V": 5, "X": 10, "L": 50, "C": 100, "D": 500, "M": 1000}
_MONTHS = "January February March April May June July August September October November December".split()  # noqa: SIM905

# Read as they would be without the element.
AS_WRITTEN = ("time", "currency", "fraction", "unit", "measure", "address", "duration", "net", "name")
_SPELLED, _DIGITS = ("characters", "spell-out", "letters", "verbatim"), ("digits", "number_digit", "telephone")


def _characters(text: str) -> list[str]:
    return [
        ","
        if character.isspace()
        else f"{character.upper()}."
        if character.isalpha()
        else _MARKS.get(character, character)
        for character in " ".join(text.split())
    ]


def _number(text: str) -> str | None:
    """A number with thousands separators, so that it is not read as a year or code."""
    if re.fullmatch("[IVXLCDM]+", text):
        values = [_ROMAN[letter] for letter in text]
        text = str(
            sum(-value if value < after else value for value, after in zip(values, [*values[1:], 0], strict=True))
        )
    parts = re.fullmatch(r"([-+−]?)([0-9]{1,15})(\.[0-9]+)?", text.replace(",", ""))
    return f"{parts[1]}{int(parts[2]):,}{parts[3] or ''}" if parts else None


def _date(text: str, order: str) -> str | None:
    fields, order = re.findall("[0-9]{1,4}", text), "".join(dict.fromkeys(order))
    if not order or re.search("[A-Za-z]", text):
        return text
    if re.fullmatch("[0-9]{8}", text) and len(order) == 3:
        fields = list(re.findall("".join("(....)" if field == "y" else "(..)" for field in order), text)[0])
    if len(fields) != len(order) or set(order) - set("dmy"):
        return None
    date = dict(zip(order, fields, strict=True))
    month, day = int(date.get("m", 1)), int(date.get("d", 1))
    if not (1 <= month <= 12 and 1 <= day <= calendar.monthrange(2000, month)[1]):
        return None
    words = {"m": _MONTHS[month - 1], "d": f"{day}th", "y": date.get("y", "")}
    return " ".join(words[field] for field in "mdy" if field in date)


def say_as_in_any_language(text: str, kind: str) -> list[str] | None:
    """The kinds that need no words of a language."""
    if kind in _SPELLED or kind in _DIGITS:
        return ["," if each in " -" else each for each in unicodedata.normalize("NFC", " ".join(text.split()))]
    return [text] if kind in (*AS_WRITTEN, "cardinal", "number") else None


def say_as(text: str, kind: str, form: str) -> list[str] | None:
    """Texts to read one by one, with "," for a break; None if the content is not of that kind."""
    if kind in _SPELLED:
        return _characters(text)
    if kind in _DIGITS:
        grouped = re.sub(r"[-.()\s]+", " ", text) if kind == "telephone" else text
        return _characters(grouped) if re.search("[0-9]", text) else None
    reading = text if kind in AS_WRITTEN else None
    if kind in ("cardinal", "number"):
        reading = _number(text)
    elif kind == "ordinal":
        number = _number(re.sub("st$|nd$|rd$|th$", "", text))
        reading = f"{number}th" if number and number.replace(",", "").isdigit() else None
    elif kind == "date":
        reading = _date(text, form)
    return None if reading is None else [reading]

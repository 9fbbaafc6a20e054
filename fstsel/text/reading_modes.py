"""How a text is read out, as a screen reader asks: its punctuation, letter by letter, its capitals, line by line."""

from typing import NamedTuple

from fstsel.errors import SettingsError

PUNCTUATION, CAPITALS = ("none", "some", "most", "all"), ("none", "spell", "pitch")


class Modes(NamedTuple):
    punctuation: str = "none"
    spell: bool = False
    capitals: str = "none"
    lines: bool = False

    def checked(self) -> "Modes":
        for name, value, choices in (
            ("punctuation", self.punctuation, PUNCTUATION),
            ("capitals", self.capitals, CAPITALS),
        ):
            if value not in choices:
                raise SettingsError(f"{name} must be one of {', '.join(choices)}, not {value!r}")
        return self


USUAL_MODES = Modes()

"""What the numeric classes read around a number: signs, dashes, spaces and neighbouring words."""

from collections.abc import Iterable

from fstsel.text.normalization.marks import Mark
from fstsel.text.normalization.rules import Rule, at, delete, insert, mapping, one_of, optional, rewrite
from fstsel.text.word_lists import first_column

from .alphabet import WORDS

GAP = optional(delete(" ")) + insert(" ")
WORD_END = at(Mark.WORD_EDGE)
DASH = one_of("-", " - ")
TO = rewrite(DASH, " to ")
COMMA = rewrite(one_of(" ", ",", ", ", " , "), " ")
ASSIGNMENTS = {"+=": "plus equals ", "-=": "minus equals ", "*=": "times equals ", "/=": "divided by equals "}
# Where "-5" and ".5" are numbers, which they are not in "F-5" or "Fig.5".
DETACHED = one_of(at(Mark.START), delete(one_of(" ", "[")), rewrite("(", ", "), mapping({"=": "equals "} | ASSIGNMENTS))
SIGN = one_of(DETACHED + mapping({"-": "minus ", "+": "plus "}), rewrite(one_of("±", "+/-"), "plus or minus") + GAP)


def cased(word: str) -> list[str]:
    return [word.lower(), word.capitalize(), word.upper()]


def words(*these: str) -> Rule:
    """Any of the words in any case, said as it is."""
    return mapping((written, word) for word in these for written in cased(word))


def listed(name: str) -> Rule:
    """Any word of a list in words/."""
    return words(*sorted(first_column(WORDS / f"{name}.tsv")))


def spelled(codes: Iterable[str]) -> Rule:
    """AD, A.D or A.D. → a. d."""
    return mapping(
        (written, " ".join(code.lower()).replace("a", "a."))
        for code in codes
        for written in (code, ".".join(code), ".".join(code) + ".")
    )


def joined(rule: Rule, separator: Rule) -> Rule:
    """The rule once or more. Optimizing leaves one copy of it."""
    return (rule + (separator + rule).star).optimize()

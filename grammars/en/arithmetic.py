"""Simple arithmetic."""

from fstsel.text.normalization.rules import Rule, delete, insert, mapping, one_of, optional, rewrite, weighted

from .alphabet import DIGIT
from .cardinal import short_cardinal
from .context import SIGN, WORD_END, joined
from .decimal import short_number

OPERATORS = {"+": "plus", "*": "times", "×": "times", "÷": "divided by", "^": "to the power of"}
# These are operators only in an equation: elsewhere 5-3 is a score, 3/4 a fraction and 2x8 a size.
AMBIGUOUS_OPERATORS = {"-": "minus", "/": "divided by", "x": "times"}
RELATIONS = {"=": "equals", "≠": "is not equal to", "≈": "is approximately"}


def _infix(names: dict[str, str]) -> Rule:
    space = optional(delete(" ")) + insert(" ")
    return space + mapping(names) + space


def arithmetic() -> Rule:
    """5 - 3 = 2 → five minus three equals two; 6*7; 10²; 1e-6."""
    power = mapping({"²": " squared", "³": " cubed"})
    term = (short_number() | one_of(*"xyn") + WORD_END) + optional(power)
    side = joined(term, _infix(OPERATORS | AMBIGUOUS_OPERATORS))
    minus = optional(rewrite("-", "minus "))
    exponent = (
        rewrite("e", " times ten to the power of ") + (minus | delete("+")) + (DIGIT ** (1, 2) @ short_cardinal())
    )
    # Dearer than a size, so that 2×8 alone is "two by eight".
    product = weighted(short_number() + (_infix(OPERATORS) + minus + short_number()).plus, 0.1)
    return optional(SIGN) + one_of(
        side + _infix(RELATIONS) + minus + side, product, short_number() + (power | exponent + WORD_END)
    )

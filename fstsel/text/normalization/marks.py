"""Marks: labels beyond the bytes that a rule may ask for between two characters, without consuming any text.

The acceptor of a sentence has a loop for each mark that holds at a place, so rules see context that they do not read.
"""

import enum
import re
from collections.abc import Callable, Iterator


class Mark(enum.IntEnum):
    BOUNDARY = 256  # a token may end here: not inside a word or a run of digits
    WORD_EDGE = 257  # no letter or digit on one side or the other
    START = 258  # nothing speakable comes before
    END = 259  # nothing speakable follows
    DAY_FIRST = 260  # everywhere, if the setting says that 03/04 is the third of April
    MONTH_FIRST = 261  # everywhere, if not
    AFTER_LETTER = 262  # a letter comes just before, or a letter and its punctuation
    BEFORE_LETTER = 263  # a letter comes next
    AFTER_NAME = 264  # after a word such as Elm or 5th, and after its space; a sentence's first word needs a comma
    BEFORE_NAME = 265  # the next word has a capital
    BEFORE_LOWER_CASE = 266  # a space and a small letter come next
    BEFORE_NUMBER = 267  # a digit comes next, perhaps after a space
    BEFORE_PAUSE = 268  # punctuation comes next, or nothing
    DICTIONARY_WORD = 269  # capitals start here that the dictionary says as a word
    SHOUTED = 270  # capitals start here, in a stretch of text that is written in capitals
    IN_CODE = 271  # between two spaces there is a digit, or a dot, slash or @ with more after it
    EMPHASIS = 272  # before a * or _ that is one of a pair
    MIXED_CASE = 273  # a word starts here that has small letters and a capital after its first letter


# An output label from here on names the rule that read a token.
FIRST_RULE_LABEL = 1000

_NAME = rb"(?:(?<=[ (\"-])[A-Z][a-z]+(?:'s)?|\b[A-Z][a-z]+(?= ?,)|(?<=[0-9])(?:st|nd|rd|th))\b"
# Each of these holds where a match ends.
_NEIGHBOURS = [
    (mark, re.compile(pattern))
    for mark, pattern in (
        (Mark.AFTER_LETTER, rb"[A-Za-z][.,!?]?(?=[^A-Za-z .,!?])"),
        (Mark.BEFORE_LETTER, rb"[^A-Za-z ](?=[A-Za-z])"),
        (Mark.AFTER_NAME, _NAME),
        (Mark.AFTER_NAME, _NAME + b" "),
        (Mark.BEFORE_NAME, rb"[^ ](?= [A-Z])|\.(?=[A-Z])"),
        (Mark.BEFORE_LOWER_CASE, rb"[^ ](?= [a-z])"),
        (Mark.MIXED_CASE, rb"(?<![A-Za-z])(?=[A-Za-z][a-z]*[A-Z])(?=[A-Z]*[a-z])"),
        (Mark.BEFORE_NUMBER, rb"[^ 0-9](?= ?[0-9])"),
        (Mark.BEFORE_PAUSE, rb"[A-Za-z0-9.](?= ?(?:[,.;:!?()\"]|$))"),
    )
]
_EMPHASIS = re.compile(rb"(?<![\w*])([*_])[^ *_](?:[^*_]*[^ *_])?\1(?![\w*])")
_CODE = re.compile(rb"(?<![^ ])[^ ]*?(?:[0-9]|[./@][^ ])[^ ]*")
_CAPITALS = re.compile(rb"(?<![A-Za-z])[A-Z]+(?![A-Za-z])")
_STRETCH_OF_CAPITALS = re.compile(rb"(?<![A-Za-z])[A-Z][^a-z]*(?<=[A-Z])(?![A-Za-z])")
# Short initialisms are often words by chance ("US IT jobs"), so shouting takes this many letters of dictionary words.
_SHOUTED_LETTERS = 5


def context_marks(data: bytes, is_word: Callable[[str], bool]) -> Iterator[tuple[int, Mark]]:
    """The places of the marks that tell of neighbouring words and of capitals."""
    for mark, pattern in _NEIGHBOURS:
        for match in pattern.finditer(data):
            yield match.end(), mark
    for pair in _EMPHASIS.finditer(data):
        yield from ((pair.start(), Mark.EMPHASIS), (pair.end() - 1, Mark.EMPHASIS))
    for code in _CODE.finditer(data):
        yield from ((place, Mark.IN_CODE) for place in range(*code.span()))
    for stretch in _STRETCH_OF_CAPITALS.finditer(data):
        runs = list(_CAPITALS.finditer(data, *stretch.span()))
        words = [run for run in runs if len(run[0]) > 1 and is_word(run[0].decode().lower())]
        yield from ((word.start(), Mark.DICTIONARY_WORD) for word in words)
        letters = sum(len(word[0]) for word in words)
        if len(runs) > 1 and (letters >= _SHOUTED_LETTERS or (len(words) > 1 and data.isupper())):
            yield from ((run.start(), Mark.SHOUTED) for run in runs)

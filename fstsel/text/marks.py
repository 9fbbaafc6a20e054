"""Marks: labels beyond the bytes that a rule may ask for between two characters, without consuming any text.

The acceptor of a sentence has a loop for each mark that holds at a place, so rules see context that they do not read.
"""

import enum


class Mark(enum.IntEnum):
    BOUNDARY = 256  # a token may end here: not inside a word or a run of digits
    WORD_EDGE = 257  # no letter or digit on one side or the other
    START = 258  # nothing speakable comes before
    END = 259  # nothing speakable follows
    DAY_FIRST = 260  # everywhere, if the setting says that 03/04 is the third of April
    MONTH_FIRST = 261  # everywhere, if not


# An output label from here on names the rule that read a token.
FIRST_RULE_LABEL = 1000

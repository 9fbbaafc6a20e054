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
    LOOSE = 274  # before a sign that does not stand between two letters or digits, or a stop before a capital
    BEFORE_AMOUNT = 275  # a digit or a price comes next, perhaps after a space
    SPELLING = 276  # before an A among other lone letters
    MENU = 277  # before a " > " between the names of menus
    BEARING = 278  # before a point of the compass, in a sentence about directions
    ATTRIBUTE = 279  # an amount starts here that may describe a noun
    BEFORE_NOUN = 280  # and that noun comes next
    COUNT = 281  # a number starts here that has a plural after it
    RECORD = 282  # a team's wins and losses start here
    UNPAIRED_QUOTE = 283  # before a " after a digit, in a sentence with no quotation
    BEFORE_SIZE = 284  # after the "in" of "12 in long" or "3 in of snow"
    BEFORE_SIZED = 285  # after the "in" of "a 9 in pan"
    OPTION = 286  # after the dashes of a program's option
    DEGREES = 287  # after the F or C of a number, in a sentence about heat
    DOT_NAME = 288  # before the stop that opens a name such as .profile or ./run
    BEFORE_YEAR = 289  # a space and a year of our time come next
    AFTER_DATE = 290  # after a date in figures, and its space
    BEFORE_ASIDE = 291  # at a word before "(s)", "v.", " / ", an age and the like; keeps those rules from other words
    NAMING = 292  # a number starts here that names something and counts nothing: room 204
    OUT_OF = 293  # a score starts here: rated 8/10; 9-14 shooting
    ODDS = 294  # betting odds start here
    WICKETS = 295  # a cricket score starts here
    AVERAGE = 296  # a batting average starts here
    CLOCK = 297  # a time of day starts here that has no colon: at 0645; from 15.00
    ELAPSED = 298  # a length of time starts here whose unit is one letter: 15m ago
    BY = 299  # at an x between two sizes, and at its space
    SIZE = 300  # one of those sizes starts here
    DIFFERENCE = 301  # at a hyphen that its neighbours show to be a minus, and at its space
    BEFORE_FOOD = 302  # after the unit of "2 c flour" or "1/2 tsp salt"
    SHORT_CODE = 303  # a number starts here that a text message is sent to
    EQUIVALENT = 304  # at the slash between two ways to give an amount: 55g/2oz
    PER = 305  # at the slash between two amounts that make a rate: 5mg/2mL
    AMPS = 306  # after the A of a number, in a sentence about electricity
    PART_OF = 307  # a place in a series starts here: lap 42/57
    JOINED_WORDS = 308  # a name starts here that is made of capitalized words, and that the dictionary lacks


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
        (
            Mark.SPELLING,
            rb"(?<![\w'])[B-HJ-Z] (?=A\b(?! [a-z]| [A-Z][A-Za-z]))|\b(?=A [A-Z](?: [A-Z]\b| [0-9]|[,.?!]?$|,))",
        ),
        (Mark.BEFORE_ASIDE, rb"\b(?=[A-Za-z']++(?:\(| (?:v\.|[A-Z][A-Z]\b|/ |\([cC]\)|[0-9]+ ?y/?o\b)))"),
        (Mark.BEFORE_PAUSE, rb"[A-Za-z0-9.](?= ?(?:[,.;:!?()\"]|$))"),
    )
]
# The patterns that few sentences need are compiled on first use.
_SIGN_RUN = re.compile(rb"([.*_~#=])\1*")
# An operator beside a bracket: (a+b)*c, 2*(x), (a+b)**2.
_BRACKETED_OPERATOR = re.compile(rb"(?<=[)\]])\*(?:[\w(]|\*[0-9])|(?<=\w)\*\(")
_BEFORE_AMOUNT = re.compile(rb"[A~](?= ?(?:[A-Z]{0,2}\$|[\x80-\xff]{2,3}|[-.])?[0-9])")
_OPTION = (
    rb"(?<![^ \[(`\"'])(?:--(?=[a-z])"
    rb"|-(?=[a-z]{1,8}[0-9]{0,2}\b|[A-Z]{1,2}\b|[A-Z]\w+=|[DU][A-Z_]{3}|O[0-3s]\b|W(?:all\b|error|extra|no-)))"
)
_DOT_NAME = rb"[a-z]{2}|[a-z]\b|NET\b|/[\w.]"
_MENU = rb"[A-Za-z][a-z][A-Za-z0-9.]*(?= > [A-Z][A-Za-z])"
_POINT = rb"(?:[NS][EW]|NN[EW]|SS[EW]|[EW][NS][EW])\b"
_CAPITAL_POINT = re.compile(rb"[NSEW]\b")
_BEARING = (
    rb"\b(?=%s)|(?:(?:\b(?:[Ww]inds?:?|[Ss]well|from the|to the|fac(?:es|ing)|[Hh]ead(?:ing)?|moving|becoming|then"
    rb"|miles?|[Gg]o)|(?<![a-z])(?:km|mi)) (?:are |will be )?)(?=[NSEW]\b(?![.'-]\w))"
    rb"|\b(?=[NSEW] (?:winds?|swell|coast|side|Wales|England|Scotland|Ireland)\b)" % _POINT
)
_DIRECTIONS = (
    rb"(?i:\b(?:wind|gust|gale|rain|snow|shower|breez|swell|storm|head|mov|fac(?:ing|es)|corner|coast|side|bearing|mile|mph|km|knot|kt|blocks))"
    rb"|[0-9]km|%s of\b" % _POINT
)
_EMPHASIS = rb"(?<![\w*])(?!(?<=[)\]])\*)([*_])[^ *_](?:[^*_]*[^ *_])?\1(?![\w*])"
_CODE = re.compile(rb"(?<![^ ])[^ ]*?(?:[0-9]|[./@][^ ])[^ ]*")
_CAPITALS = re.compile(rb"(?<![A-Za-z])[A-Z]+(?![A-Za-z])")
_STRETCH_OF_CAPITALS = re.compile(rb"(?<![A-Za-z])[A-Z][^a-z]*(?<=[A-Z])(?![A-Za-z])")
# Short initialisms are often words by chance ("US IT jobs"), so shouting takes this many letters of dictionary words.
_SHOUTED_LETTERS = 5
_LONGEST_NAME = 60
_SHORTEST_TAIL = 4  # of a word that follows one spelled capital


def _sign_marks(data: bytes) -> Iterator[tuple[int, Mark]]:
    for run in _SIGN_RUN.finditer(data):
        before, after = data[max(run.start() - 1, 0) : run.start()], data[run.end() : run.end() + 2]
        is_stop = run[1] == b"." and (
            len(run[0]) > 1 or (after.istitle() and after[:1].isupper() and not before.isdigit())
        )
        is_opening = before in (b"", b" ", b"/", b"*", b"`", b'"', b"(") and len(run[0]) == 1 and run[1] == b"."
        is_opening |= run[0] == b"." and data[max(run.start() - 2, 0) : run.start()] in (b" '", b"('")
        is_opening |= run[0] == b"." and after.istitle() and data.endswith(b"README", 0, run.start())
        if is_opening and (before.isalpha() or re.match(_DOT_NAME, data[run.end() : run.end() + 4])):
            yield run.start(), Mark.DOT_NAME
        elif is_stop or not (
            (before.isalnum() and after[:1].isalnum()) or _BRACKETED_OPERATOR.match(data, run.start())
        ):
            yield from ((place, Mark.LOOSE) for place in range(*run.span()))
    if b"-" in data:
        for dashes in re.finditer(_OPTION, data):
            yield from ((dashes.end(), Mark.OPTION), (dashes.end(), Mark.SPELLING))
    if b">" in data:
        yield from ((name.end(), Mark.MENU) for name in re.finditer(_MENU, data))


def _mixed_case_marks(data: bytes, start: int, is_word: Callable[[str], bool]) -> Iterator[tuple[int, Mark]]:
    """The words inside NULLs, GDBserver and KillUserProcesses."""
    name = re.split(rb"[^A-Za-z]", data[start : start + _LONGEST_NAME], maxsplit=1)[0].decode()
    if parts := re.fullmatch(r"([A-Z]{3,})([a-z]+)", name):
        capitals, tail = parts[1].lower(), parts[2]
        if len(capitals) >= _SHORTEST_TAIL and is_word(capitals):
            yield start, Mark.DICTIONARY_WORD
        if len(tail) > 2 and (tail == "ish" or is_word(tail)) and not is_word(capitals[-1] + tail):
            yield start + len(capitals), Mark.DICTIONARY_WORD
    elif re.fullmatch(r"[A-Z]?(?:[A-Z][a-z]+){2,}", name) and not is_word(name.lower()):
        words = re.findall(r"[A-Z][a-z]+", name)
        if len(words) > 2 or min(map(len, words)) > 2:
            yield start, Mark.JOINED_WORDS


def context_marks(data: bytes, is_word: Callable[[str], bool]) -> Iterator[tuple[int, Mark]]:
    """The places of the marks that tell of neighbouring words and of capitals."""
    for mark, pattern in _NEIGHBOURS:
        for match in pattern.finditer(data):
            yield match.end(), mark
            if mark is Mark.MIXED_CASE:
                yield from _mixed_case_marks(data, match.end(), is_word)
    yield from _sign_marks(data)
    yield from ((match.end(), Mark.BEFORE_AMOUNT) for match in _BEFORE_AMOUNT.finditer(data))
    if _CAPITAL_POINT.search(data) and re.search(_DIRECTIONS, data):
        yield from ((match.end(), Mark.BEARING) for match in re.finditer(_BEARING, data))
    for pair in re.finditer(_EMPHASIS, data) if b"*" in data or b"_" in data else ():
        yield from ((pair.start(), Mark.EMPHASIS), (pair.end() - 1, Mark.EMPHASIS))
    for code in _CODE.finditer(data):
        yield from ((place, Mark.IN_CODE) for place in range(*code.span()))
    for stretch in _STRETCH_OF_CAPITALS.finditer(data):
        runs = list(_CAPITALS.finditer(data, *stretch.span()))
        words = [run for run in runs if len(run[0]) > 1 and is_word(run[0].decode().lower())]
        yield from ((word.start(), Mark.DICTIONARY_WORD) for word in words)
        for run in runs:  # as in VPATH
            is_macro = len(run[0]) > 3 and data[max(run.start() - 1, 0) : run.start() + 1] == b"-D"
            if (len(run[0]) > _SHORTEST_TAIL or is_macro) and is_word(run[0][1:].decode().lower()):
                yield run.start() + 1, Mark.DICTIONARY_WORD
        letters = sum(len(word[0]) for word in words)
        if len(runs) > 1 and (letters >= _SHOUTED_LETTERS or (len(words) > 1 and data.isupper())):
            yield from ((run.start(), Mark.SHOUTED) for run in runs)

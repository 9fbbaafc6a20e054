"""The marks that tell what a number is for, from the words around it."""

import re
from collections.abc import Callable, Iterator, Sequence

from fstsel.text.normalization.marks import Mark

# Gives each word's usual part of speech, as a Penn Treebank tag.
WordClasses = Callable[[Sequence[str]], list[str]]

_AMOUNT = re.compile(r"(?<![^ (\"'~])(?:[A-Z]{0,3}(?:\$|[\x80-\xff]{2,3})|[A-Z]{3} )?[0-9][^ ]*")
_NEXT_WORD = re.compile(r" ([A-Za-z][\w.'-]*|[0-9][^ ]*)")
MOST_WORDS_IN_AMOUNT = 4  # "$5 to $9 million", "3 sq. ft."
_ARTICLES = ("a", "an")
_DETERMINERS = frozenset(
    "a an the this these those my your his its our their each every another any no some one two three four five six "  # noqa: SIM905
    "seven eight nine ten twelve dozen several many few whose".split()
)
# Nouns and adjectives that follow an amount without being what it describes.
_ADVERBIAL = frozenset(
    "today tonight tomorrow yesterday last next worth apiece total flat cash change back home online short extra plus "  # noqa: SIM905
    "monday tuesday wednesday thursday friday saturday sunday daily weekly monthly yearly north south east west "
    "northeast northwest southeast southwest upstream downstream offshore inland left due payable available "
    "overnight upfront outstanding higher lower cheaper more less later earlier old".split()
)
# "10 m long" is ten meters, and "a 10 m long rope" has a meter.
_DIMENSIONS = frozenset(["long", "wide", "tall", "high", "deep", "thick"])
# With no article, an amount is how much there is ("500 g flour"), unless it is the size of one of these.
_SIZED = frozenset(
    "flat bill note coin deposit fee fine deal grant loan voucher coupon "  # noqa: SIM905
    "gift ticket prize bonus reward budget fund plan "
    "charge contract package investment donation payment discount rebate limit minimum maximum increase check "
    "settlement lawsuit project acquisition bid offer tablet capsule pill dose bag bottle can jar tin pack box carton "
    "sack tank pan race run walk hike trail battery cable bulb drive lens screen dumbbell plate weight gust wind "
    "portion round cube slice piece strip chunk ball square zone radius interval session break".split()
)
_ALSO_OTHER_WORDS = ("can", "run", "walk", "plan", "offer", "check", "drive", "break", "square", "round", "flat")
_RECORD = re.compile(
    r"(?P<cue>\b(?:are|is|were|was|went|going|finished|now|improved? to|improves to|f[ae]lls? to|moved? to) )?"
    r"(?<![\w.-])(?P<won>[0-9]{1,3})-(?P<lost>[0-9]{1,3})(?![\w-])"
    r"(?P<after> (?:record|overall|start|at home|on the (?:season|year|road)|"
    r"(?:this|last) season|in (?:the )?conference))?"
)
_IN_BEFORE_SIZE = re.compile(r"[0-9] in(?= (?:of|long|wide|tall|high|deep|thick|apart|across|in diameter|x [0-9])\b)")
_IN_BEFORE_SIZED = re.compile(
    r"[0-9] in(?= (?:\w+ )?(?:pan|skillet|dish|tin|pie|cake|pizza|tortilla|screen|display|"
    r"monitor|laptop|tablet|TV|wheel|"
    r"rim|tire|pipe|nail|screw|blade|pot|board|heel|gap|hole|piece|cube|strip|slice|ruler|record|disk|speaker)s?\b)"
)
_HEAT = re.compile(
    r"°|\b(?:oven|bak|roast|(?:pre)?heat|cook|fry|temp|high|low|feels|fever|warm|cool|cold|hot|chill|boil|freez|degree|stor)",
    re.IGNORECASE,
)
_DEGREES = re.compile(r"[0-9] ?[FC]\b")
_YEAR = re.compile(r"(?= (?:19|20)[0-9]{2}\b)")
_DATE = re.compile(r"[0-9]{1,4}[-/][0-9]{1,2}[-/][0-9]{2,4},? |\b[A-Z][a-z]{2,8}(?: [0-9]{1,2},?)? [12][0-9]{3},? ")
_INCHES = re.compile(r'(?<=[0-9])"')


def _tags(words: list[str], classes: WordClasses) -> list[str]:
    """A word too rare to have a class is a noun, unless it ends like an adverb or a verb."""
    guesses = {"-s": "NNS", "-y": "RB", "-d": "VBN", "-g": "VBG"}
    return [guesses.get(tag, "NN") if tag[0] == "-" and tag[1:] else tag for tag in classes(words)]


def _is_determined(before: list[str], classes: WordClasses) -> str:
    """The determiner, count or possessive that the words before an amount end in, past any adjectives; else ""."""
    for word in reversed(before[-3:]):
        word = word.lstrip("(\"'").lower()
        if word in _DETERMINERS or (word.isdigit() and len(word) < 3) or (word.endswith("'s") and len(word) > 6):
            return word
        if not word.isalpha() or _tags([word], classes)[0] not in ("JJ", "VBN", "VBD", "JJS"):
            break
    return ""


def _describes(determiner: str, following: list[str], classes: WordClasses) -> bool:
    """Whether an amount stands before the noun that it describes."""
    words = [word.lower().rstrip(".").rpartition("-")[2] for word in following]
    is_noun_here = words[0] == "flat" or (len(words) > 1 and words[1] in _SIZED)
    if words[0] in _ADVERBIAL and not (determiner and is_noun_here):
        return False
    if words[0].removesuffix("s") in _SIZED or words[0] in ("boxes", "batteries", "lenses"):
        return bool(determiner) or words[0] not in _ALSO_OTHER_WORDS
    if not determiner:
        return False
    tags = _tags(words, classes)
    first, is_before_noun = tags[0], len(tags) > 1 and tags[1].startswith(("NN", "JJ"))
    if words[0] in _DIMENSIONS:
        return is_before_noun
    if following[0][0].isupper():
        return determiner in _ARTICLES or is_before_noun
    is_verb_or_noun = first == "VB" or (first in ("VBP", "VBG") and determiner in _ARTICLES)
    return first in ("NN", "NNS", "NNP") or is_verb_or_noun or (first in ("JJ", "VBG") and is_before_noun)


def _attribute_marks(text: str, classes: WordClasses) -> Iterator[tuple[int, Mark]]:
    """Only the grammar knows where an amount ends, so every word's end at which it could is marked."""
    for amount in _AMOUNT.finditer(text):
        ends, words = [amount.end()], list[str]()
        while len(words) <= MOST_WORDS_IN_AMOUNT and (word := _NEXT_WORD.match(text, ends[-1])):
            ends.append(word.end())
            words.append(word[1])
        if not words:
            continue
        determiner = _is_determined(text[max(amount.start() - 60, 0) : amount.start()].split(), classes)
        if _tags(words[:1], classes)[0] == "NNS" or words[0] == "people":
            yield amount.start(), Mark.COUNT
        for place, end in enumerate(ends[:-1][:MOST_WORDS_IN_AMOUNT]):
            if _describes(determiner, words[place : place + 2], classes):
                yield from ((amount.start(), Mark.ATTRIBUTE), (end, Mark.BEFORE_NOUN))


def number_marks(text: str, classes: WordClasses) -> Iterator[tuple[int, Mark]]:
    """`text` has a character for each byte."""
    yield from _attribute_marks(text, classes)
    yield from ((match.end(), Mark.BEFORE_SIZE) for match in _IN_BEFORE_SIZE.finditer(text))
    yield from ((match.end(), Mark.BEFORE_SIZED) for match in _IN_BEFORE_SIZED.finditer(text))
    yield from ((match.end(), Mark.BEFORE_YEAR) for match in _YEAR.finditer(text))
    yield from ((match.end(), Mark.AFTER_DATE) for match in _DATE.finditer(text))
    if _HEAT.search(text):
        yield from ((match.end(), Mark.DEGREES) for match in _DEGREES.finditer(text))
    for score in _RECORD.finditer(text):
        if score["after"] or (score["cue"] and int(score["won"]) >= int(score["lost"])):
            yield score.start("won"), Mark.RECORD
    if not re.search(r'(?<![0-9])"', text):
        yield from ((inches.start(), Mark.UNPAIRED_QUOTE) for inches in _INCHES.finditer(text))

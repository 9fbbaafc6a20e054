"""The marks of a sentence with numbers, and among them those that tell whether an amount describes a noun."""

import re
from collections.abc import Callable, Iterator, Sequence

from fstsel.text.normalization.cue_marks import cue_marks
from fstsel.text.normalization.marks import Mark

# Gives each word's usual part of speech, as a Penn Treebank tag.
WordClasses = Callable[[Sequence[str]], list[str]]

_AMOUNT = re.compile(r"(?<![^ (\"'~])(?:[A-Z]{0,3}(?:\$|[\x80-\xff]{2,3})|[A-Z]{3} )?[0-9][^ ]*")
_NEXT_WORD = re.compile(r" ([A-Za-z][\w./'-]*|[0-9][^ ]*)")
MOST_WORDS_IN_AMOUNT = 4  # "$5 to $9 million", "3 sq. ft."
_ARTICLES = ("a", "an")
_DETERMINERS = frozenset(
    "a an the this that these those my your his her its our their each every another any no some one two three "  # noqa: SIM905
    "four five six seven eight nine ten twelve dozen several many few whose".split()
)
# Nouns and adjectives that follow an amount without being what it describes.
_ADVERBIAL = frozenset(
    "today tonight tomorrow yesterday last next worth apiece total flat cash change back home online short extra plus "  # noqa: SIM905
    "monday tuesday wednesday thursday friday saturday sunday daily weekly monthly yearly north south east west "
    "northeast northwest southeast southwest upstream downstream offshore inland left due payable available "
    "overnight upfront outstanding higher lower cheaper more less later earlier old".split()
)
_ALSO_ADJECTIVES = ("flat", "cash", "daily", "weekly", "monthly", "yearly", "online", "overnight", "upfront", "extra")
# "10 m long" is ten meters, and "a 10 m long rope" has a meter.
_DIMENSIONS = frozenset(["long", "wide", "tall", "high", "deep", "thick"])
# With no article, an amount is how much there is ("500 g flour"), unless it is the size of one of these.
_SIZED = frozenset(
    "flat bill note coin deposit fee fine deal grant loan voucher coupon "  # noqa: SIM905
    "gift ticket prize bonus reward budget fund plan "
    "charge contract package investment donation payment discount rebate limit minimum maximum increase check "
    "settlement lawsuit project acquisition bid offer tablet capsule pill dose bag bottle can jar tin pack box carton "
    "sack tank pan race run walk hike trail battery cable bulb drive lens screen dumbbell plate weight gust wind "
    "portion round cube slice piece strip chunk ball square zone radius interval session break wave swell "
    "ceiling".split()
)
_ALSO_OTHER_WORDS = ("can", "run", "walk", "plan", "offer", "check", "drive", "break", "square", "round", "flat")
# Of these there is some amount, as in "2 lb potatoes". Before a plural, any other unit gives the size of each.
_BULK = r"(?i)(?:[mk]?gs?|mcg|lbs?|oz|[mcd]?l|tsps?|tbsps?|tbs|qts?|gal|pkgs?|doz|c|t|pt|%|pct)\.?"
_NOT_DESCRIBED = frozenset(
    "dollars pounds euros bucks times years months weeks days hours minutes costs covers hurdles".split()  # noqa: SIM905
)
_COMPOUND_MODIFIER = re.compile(r"\w+-[a-z]+,?")  # a 5-year, $90 million deal
_PLURAL_UNITS = ("mins", "secs", "hrs", "wks", "yrs")
_SPOONS = ("tsp", "tbsp", "tbs", "c", "t")
_FOODS = ("water", "milk", "flour", "sugar", "butter", "oil", "stock", "cream", "rice", "cheese", "potatoes", "beef")
_FIGURES = re.compile(r"[^A-Za-z%]*")
_PACKAGE = (
    r"(?<=\()[0-9][^()]{1,16}(?=\) "
    r"(?:can|jar|tin|bag|box|bottle|pack|package|packet|carton|container|block|stick|tub)(?:e?s)?\b)"
)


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
        is_adjective = word.isalpha() and _tags([word], classes)[0] in ("JJ", "VBN", "VBD", "JJS")
        if not (is_adjective or _COMPOUND_MODIFIER.fullmatch(word)):
            break
    return ""


def _describes(determiner: str, last: str, following: list[str], classes: WordClasses) -> bool:
    """Whether an amount, whose last word is given, stands before the noun that it describes."""
    if last.endswith(".") and following[0].istitle() and not determiner:
        return False  # a sentence has ended
    if last.endswith(_PLURAL_UNITS):
        return False
    words = [word.lower().rstrip(".-").rpartition("-")[2] for word in following]
    tags, unit = _tags(words, classes), _FIGURES.sub("", last, 1).lower().rstrip(".")
    first, is_before_noun = tags[0], len(tags) > 1 and tags[1].startswith(("NN", "JJ"))
    if words[0] in _ADVERBIAL:
        is_adjective = words[0] in _ALSO_ADJECTIVES and is_before_noun and words[1] not in _ADVERBIAL
        return bool(determiner) and (is_adjective or words[0] == "flat" or (len(words) > 1 and words[1] in _SIZED))
    if words[0].removesuffix("s") in _SIZED or words[0] in ("boxes", "batteries", "lenses"):
        return bool(determiner) or words[0] not in _ALSO_OTHER_WORDS
    if determiner in ("the", "another") and re.fullmatch(_BULK, unit) and (unit in _SPOONS or words[0] in _FOODS):
        return False  # "the 2 tbsp oil" is how much oil
    if not determiner:
        if first in ("JJ", "VBN", "VBD") and words[-1] in ("winds", "gusts", "waves", "seas"):
            return True
        is_plural = first == "NNS" and following[0].islower() and words[0] not in _NOT_DESCRIBED
        return is_plural and not re.fullmatch(_BULK, unit)
    if words[0] in _DIMENSIONS or (words[0][:1].isdigit() and words[0][-1].isalpha()):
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
            if _describes(determiner, [amount[0], *words][place], words[place : place + 2], classes):
                yield from ((amount.start(), Mark.ATTRIBUTE), (end, Mark.BEFORE_NOUN))


def number_marks(text: str, classes: WordClasses) -> Iterator[tuple[int, Mark]]:
    """`text` has a character for each byte."""
    yield from _attribute_marks(text, classes)
    for size in re.finditer(_PACKAGE, text) if "(" in text else ():
        yield from ((size.start(), Mark.ATTRIBUTE), (size.end(), Mark.BEFORE_NOUN))
    yield from cue_marks(text)

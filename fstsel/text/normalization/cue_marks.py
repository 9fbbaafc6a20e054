"""The marks that tell what a number is for, from cue words beside it or from the sentence's subject."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from fstsel.text.normalization.marks import Mark


class Cue(NamedTuple):
    """The mark holds where a match of the pattern ends, in a sentence that has the subject.

    Compiling the patterns takes longer than speaking a sentence, so each waits for text that has one of its `clues`.
    They are pieces of lower-case text, parted by "|", in which 0 stands for any digit.
    """

    mark: Mark
    clues: str
    pattern: str
    subject: str = ""


def _any(words: str) -> str:
    """A pattern for any of these. An underscore stands for a space."""
    return f"(?:{'|'.join(words.split()).replace('_', ' ')})"


def _clues(words: str) -> str:
    """The clues for a pattern that `_any` made of plain words."""
    return words.removeprefix("(?:").removesuffix(")").replace("s?", "").lower()


_DIMENSIONS = _any(
    "of long wide tall high deep thick apart across in_diameter x_[0-9] is are was were will per possible"
)
_AFTER_A_DEPTH = _any("last by or and on at from with above below near overnight today tonight")
_SIZED_IN_INCHES = _any("""pan skillet dish tin pie cake pizza tortilla screen display monitor laptop tablet TV wheel
    rim tire pipe nail screw blade pot board heel gap hole piece cube strip slice ruler record disk speaker""")
_FOODS = _any("flour sugar milk butter oil water salt rice oats cream broth cheese vanilla honey juice chopped stir")
_HEAT = _any("""oven bak roast heat preheat cook fry temp high low feels fever warm cool cold hot chill boil freez
    degree stor sunn rain snow frost mild humid thermo fridge grill dew""")
_REACHING = _any("reach hit peak dip drop fall ris climb around about near at to above below under over")
_ELECTRICITY = _any("volt charg fuse breaker outlet circuit current power socket")
_UNITS = (
    Cue(Mark.BEFORE_SIZE, "0 in", rf"[0-9] in(?= {_DIMENSIONS}\b)"),
    Cue(Mark.BEFORE_SIZE, "0 in", rf"[0-9] in(?= {_AFTER_A_DEPTH}\b|[,)])", r"\b(?:rain|snow|hail)"),
    Cue(Mark.BEFORE_SIZE, "00.00 in", r"\b(?:2[89]|3[01])\.[0-9]{2} in\b", r"\b(?:pressure|baromet|altimeter)"),
    Cue(Mark.BEFORE_SIZED, "0 in", rf"[0-9] in(?= (?:\w+ )?{_SIZED_IN_INCHES}s?\b)"),
    Cue(Mark.BEFORE_FOOD, "0 c |0 t ", r"[0-9] [cTt](?= [a-z])", rf"\b{_FOODS}"),
    Cue(
        Mark.BEFORE_FOOD,
        "/0",
        r"/[0-9] ?(?:[Tt]b?sp|lb|oz)\.?(?= (?!(?:of|or|and|at|to|in|per|each|more|less)\b)[a-z])",
    ),
    Cue(
        Mark.DEGREES,
        "0f|0 f|0c|0 c",
        r"[0-9] ?[FC]\b",
        rf"°|\b{_HEAT}|(?: -|\b{_REACHING}(?:s|es|e|ed|ing)? )[0-9.]+[FC]\b",
    ),
    Cue(Mark.EQUIVALENT, "°/", r"[0-9]\xc2\xb0(?=/-?[0-9])"),
    Cue(Mark.EQUIVALENT, "gas ", r"\b[Gg]as (?:[Mm]ark )?[0-9](?=/[0-9]{3})"),
    Cue(Mark.AMPS, "0a|0 a", r"[0-9] ?A\b", rf"[0-9] ?(?:V|k?W)\b|\b{_ELECTRICITY}"),
)

_LABELS = _any("""room rm suite ste apt apartment unit gate flight hwy interstate bus exit error form port box boeing
    airbus xbox nokia iso rfc rtx gtx sr""")
_PLACES = _any("room rm suite ste apt apartment flat gate route rte highway hwy exit seat platform")
_LABELLED = r"(?=[1-9][0-9]{2,3}s?\b(?![,.:/][0-9]|%))"
# In "the bus 120 people" and "form 250 bonds", the number counts.
_COUNT = rf"[0-9]+ (?!{_any('is was has at and or to in on for from with by toward north south east west')}\b)[a-z]"
_BOOKS = _any("""Gen Genesis Exodus Leviticus Deut Deuteronomy Samuel Kings Ps Psalms? Prov Proverbs Ecclesiastes Isaiah
    Jeremiah Matt Matthew Mark Luke John Acts Rom Romans Cor Corinthians Galatians Eph Ephesians Philippians Tim Timothy
    Heb Hebrews James Peter Rev Revelation Quran Surah""")
_NAMES = (
    Cue(Mark.NAMING, "000", rf"\b(?:(?=[A-Z])(?i:{_LABELS})\.?|[Ff]light(?: [A-Z0-9]{{2}})?) #?{_LABELLED}"),
    Cue(Mark.NAMING, "000", rf"\b(?:{_LABELS}|US) #?(?!{_COUNT}){_LABELLED}"),
    Cue(Mark.NAMING, _clues(_PLACES), rf"\b(?i:{_PLACES})\.? #?(?=[1-9][0-9]?[A-Za-z]\b)"),
    Cue(
        Mark.NAMING, "rt|route|highway|hwy|exit", r"\b(?i:route|rte?|highway|hwy|exit)\.? (?=[1-9][0-9]{0,2} [NSEW]\b)"
    ),
    Cue(Mark.NAMING, "000s", r"\b(?=7[1-8]7s\b)"),  # airliners
    Cue(Mark.NAMING, _clues(_BOOKS), rf"\b{_BOOKS}\.? (?=[0-9]+:[0-9])"),
    Cue(Mark.SPELLING, "0a", r"[0-9]\.[0-9]+(?=a\b)"),
    Cue(Mark.SHORT_CODE, "text|reply|send", r"\b(?:[Tt]ext(?:ing)?|[Rr]eply|[Ss]end) \"?[A-Z]+\"? to "),
)

_NUMBER_START = r"(?<![\w/.])"
_FRACTION = r"[0-9.]+/[0-9]+\b(?!/| (?:of|the|cup|mile|inch|lb|tsp|tbsp)s?\b)"
_SCORING = _any("got scored? rated rating grade marks? solid shot made hit went pain (?:g[ia]ve|rate)_(?:it|this)")
_SCORED = _any(r"""stars points marks correct overall pain would patients people students cases passes shots attempts
    questions tests votes on_\w+_(?:\w+_)?(?:quiz|test|exam) from_(?:three|deep|beyond|\S+_range)
    at_the_line for_[0-9]+_y(?:ar)?ds""")
_PARTS = _any("lap page part step slide episode disc stage question attempt epoch patch")
_SCORES = (
    Cue(Mark.OUT_OF, "/0", rf"(?i:\b{_SCORING}(?: is| was| of| an?|:)? )(?={_FRACTION})"),
    Cue(Mark.OUT_OF, "/0", rf"{_NUMBER_START}(?<![Oo]n )(?={_FRACTION} {_SCORED}\b)"),
    Cue(
        Mark.OUT_OF,
        "/0|-0",
        rf"{_NUMBER_START}(?=[0-9]+[-/][0-9]+ (?:shooting|passing|from the (?:field|floor|line))\b)",
    ),
    Cue(Mark.PART_OF, "0/0", rf"(?i:\b{_PARTS}) (?=[0-9]+/[0-9]+\b(?!/| (?:of|inch|cup|mile|tsp|tbsp)))"),
    Cue(Mark.ODDS, "0/0", rf"{_NUMBER_START}(?=[0-9]+/[0-9]+\b)", r"\b(?:odds|favou?rite|outsider|bookmaker|bookie)"),
    Cue(
        Mark.WICKETS,
        "0/0|0-0",
        rf"{_NUMBER_START}(?=[0-9]+[-/][0-9]\b|[0-9][-/][1-9][0-9]\b(?! overs))",
        r"\b(?:overs|wickets?|stumps|bowled|declared|at (?:the close|tea|lunch)|not out)\b",
    ),
    Cue(Mark.AVERAGE, ".000", r"[ (](?=\.[0-9]{3}\b)", r"\b(?:batt|bats|hit|slugg|OPS|OBP|record|team|season|save)"),
)

_AT = r"\b(?i:at|by|until|till|from|to|and|between) "
_DOTTED_TIME = r"(?:[01]?[0-9]|2[0-3])\.[0-5][05]\b"
_NO_UNIT = r"(?: ?[-,;)]|\.?$|\. | (?:to|and|on|until|from|in|at|daily|every|today|tomorrow|[A-Z][a-z]+)\b)"
_TIMETABLE = _any(r"opens?\b doors check- start begin leav depart arriv meet kick train bus breakfast lunch dinner")
_TAKING = _any("prep cook time eta wait takes? took lasts? lasted (?:back|there|ready)_in (?:timer|bake|simmer)_for")
_ELAPSED = "0m|0d|0w|0y"
_TIMES = (
    Cue(Mark.BEFORE_YEAR, " 0000", r"(?= (?:19|20)[0-9]{2}\b)"),
    Cue(Mark.AFTER_DATE, "0/0|0-0", r"[0-9]{1,4}[-/][0-9]{1,2}[-/][0-9]{2,4},? "),
    Cue(Mark.AFTER_DATE, " 0000", r"\b[A-Z][a-z]{2,8}(?: [0-9]{1,2},?)? [12][0-9]{3},? "),
    Cue(Mark.CLOCK, " 0000", rf"{_AT}(?=0[0-9][0-5][0-9]\b|[12][0-9][0-5][0-9] ?(?:hrs|UTC|GMT)\b)"),
    Cue(
        Mark.CLOCK, "0.00", rf"{_AT}(?={_DOTTED_TIME}{_NO_UNIT})| (?={_DOTTED_TIME}-{_DOTTED_TIME})", rf"\b{_TIMETABLE}"
    ),
    Cue(
        Mark.ELAPSED,
        f"{_ELAPSED}|0:0",
        r"(?<![\w.$:])(?=(?:[0-9]+[mdwy]|0:[0-9]+) (?:ago|late|early|remaining|to play|[0-9]+[dh])\b|0:[0-9]+ left\b)",
    ),
    Cue(Mark.ELAPSED, _ELAPSED, rf"(?i:\b{_TAKING}(?: is|:)? ~?)(?=[0-9]+[mdwy]\b)"),
)

_DIFFERENCES = (
    Cue(Mark.DIFFERENCE, ")-|) -", r"\w\([\w ,]*\)(?= ?- ?(?:[0-9]|[a-z]\b))"),
    Cue(Mark.DIFFERENCE, "0 - ", r"[0-9](?= - [0-9.]+ (?:is|equals|makes|leaves|gives) -?[0-9])"),
)

CUES = _UNITS + _NAMES + _SCORES + _TIMES + _DIFFERENCES
_AS_CLUE = str.maketrans("123456789", "0" * 9)
_RECORD = (
    r"(?P<cue>\b(?:are|is|were|was|went|going|finished|now) )?"
    r"(?P<sure>\b(?:improve[ds]?|f[ae]lls?|move[ds]?|drop(?:s|ped)?|slip(?:s|ped)?) to "
    r"|\b[Tt]he (?:[A-Z]\w+ ){1,2}(?:\(|are )|\b(?:are|is) now )?"
    r"(?<![\w.-])(?P<won>[0-9]{1,3})-(?P<lost>[0-9]{1,3})(?![\w%-]|\.[0-9])"
    r"(?P<after> (?:record|overall|start|at home|on the (?:season|year|road)|"
    r"(?:this|last) season|in (?:the )?conference|in (?:their|its|his|her) (?:last|past)))?"
    r"(?P<ends>(?=[,.;)]|$| (?:and|with|after|in|on|for|since|against)\b))?"
)
_RESULT = r"(?i)\b(?:vote|score|result|final|margin|tally|count|ratio|split|range|age|it)s? (?:\w+ )?$"
_LEAD = r" (?:down|up|ahead|behind|winners|at half)\b"
_BY = r" ?(?:(?<!p)x|\xc3\x97) ?"
_SIZE = r"[0-9][0-9./]*+(?:\"|''?| ?(?:[mc]?m|in|inch(?:es)?|ft|feet|yd|px)\.?)?(?: ?[WDHL])?"
_SIZES = rf"(?<![\w./]){_SIZE}(?:{_BY}{_SIZE})+(?![A-Za-z0-9])"
_SIZE_PART = rf"(?P<by>{_BY})|[0-9][0-9./]*"
_TWO_AMOUNTS = (
    r"(?<![\w/.:])[0-9][0-9.:]* ?(?P<left>[A-Za-z]+)(?: oz| [A-Z]{2,3})?"
    r"(?=/(?:[0-9]+ )?[0-9][0-9.:/]* ?(?P<right>[A-Za-z]+)\b)"
)
_RATE = r"(?i)(?:mg|mcg|g|iu|meq|mmol|units|k?cal|kj)/(?:[md]?l|k?g|h|hrs?|hours|days)|(?:l|kwh)/(?:km|mi)"
_INCHES = r'(?<=[0-9])"'


def _is_record(score: re.Match[str]) -> bool:
    if re.search(_RESULT, score.string[max(score.start() - 20, 0) : score.start()]) and not score["after"]:
        return False
    if re.match(_LEAD, score.string[score.end("lost") :]):
        return False
    is_winning = int(score["won"]) >= int(score["lost"])
    return bool(score["after"] or (score["sure"] and score["ends"] is not None) or (score["cue"] and is_winning))


def has_clue(cue: Cue, shape: str) -> bool:
    return any(map(shape.__contains__, cue.clues.split("|")))


def cue_marks(text: str) -> Iterator[tuple[int, Mark]]:
    """`text` has a character for each byte."""
    shape = text.lower().translate(_AS_CLUE)
    for cue in CUES:
        places = [match.end() for match in re.finditer(cue.pattern, text)] if has_clue(cue, shape) else []
        if places and re.search(cue.subject, text, re.IGNORECASE):
            yield from ((place, cue.mark) for place in places)
    for sizes in re.finditer(_SIZES, text) if re.search("[x\x97] ?0", shape) else ():
        for part in re.compile(_SIZE_PART).finditer(text, *sizes.span()):
            yield part.start(), Mark.BY if part["by"] else Mark.SIZE
    for amounts in re.finditer(_TWO_AMOUNTS, text) if "/0" in shape else ():
        yield amounts.end(), Mark.PER if re.fullmatch(_RATE, "/".join(amounts.groups())) else Mark.EQUIVALENT
    if "0-0" in shape:
        yield from ((score.start("won"), Mark.RECORD) for score in re.finditer(_RECORD, text) if _is_record(score))
    if '0"' in shape and not re.search(r'(?<![0-9])"', text):
        yield from ((inches.start(), Mark.UNPAIRED_QUOTE) for inches in re.finditer(_INCHES, text))

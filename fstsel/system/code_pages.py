"""Which code page a text is in, when it is not Unicode."""

import itertools
import re
import unicodedata
from collections import Counter

WESTERN = "cp1252"

_WESTERN_ALPHABETS: tuple[str, ...] = ("àâæçéèêëîïôœùûüÿ", "äöüßé", "áéíïñóúüàèòçºª", "áâãàçéêíóôõúºª")
_WESTERN_ALPHABETS += ("àèéìòóù", "åäæöøéü", "áéíóúýþæöðø", "äöõüšžå", "áéèëíïóöü")
_CENTRAL_ALPHABETS = ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "čćđšž", "ăâîşţ")
# The letters beyond ASCII of each language that a Latin code page serves. Of equals, the first is taken.
_ALPHABETS = {
    WESTERN: _WESTERN_ALPHABETS,
    "cp1250": _CENTRAL_ALPHABETS,
    "iso8859-2": _CENTRAL_ALPHABETS,
    "cp1254": ("çğıöşüâîİ",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
    "mac-roman": _WESTERN_ALPHABETS,
}
_OTHER_SCRIPTS = ["cp1251", "koi8_r", "cp866", "cp1253", "iso8859_7", "cp1255", "cp1256", "cp874"]
# The first bytes of punctuation and of the characters in everyday use, which each standard keeps together.
_EVERYDAY = {
    "cp932": {*range(0x81, 0x84), *range(0x88, 0x99)},
    "euc_jp": {0xA1, 0xA3, 0xA4, 0xA5, *range(0xB0, 0xD0)},
    "gb18030": {0xA1, 0xA3, *range(0xB0, 0xD8)},
    "big5": {*range(0xA1, 0xC7)},
    "cp949": {0xA1, 0xA3, *range(0xB0, 0xC9)},
}

_LETTER = r"[^\W\d_²³¹¼½¾]"
_SYMBOL = r"[^\x00-\x7f\w‘’“”„–—…«»´·•\xa0\xad]|[²³¹¼½¾]"
# What no language writes: a symbol inside a word, a byte without a character, or a run of accented letters.
_GARBLED = re.compile(rf"(?<={_LETTER})(?:{_SYMBOL})+(?={_LETTER})|[\x80-\x9f\ufffd]|(?:(?![a-zA-Z]){_LETTER}){{5}}")
_SYMBOL_BY_LETTER = re.compile(rf"(?<={_LETTER})(?![®™©°²])(?:{_SYMBOL})|[³¹£¥±¶](?={_LETTER})")
_CAPITAL_INSIDE = re.compile(r"(?<=[a-z])[À-ÖØ-ÞŠŽŒŸ]")
_HIGH_RUN = re.compile(rb"[\x80-\xff](?:[\x40-\x7e]?[\x80-\xff]){2,}")
# Western text borrows words, so this many letters from a second language are no evidence against it.
_BORROWED_LETTERS = 2
_SAMPLE_BYTES = 1 << 15


def _oddities(data: bytes, code_page: str) -> int:
    """A score against `data` being one language's text in a Latin code page."""
    text = data.decode(code_page, "replace")
    letters = Counter(letter for letter in text if letter.isalpha() and not letter.isascii() and letter != "µ")
    foreign = min(
        sum(count for letter, count in letters.items() if letter not in alphabet and letter.lower() not in alphabet)
        for alphabet in _ALPHABETS[code_page]
    )
    garbled = len(_GARBLED.findall(text)) + len(_CAPITAL_INSIDE.findall(text))
    return foreign + len(_SYMBOL_BY_LETTER.findall(text)) + 2 * garbled


def _high_bytes(data: bytes) -> int:
    return len(data) - len(data.decode("ascii", "ignore"))


def _is_plausible(data: bytes, code_page: str) -> bool:
    """Whether it gives everyday characters, or words with no capital or symbol inside."""
    text = data.decode(code_page, "replace")
    beyond = [character for character in text if not character.isascii()]
    if code_page in _EVERYDAY:
        odd = sum(
            character.encode(code_page, "replace")[0] not in _EVERYDAY[code_page] or character == "\ufffd"
            for character in beyond
        )
    else:
        odd = sum(first.islower() and second.isupper() for first, second in itertools.pairwise(text))
        odd += sum(unicodedata.category(character) in ("So", "Sm", "No", "Cc") for character in beyond)
    return odd <= 0.05 * len(beyond)


def code_page_of(data: bytes) -> str | None:
    """The likeliest code page: Windows-1252 unless the text speaks against it; None if it cannot be told.

    charset-normalizer tells the other scripts apart. It confuses the Latin code pages, so those go by alphabet.
    """
    data = b"\n".join(line for line in data.splitlines() if not line.isascii())
    if len(data) > _SAMPLE_BYTES:
        data = data[:_SAMPLE_BYTES].rpartition(b"\n")[0] or data
    western, high = _oddities(data, WESTERN), _high_bytes(data)
    runs = _HIGH_RUN.findall(data)
    is_dense = sum(map(_high_bytes, runs)) >= 0.7 * high
    if western <= _BORROWED_LETTERS and not (is_dense and len(set(b"".join(runs))) > 6):
        return WESTERN
    if not is_dense:
        oddities = {code_page: _oddities(data, code_page) for code_page in _ALPHABETS}
        best = min(oddities, key=oddities.__getitem__)
        return best if oddities[best] <= min(western / 4, high / 10) else WESTERN

    from charset_normalizer import from_bytes

    # Names and numbers in ASCII would hide the language.
    words = b" ".join(word for word in re.split(rb"[\x00-\x2f]+", data) if not word.isascii())
    words = re.sub(rb"(?:^|(?<= ))[\x30-\x7f]+", b"", words)
    plausible = [code_page for code_page in (*_OTHER_SCRIPTS, *_EVERYDAY) if _is_plausible(words, code_page)]
    if len(plausible) < 2:
        return plausible[0] if plausible else None
    match = from_bytes(words, cp_isolation=plausible, preemptive_behaviour=False).best()
    return match.encoding if match and match.encoding in plausible else None

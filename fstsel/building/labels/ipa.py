"""The articulatory features of a phone that is written in the International Phonetic Alphabet."""

import unicodedata
from typing import Any

_PLACES = ["labial", "labiodental", "dental", "alveolar", "postalveolar", "retroflex", "alveolo-palatal"]
_PLACES += ["palatal", "velar", "uvular", "pharyngeal", "glottal"]
# The consonant chart: at each place, the voiceless letter and then the voiced ones.
_CONSONANTS = {
    "stop": "pbɓ - - tdɗ - ʈɖ - cɟʄ kɡgɠ qɢʛ ʡ ʔ",
    "affricate": "- - - ʦʣ ʧʤ - ʨʥ - - - - -",
    "fricative": "ɸβ fv θð sz ʃʒ ʂʐ ɕʑ çʝ xɣ χʁ ħʕ hɦ",
    "lateral fricative": "- - - ɬɮ - - - - - - - -",
    "nasal": "-m -ɱ - -n - -ɳ - -ɲ -ŋ -ɴ - -",
    "rhotic liquid": "-ʙ -ⱱ - -rɾɹɺ - -ɽɻ - - - -ʀ - -",
    "lateral liquid": "- - - -lɫ - -ɭ - -ʎ -ʟ - - -",
    "glide": "ʍw -ʋ - - - - - -jɥ -ɰ - - -",
}
# The vowel chart: front, central and back, each unrounded and then rounded.
_VOWELS = {
    "high": "iy ɨʉ ɯu",
    "near-high": "ɪʏ ᵻᵿ -ʊ",
    "high-mid": "eø ɘɵ ɤo",
    "mid": "- ə -",
    "low-mid": "ɛœ ɜɞ ʌɔ",
    "near-low": "æ ɐ -",
    "low": "aɶ - ɑɒ",
}
_MARKS = {"ː": "long", ":": "long", "ˑ": "long", "ʰ": "aspirated", "ʱ": "aspirated", "ʲ": "palatalized"}
_MARKS |= {"ʷ": "labialized", "ˠ": "velarized", "ˤ": "pharyngealized", "ʼ": "ejective", "˞": "rhotic"}
_MARKS |= {"\u0303": "nasalized", "\u032a": "dental", "\u0330": "creaky", "\u0324": "breathy"}
_SYLLABIC, _NOT_SYLLABIC, _VOICELESS = {"\u0329", "\u030d"}, {"\u032f"}, {"\u0325", "\u030a"}
_TONE_LETTERS = "˥˦˧˨˩"


def _letters() -> dict[str, dict[str, Any]]:
    letters: dict[str, dict[str, Any]] = {}
    for manner, row in _CONSONANTS.items():
        *kinds, phone_class = manner.split()
        for place, cell in zip(_PLACES, row.split(), strict=True):
            for number, letter in enumerate(cell):
                letters[letter] = {"class": phone_class, "voiced": number > 0, "place": place}
                letters[letter] |= dict.fromkeys(kinds, True)
    for height, row in _VOWELS.items():
        for backness, cell in zip(("front", "central", "back"), row.split(), strict=True):
            for number, letter in enumerate(cell):
                letters[letter] = {"class": "vowel", "voiced": True, "height": height, "backness": backness}
                letters[letter]["rounded"] = number > 0
    del letters["-"]
    return letters | {"ɚ": letters["ə"] | {"rhotic": True}, "ɝ": letters["ɜ"] | {"rhotic": True}}


_LETTERS = _letters()


def ipa_features(name: str) -> dict[str, Any] | None:
    """A phone's entry in a phone set, or None if the name is not IPA."""
    signs = unicodedata.normalize("NFD", name).replace("c\u0327", "ç")
    letters = [_LETTERS[sign] for sign in signs if sign in _LETTERS]
    marks = [sign for sign in signs if sign not in _LETTERS]
    if not letters or any(mark != ":" and unicodedata.category(mark) not in ("Mn", "Lm", "Sk") for mark in marks):
        return None
    classes = [letter["class"] for letter in letters]
    if "vowel" in classes:
        entry = dict(letters[classes.index("vowel")])
        if len(letters) > 1:
            entry["towards"] = letters[-1].get("backness") or letters[-1]["place"]
        elif _NOT_SYLLABIC.intersection(marks):
            entry["class"] = "glide"
    elif classes[0] == "stop" and classes[-1] == "fricative":
        entry = letters[-1] | {"class": "affricate"}
    else:
        entry = dict(letters[-1])
    entry |= {_MARKS[mark]: True for mark in marks if mark in _MARKS}
    if _SYLLABIC.intersection(marks):
        entry["class"] = "vowel"  # which is what a syllable's nucleus is called
    if _VOICELESS.intersection(marks):
        entry["voiced"] = False
    if tone := "".join(mark for mark in marks if mark in _TONE_LETTERS):
        entry["tone"] = tone
    return entry

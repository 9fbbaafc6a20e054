"""Reads misaki's us_gold.json (Apache-2.0) as ARPAbet, from the wheel of misaki 0.9.4."""

import json
import re
import zipfile
from pathlib import Path

from fstsel.text.pronunciation.morphology import Phones, with_one_primary

MEMBER = "misaki/data/us_gold.json"
# Shorter entries are mostly abbreviations, and the normalizer takes what the lexicon has for a word.
SHORTEST_WORD = 4

VOWELS = {
    "ɜɹ": "ER", "əɹ": "ER", "ɑ": "AA", "æ": "AE", "ʌ": "AH", "ə": "AH", "ᵊ": "AH", "ɔ": "AO", "W": "AW", "I": "AY",
    "ɛ": "EH", "ɜ": "ER", "A": "EY", "ɪ": "IH", "ᵻ": "IH", "i": "IY", "O": "OW", "Y": "OY", "ʊ": "UH", "u": "UW",
}  # fmt: skip
CONSONANTS = {letter: letter.upper() for letter in "bdfklmnpstvwz"} | {
    "ʧ": "CH", "ð": "DH", "ɡ": "G", "h": "HH", "ʤ": "JH", "ŋ": "NG", "ɹ": "R", "ʃ": "SH", "θ": "TH", "j": "Y",
    "ʒ": "ZH", "ɾ": "T", "ʔ": "T",
}  # fmt: skip
STRESSES = {"ˈ": "1", "ˌ": "2", "": "0"}


def arpabet(phonemes: str) -> Phones:
    """The phones, with one primary stress; none if a symbol is not known."""
    phones = []
    for mark, symbol in re.findall("([ˈˌ]?)([ɜə]ɹ|.)", phonemes):
        if symbol not in VOWELS and symbol not in CONSONANTS:
            return ()
        phones.append(VOWELS[symbol] + STRESSES[mark] if symbol in VOWELS else CONSONANTS[symbol])
    # Of two primary stresses the later is the stronger, as in "absent-minded".
    if sum(phone.endswith("1") for phone in phones) > 1:
        return with_one_primary(tuple(phones[::-1]))[::-1]
    return with_one_primary(tuple(phones))


def read_misaki(wheel: Path) -> dict[str, Phones]:
    """Its plain words and names, in lower case. A word wins over a name, and a homograph has its default sense."""
    with zipfile.ZipFile(wheel) as archive:
        entries = json.loads(archive.read(MEMBER))
    words = {}
    for word, said in sorted(entries.items()):
        is_plain = len(word) >= SHORTEST_WORD and re.fullmatch("[A-Za-z][a-z]+", word)
        if is_plain and (phones := arpabet(said["DEFAULT"] if isinstance(said, dict) else said)):
            words[word.lower()] = phones
    return words

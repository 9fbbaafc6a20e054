"""Folds the characters of a sentence to those that a grammar reads, remembering where each came from."""

import functools
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

# Beyond printable ASCII, these reach the grammar as they are. It must have a reading for each.
SIGNS = "°£€¥¢₹₩₽₿µ×÷±²³§′″‰Ω≤≥≠≈©®¶→←∞√"

_PLAIN = {
    **{sign: sign for sign in SIGNS},
    **dict.fromkeys("‘’‚‛ʼʻʹ´", "'"),
    **dict.fromkeys("“”„‟«»‹›「」『』", '"'),
    **dict.fromkeys("‐‑‒−–➖", "-"),
    **dict.fromkeys("—―⸺⸻", " -- "),
    **dict.fromkeys("•‣⁃◦▪▫●○■□▶►·∙、", ", "),
    **dict.fromkeys("™℠†‡¡¿", " "),
    **dict.fromkeys("⇒⟶➔➜➡", "→"),
    **dict.fromkeys("⁄∕", "/"),
    "\ufffe": "",  # what some readers of PDF leave of a hyphen at a line's end
    **dict.fromkeys("✕✖⋅", "×"),
    **dict.fromkeys("º˚", "°"),
    **dict(zip("ßæÆœŒþÞ№", ("ss", "ae", "Ae", "oe", "Oe", "th", "Th", "No."), strict=True)),
    **dict(zip("ðÐıəƏμ\u2126。∼⩽⩾➕➗₤", "dDieEµΩ.~≤≥+÷£", strict=True)),
}
_UNSEEN = ("Cc", "Cf", "Mn", "Me")
_LATIN_LETTER = re.compile(r"LATIN (SMALL|CAPITAL) LETTER (?:\w+ )?([A-Z])(?: WITH .*)?")
# What Unicode's names say of a picture's drawing, and not of its meaning.
_DRAWING = re.compile(r"\b(?:HEAVY|BLACK|WHITE|LARGE|MEDIUM|SIGN|SYMBOL)\b")
_PICTURES = "\u231a-\u23ff\u2600-\u2767\u2b00-\u2bff\U0001f300-\U0001faff"
_PICTURE = re.compile(f"[{_PICTURES}]")
_EMOJI = re.compile(f"[{_PICTURES}\U0001f1e6-\U0001f1ff]")
_MAY_BE_MARKUP = re.compile(
    r"[<\[\\⁰¹²³⁴-⁹]|&#?\w+;|\$.*\$|```|~~~|[-‐\u00ad\ufffe][ \t]*[\r\n]|/.*[æðŋɐ-ː]", re.DOTALL
)
_SKIN_TONE = re.compile("[\U0001f3fb-\U0001f3ff]")
# Runs whose characters cannot be folded one by one.
_PIECE = re.compile(
    r"(?P<colour>\x1b\[[0-9;]*[A-Za-z])|"
    rf"(?P<flag>[\U0001f1e6-\U0001f1ff]{{2}})|(?P<repeated>[{_PICTURES}])(?:\ufe0f?(?P=repeated))+"
    r"|(?P<power>(?![²³](?![⁰¹²³⁴-⁹]))⁻?[⁰¹²³⁴-⁹]+)|(?P<menu>(?<=\w )[›»▸](?= \w))|(?P<greek>[Ͱ-Ͽἀ-῾]{3,})|.",
    re.DOTALL,
)


@dataclass(frozen=True)
class Folded:
    text: str
    origins: Sequence[int]  # for each character, its place in the source
    unspeakable: str


def _by_name(character: str) -> str | None:
    """Emoji, currency signs, Greek letters and unusual Latin ones, from their Unicode names."""
    name = unicodedata.name(character, "")
    if latin := _LATIN_LETTER.fullmatch(name):
        return latin[2].lower() if latin[1] == "SMALL" else latin[2]
    if re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (FINAL )?\w+", name):
        return f" {name.split()[-1].lower().replace('lamda', 'lambda')} "
    if name.startswith(("BOX DRAWINGS", "EMOJI COMPONENT")):
        return " "
    if name and (_PICTURE.match(character) or unicodedata.category(character) == "Sc"):
        return f" {_DRAWING.sub('', name).lower()} "
    return None


@functools.lru_cache(maxsize=4096)
def _fold(character: str) -> str | None:
    """What a grammar reads for a character, or None if there is nothing."""
    if character.isspace():
        return " "
    if character in _PLAIN:
        return _PLAIN[character]
    if unicodedata.category(character) in _UNSEEN or _SKIN_TONE.match(character):
        return ""
    if character.isascii():
        return character
    if character.isdecimal():
        return str(int(character))
    parts = unicodedata.normalize("NFKD", character)
    if parts == character:
        return _by_name(character)
    folded = [_fold(part) for part in parts]
    if None in folded:
        return None
    # The space keeps 1½ from becoming 11/2.
    return " " * ("⁄" in parts) + "".join(filter(None, folded))


def _pieces(source: str) -> Iterator[tuple[int, str, str | None]]:
    """Each piece's place, its text, and what it folds to."""
    for piece in _PIECE.finditer(source):
        written, place = piece[0], piece.start()
        if piece["colour"]:  # a terminal's escape code, in piped output
            continue
        if piece["flag"]:
            country = "".join(unicodedata.name(letter)[-1] + "." for letter in written)
            yield place, written, f" {country} flag "
        elif piece["power"]:
            yield place, written, "^" + "".join(_fold(digit) or "" for digit in unicodedata.normalize("NFKD", written))
        elif piece["menu"]:
            yield place, written, ","
        elif piece["greek"]:
            yield place, written, None
        elif unicodedata.decomposition(written[0]).startswith("<fraction>") and not source[place - 1 : place].isdigit():
            yield place, written, (_fold(written) or "").lstrip()
        else:
            yield place, written, _fold(written[0])


def _pieces_around_markup(source: str, is_known: Callable[[str], bool]) -> Iterator[tuple[int, str, str | None]]:
    from fstsel.text.normalization.stray_markup import replacements  # most sentences do not wait for this import

    place = 0
    for start, end, text in (*replacements(source, is_known), (len(source), len(source), "")):
        yield from ((place + at, written, folded) for at, written, folded in _pieces(source[place:start]))
        # What is read in its place is spread over its span.
        for at, written, folded in _pieces(text):
            share = max(at - text.startswith(" "), 0) / max(len(text.strip()) - 1, 1)
            yield start + round(min(share, 1) * (end - 1 - start)), written, folded
        place = end


def fold(source: str, is_known: Callable[[str], bool] = lambda _: False, emoji: bool = True) -> Folded:
    """`is_known` asks the dictionary, about a word that a line's end has broken."""
    has_markup = _MAY_BE_MARKUP.search(source)
    if source.isascii() and source.isprintable() and "  " not in source and not has_markup:
        return Folded(source, range(len(source)), "")
    text: list[str] = []
    origins: list[int] = []
    unspeakable: list[str] = []
    for place, written, folded in _pieces_around_markup(source, is_known) if has_markup else _pieces(source):
        if not emoji and _EMOJI.match(written) and written not in _PLAIN:
            folded = " "
        if folded is None:
            unspeakable += written
        for part in " " if folded is None else folded:
            if part != " " or text[-1:] != [" "]:
                text.append(part)
                origins.append(place)
    return Folded("".join(text), origins, "".join(dict.fromkeys(unspeakable)))

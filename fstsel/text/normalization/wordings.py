"""Wordings: how a rule marks several ways to say one meaning, and how its outputs are sorted into meanings.

A wording is written into a rule's output as OPEN group:branch NAMED words CLOSE. These are plain bytes, so they
survive every pynini operation and a FAR. Outputs that differ only inside the same groups have the same meaning.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass

OPEN, NAMED, CLOSE = "\x02", "\x1f", "\x03"
# A change of emphasis in an output: this byte, then the level's first letter, or "n" for none.
EMPHASIS = "\x04"
EMPHASIS_MARKER = re.compile(f"{EMPHASIS}(.)")
# The most outputs of one match that are looked at, every combination of wordings counted.
MOST_OUTPUTS = 1000

_MARKER = re.compile(f"{OPEN}([^{NAMED}]*){NAMED}|{CLOSE}")

# The spoken texts that may stand at one place, with their weights, the usual one first.
Part = tuple[tuple[str, float], ...]


@dataclass(frozen=True)
class Meaning:
    weight: float
    parts: tuple[Part, ...]

    @property
    def spoken(self) -> str:
        return " ".join(EMPHASIS_MARKER.sub(" ", " ".join(part[0][0] for part in self.parts)).split())


def marked(group: str, branch: int) -> tuple[str, str]:
    """What goes before and after one wording of a group."""
    return f"{OPEN}{group}:{branch:03}{NAMED}", CLOSE


@dataclass
class _Stretch:
    """Output inside one outermost group, or between groups."""

    group: str = ""
    branches: tuple[str, ...] = ()
    text: str = ""


def _stretches(output: str) -> list[_Stretch]:
    stretches, depth, start = [_Stretch()], 0, 0
    for marker in _MARKER.finditer(output):
        stretches[-1].text += output[start : marker.start()] + " "
        start, depth = marker.end(), depth + (1 if marker[1] else -1)
        if depth == bool(marker[1]):
            stretches.append(_Stretch((marker[1] or "").partition(":")[0]))
        if marker[1]:
            stretches[-1].branches += (marker[1],)
    stretches[-1].text += output[start:]
    for stretch in stretches:
        stretch.text = " ".join(stretch.text.split())
    return [stretch for stretch in stretches if stretch.text]


def meanings_of(outputs: Iterable[tuple[str, float]]) -> list[Meaning]:
    """Groups a rule's weighted outputs for one text into meanings, the best first."""
    read = [(round(weight, 4), _stretches(output)) for output, weight in outputs]
    read.sort(key=lambda each: (each[0], [(stretch.branches, stretch.text) for stretch in each[1]]))
    found: dict[tuple[object, ...], tuple[float, list[dict[tuple[str, ...], tuple[str, float]]]]] = {}
    for weight, stretches in read:
        key: tuple[object, ...] = tuple(stretch.group or stretch.text for stretch in stretches)
        # A second reading of one wording, such as another order of day and month, is another meaning.
        places = found[key][1] if key in found else [{} for _ in stretches]
        rivals = tuple(
            stretch.text
            for stretch, known in zip(stretches, places, strict=True)
            if known.get(stretch.branches, (stretch.text,))[0] != stretch.text
        )
        best, places = found.setdefault((*key, *rivals), (weight, [{} for _ in stretches]))
        for stretch, known in zip(stretches, places, strict=True):
            known.setdefault(stretch.branches, (stretch.text, weight - best))
    meanings: dict[str, Meaning] = {}
    for weight, places in found.values():
        meaning = Meaning(weight, tuple(_distinct(known.values()) for known in places))
        meanings.setdefault(meaning.spoken, meaning)
    return list(meanings.values())


def _distinct(wordings: Iterable[tuple[str, float]]) -> Part:
    weights: dict[str, float] = {}
    for text, weight in wordings:
        weights.setdefault(text, weight)
    return tuple(weights.items())

"""A compiled grammar, and reading a sentence with it."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pywrapfst

from fstsel.fst.packing import INPUT_SORTED, NO_EPSILONS, OUTPUT_SORTED, Fst, Machine, arc_table, as_const, pack
from fstsel.fst.paths import best_path
from fstsel.system import cache
from fstsel.system.progress import progress
from fstsel.text.normalization.marks import FIRST_RULE_LABEL, Mark, context_marks

if TYPE_CHECKING:
    from fstsel.text.normalization.number_marks import WordClasses

_DIGIT = re.compile(rb"[0-9]")
_UNBROKEN = re.compile(rb"[A-Za-z]+(?:'[A-Za-z]+)*|[0-9]+|[\xc0-\xff][\x80-\xbf]*")
_ALPHANUMERIC = np.array([byte < 128 and chr(byte).isalnum() for byte in range(256)])
_MARKS = np.array(Mark)

Rules = Mapping[str, Callable[[], Fst]]


@dataclass(frozen=True, slots=True)
class Reading:
    """What one rule says for a span of characters. Among the words, "," and ";" are a minor and a major break."""

    start: int
    end: int
    spoken: str
    rule: str


def _no_word(_: str) -> bool:
    return False


def _marks(data: bytes, day_first: bool, is_word: Callable[[str], bool], classes: "WordClasses | None") -> np.ndarray:
    """(bytes + 1, marks): where each mark holds."""
    holds = np.zeros((len(data) + 1, len(Mark)), bool)
    boundary, word_edge, start, end, days_first, months_first, *_ = holds.T
    boundary[:] = np.frombuffer(_UNBROKEN.sub(lambda run: b"^".ljust(len(run[0]), b"\0"), data) + b"^", np.uint8) > 0
    speakable = _ALPHANUMERIC[np.frombuffer(b" " + data + b" ", np.uint8)]
    word_edge[:] = boundary & ~(speakable[:-1] & speakable[1:])
    seen = speakable[:-1].cumsum()
    start[:], end[:] = boundary & (seen == 0), boundary & (seen == seen[-1])
    (days_first if day_first else months_first)[:] = boundary
    for place, mark in context_marks(data, is_word):
        holds[place, mark - Mark.BOUNDARY] = True
    if classes and _DIGIT.search(data):
        from fstsel.text.normalization.number_marks import number_marks  # most sentences do not wait for this import

        for place, mark in number_marks(data.decode("latin-1"), classes):
            holds[place, mark - Mark.BOUNDARY] = True
    return holds


def sentence_acceptor(
    data: bytes,
    day_first: bool = False,
    is_word: Callable[[str], bool] = _no_word,
    classes: "WordClasses | None" = None,
) -> Fst:
    """Accepts the bytes, with a loop for each mark where it holds."""
    present = np.column_stack((np.arange(len(data) + 1) < len(data), _marks(data, day_first, is_word, classes)))
    states, columns = np.nonzero(present)
    labels = np.where(columns == 0, np.frombuffer(data + b" ", np.uint8)[states], _MARKS[columns - 1])
    finals = np.full(len(data) + 1, np.inf, np.float32)
    finals[-1] = 0
    machine = Machine(states, arc_table(labels, labels, 0, states + (columns == 0)), finals)
    return pack(machine, INPUT_SORTED | OUTPUT_SORTED | NO_EPSILONS)


class Grammar:
    def __init__(self, fst: Fst) -> None:
        self._rule_names = dict(fst.output_symbols())
        self.fst = fst

    @staticmethod
    def compiled(name: str, key: str, rules: Callable[[], Rules], precompiled: Path | None = None) -> "Grammar":
        """The grammar, from the cache. When `key`, a hash of the sources, is new, it is unpacked or else compiled."""

        def make(out: Path) -> None:
            if (data := _unpacked(precompiled)) is None:
                compile_grammar(name, rules(), out)
            else:
                out.write_bytes(data)

        return Grammar(Fst.read(str(cache.cached(f"grammars/{name}", key, make))))

    def read(
        self,
        text: str,
        day_first: bool = False,
        is_word: Callable[[str], bool] = _no_word,
        classes: "WordClasses | None" = None,
    ) -> list[Reading]:
        """The cheapest reading of a sentence, token by token. `is_word` tells which capitals are said as words."""
        data = text.encode()
        sentence = sentence_acceptor(data, day_first, is_word, classes)
        path = best_path(pywrapfst.compose(sentence, self.fst, compose_filter="trivial"))  # only N has epsilons
        assert path is not None, "a language's grammar has a rule for every character"
        inputs, outputs = path.arcs["input"], path.arcs["output"]
        closing = outputs >= FIRST_RULE_LABEL
        begins_character = (inputs > 0) & (inputs < 256) & (inputs & 0xC0 != 0x80)
        ends = begins_character.cumsum()[closing].tolist()
        spoken = np.where(closing, 0, outputs)[outputs > 0].astype(np.uint8).tobytes().decode().split("\0")
        return [
            Reading(start, end, words, self._rule_names[label])
            for start, end, words, label in zip([0, *ends], ends, spoken, outputs[closing].tolist(), strict=False)
            if words
        ]


def _unpacked(path: Path | None) -> bytes | None:
    """An .xz file's contents; None if it is missing or damaged, or if Python was built without lzma."""
    try:
        import lzma
    except ImportError:
        return None
    try:
        return lzma.decompress(path.read_bytes()) if path else None
    except (OSError, lzma.LZMAError):
        return None


def compile_grammar(name: str, rules: Rules, out: Path) -> None:
    from fstsel.text.normalization.rules import tagger

    machine = tagger(rule() for rule in progress(rules.values(), f"compiling the {name} grammar (once)"))
    names = pywrapfst.SymbolTable("rules")
    for label, rule_name in enumerate(rules, FIRST_RULE_LABEL):
        names.add_symbol(f"{name}/{rule_name}", label)
    out.write_bytes(as_const(machine.set_output_symbols(names)).write_to_string())

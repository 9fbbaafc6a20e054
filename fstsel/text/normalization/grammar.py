"""A compiled grammar, and reading a sentence with it."""

import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import pywrapfst

from fstsel.fst.packing import Fst, as_const, chain
from fstsel.fst.paths import best_path
from fstsel.system import cache
from fstsel.system.progress import progress
from fstsel.text.normalization.marks import FIRST_RULE_LABEL, Mark, context_marks

if TYPE_CHECKING:
    from fstsel.text.normalization.number_marks import WordClasses

_DIGIT = re.compile(rb"[0-9]")
_UNBROKEN = re.compile(rb"[A-Za-z]+(?:'[A-Za-z]+)*|[0-9]+|[\xc0-\xff][\x80-\xbf]*|.|$", re.DOTALL)
_SPEAKABLE = re.compile(rb"[A-Za-z0-9](?:.*[A-Za-z0-9])?", re.DOTALL)
_BEGINS_CHARACTER = [0 < label < 256 and label & 0xC0 != 0x80 for label in range(max(Mark) + 1)]

Rules = Mapping[str, Callable[[], Fst]]


class Reading(NamedTuple):
    """What one rule says for a span of characters. Among the words, "," and ";" are a minor and a major break."""

    start: int
    end: int
    spoken: str
    rule: str


def _no_word(_: str) -> bool:
    return False


def _marks(
    data: bytes, day_first: bool, is_word: Callable[[str], bool], classes: "WordClasses | None"
) -> list[tuple[int, ...]]:
    """The marks that hold at each byte and at the end, sorted."""
    holding: list[tuple[int, ...]] = [()] * (len(data) + 1)
    first, last = speakable.span() if (speakable := _SPEAKABLE.search(data)) else (len(data), 0)
    padded, order = b" %s " % data, Mark.DAY_FIRST if day_first else Mark.MONTH_FIRST
    at_edge, in_word = (Mark.BOUNDARY, Mark.WORD_EDGE), (Mark.BOUNDARY,)
    for run in _UNBROKEN.finditer(data):
        place = run.start()
        ends = (Mark.START,) * (place <= first) + (Mark.END,) * (place >= last) if not first < place < last else ()
        holding[place] = (*(in_word if padded[place : place + 2].isalnum() else at_edge), *ends, order)
    found = [*context_marks(data, is_word)]
    if classes and _DIGIT.search(data):
        from fstsel.text.normalization.number_marks import number_marks  # most sentences do not wait for this import

        found += number_marks(data.decode("latin-1"), classes)
    for place, mark in found:
        holding[place] = tuple(sorted({*holding[place], mark}))
    return holding


def sentence_acceptor(
    data: bytes,
    day_first: bool = False,
    is_word: Callable[[str], bool] = _no_word,
    classes: "WordClasses | None" = None,
) -> Fst:
    """Accepts the bytes, with a loop for each mark where it holds."""
    return chain(data, _marks(data, day_first, is_word, classes))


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
        readings, spoken, start, end = [], bytearray(), 0, 0
        for read, written, _, _ in path.arcs.tolist():
            end += _BEGINS_CHARACTER[read]
            if written >= FIRST_RULE_LABEL:
                if spoken:
                    readings.append(Reading(start, end, spoken.decode(), self._rule_names[written]))
                spoken, start = bytearray(), end
            elif written:
                spoken.append(written)
        return readings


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

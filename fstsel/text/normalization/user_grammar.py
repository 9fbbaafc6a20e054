"""A user's grammar, compiled and cached on its own, apart from the language's."""

import functools
import struct
from pathlib import Path

import numpy as np
import pywrapfst

from fstsel.errors import GrammarError
from fstsel.fst.packing import Fst, as_const, chain
from fstsel.fst.paths import all_paths
from fstsel.system import cache
from fstsel.system.files import PathLike
from fstsel.text.language import english
from fstsel.text.normalization.grammar import sentence_acceptor
from fstsel.text.normalization.grammar_files import grammar_files
from fstsel.text.normalization.matching import EDGE, plain_typography, spans
from fstsel.text.normalization.rewrite_table import Rewrite, read_rewrites
from fstsel.text.normalization.wordings import MOST_OUTPUTS, Meaning, meanings_of

REMEMBERED_MATCHES = 4096
_MACHINERY = [Path(__file__).with_name(f"{module}.py") for module in ("compiling", "rewrite_table", "wordings")]
_MACHINERY.append(Path(__file__).parents[2] / "blocks.py")
_LENGTH = struct.Struct("<Q")


class UserGrammar:
    def __init__(self, name_or_path: PathLike) -> None:
        self.files = grammar_files(name_or_path)
        self.path, self.lexicons, self.cases = self.files.path, self.files.lexicons, self.files.cases
        self.name = self.path.resolve().name
        try:
            contents = [part for path in self.files.sources() for part in (path.name, path.read_bytes())]
        except OSError as cause:
            raise GrammarError(f"cannot read {cause.filename}: {cause.strerror}") from None
        # A program's building blocks are the language's, so a change there is a change here.
        blocks = english().fingerprint if self.files.programs else ""
        self.fingerprint = cache.content_key(blocks, *(path.read_bytes() for path in _MACHINERY), *contents)
        self.rule, self._finder = self._compiled()
        self.meanings = functools.lru_cache(REMEMBERED_MATCHES)(self._meanings)

    def _compiled(self) -> tuple[Fst | None, Fst | None]:
        if not (self.files.tables or self.files.programs or self.files.archives):
            return None, None
        family = f"grammars/user-{cache.content_key(str(self.path.resolve()))}"
        data = cache.cached(family, self.fingerprint, self._compile).read_bytes()
        if not data:
            return None, None
        middle = _LENGTH.size + _LENGTH.unpack_from(data)[0]
        return Fst.read_from_string(data[_LENGTH.size : middle]), Fst.read_from_string(data[middle:])

    def _compile(self, out: Path) -> None:
        from fstsel.text.normalization.compiling import compile_rewrites, finder_of

        data = b""
        if (rule := compile_rewrites(self.files)) is not None:
            first, second = (as_const(fst).write_to_string() for fst in (rule, finder_of(rule)))
            data = _LENGTH.pack(len(first)) + first + second
        out.write_bytes(data)

    def prompts(self) -> Fst | None:
        """The acceptor of the written sentences that the application sends."""
        from fstsel.text.normalization.compiling import compile_prompts

        return compile_prompts(self.files)

    def table(self) -> list[Rewrite]:
        return [rewrite for path in self.files.tables for rewrite in read_rewrites(path)]

    def _meanings(self, written: str, day_first: bool = False) -> list[Meaning]:
        """What the rules say for exactly this text, the best first."""
        if self.rule is None:
            return []
        outputs = pywrapfst.compose(sentence_acceptor(plain_typography(written).text.encode(), day_first), self.rule)
        outputs.project("output").rmepsilon()
        if outputs.properties(pywrapfst.CYCLIC, True) == pywrapfst.CYCLIC:
            raise GrammarError(f"{self.path}: a rule has endless readings of {written!r}; do not repeat an insertion")
        paths = all_paths(pywrapfst.shortestpath(outputs, nshortest=MOST_OUTPUTS, unique=True))
        return meanings_of(
            (bytes(filter(None, path.arcs["output"].tolist())).decode(errors="replace"), path.weight) for path in paths
        )

    def matches(
        self, text: str, day_first: bool = False, taken: list[tuple[int, int]] | None = None
    ) -> list[tuple[int, int]]:
        """The spans that the rules read, leftmost and longest, outside those already `taken`."""
        if self._finder is None:
            return []
        even = plain_typography(text)
        found: list[tuple[int, int]] = []
        for first, last in spans(even.text, self._finder):
            start, end = even.origins[first], even.origins[last]
            is_free = all(
                end <= other_start or other_end <= start for other_start, other_end in found[-1:] + (taken or [])
            )
            if is_free and self.meanings(even.text[first:last], day_first):
                found.append((start, end))
        return found

    def reads_stop_after(self, word: str) -> bool:
        """Whether a rule begins with this word and a full stop, which is then an abbreviation's."""
        if self._finder is None:
            return False
        opening = np.array([EDGE, *f"{word}.".encode(errors="replace")])
        return pywrapfst.compose(chain(opening), self._finder, connect=False).num_states() > len(opening)

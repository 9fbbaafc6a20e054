"""Grapheme-to-phoneme conversion: shortestpath(spelling ∘ pair n-gram model ∘ one primary stress)."""

import os
import struct
import unicodedata
import zipfile
import zlib
from pathlib import Path

import numpy as np
import pywrapfst

from fstsel.errors import GrammarError
from fstsel.fst.packing import INPUT_SORTED, OUTPUT_SORTED, Fst, Machine, arc_table, pack
from fstsel.fst.paths import best_path
from fstsel.system.cache import cached, content_key
from fstsel.system.files import PathLike, checksum
from fstsel.text.pronunciation.g2p_model import LETTERS, STRESSED_PHONES, PairModel

EXPANSION_VERSION = "1"  # raise it when PairModel.fst changes
_FST_MAGIC = struct.pack("<i", 2125659606)


def letters_of(word: str) -> str:
    """A word as the model sees it: in lower case, with accents and Hangul syllables taken apart."""
    return unicodedata.normalize("NFD", word.lower())


def primary_stresses(phones: tuple[str, ...]) -> int:
    return sum(phone.endswith("1") or "ˈ" in phone for phone in phones)


class G2P:
    """A G2P model. It reads a word from its end, because the ending does most to place the stress."""

    def __init__(self, fst: Fst) -> None:
        self.fst = fst
        self._labels = {letters: label for label, letters in fst.input_symbols() if label}
        self._alphabet = set("".join(self._labels))
        self._phones = {label: tuple(phones.split(" ")) for label, phones in fst.output_symbols() if label}
        self._filter = self._stress_filter() if fst.output_symbols().name() == STRESSED_PHONES else self._sound_filter()

    @staticmethod
    def read(path: PathLike) -> "G2P":
        """Reads a model from an OpenFst file, or from a compact one, which is expanded into the cache once."""
        try:
            fst = _read_fst(Path(path))
        except OSError as cause:
            raise GrammarError(f"cannot read {os.fspath(path)}: {cause.strerror or 'it is damaged'}") from None
        except (ValueError, LookupError, EOFError, zipfile.BadZipFile, zlib.error):
            fst = None
        if fst is None or fst.input_symbols() is None or fst.input_symbols().name() != LETTERS:
            raise GrammarError(f"{os.fspath(path)} is not a G2P model; make one with `fstsel grammar train-g2p`")
        return G2P(fst)

    def knows(self, letter: str) -> bool:
        return letter in self._alphabet

    def pronounce(self, word: str) -> tuple[str, ...]:
        """The likeliest phones. Characters that training never saw are skipped; if that leaves no sound, none."""
        letters = "".join(letter for letter in letters_of(word) if letter in self._alphabet)
        readings = pywrapfst.compose(self._spelling(letters[::-1]), self.fst, connect=False)
        path = best_path(pywrapfst.compose(readings, self._filter, connect=False))
        labels = path.arcs["output"].tolist() if path else []
        return tuple(phone for label in labels if label for phone in self._phones[label])[::-1]

    def _spelling(self, letters: str) -> Fst:
        """Every way to cut the letters into the ones and twos that the model knows."""
        arcs = [
            (start, self._labels[letters[start:stop]], stop)
            for start in range(len(letters))
            for stop in range(start + 1, min(start + 2, len(letters)) + 1)
            if letters[start:stop] in self._labels
        ]
        return _acceptor(arcs, len(letters))

    def _stress_filter(self) -> Fst:
        """Accepts phones with exactly one primary stress; the state is how many have been seen."""
        stresses = {label: primary_stresses(phones) for label, phones in self._phones.items()}
        return _acceptor(
            [(seen, label, seen + more) for seen in (0, 1) for label, more in stresses.items() if seen + more <= 1], 1
        )

    def _sound_filter(self) -> Fst:
        """Accepts one phone or more."""
        return _acceptor([(state, label, 1) for state in (0, 1) for label in self._phones], 1)


def _acceptor(arcs: list[tuple[int, int, int]], final: int) -> Fst:
    """From arcs of source, label and destination; the last state is the final one."""
    sources, labels, destinations = np.array(sorted(arcs), np.int64).reshape(-1, 3).T
    finals = np.append(np.full(final, np.inf), 0)
    return pack(Machine(sources, arc_table(labels, labels, 0, destinations), finals), INPUT_SORTED | OUTPUT_SORTED)


def _read_fst(path: Path) -> Fst | None:
    with path.open("rb") as file:
        magic = file.read(4)
    if magic.startswith(b"PK"):
        key = content_key(EXPANSION_VERSION, f"{path.stat().st_size} {checksum(path)}")
        path = cached("g2p", key, lambda entry: entry.write_bytes(PairModel.read(path).fst().write_to_string()))
    elif magic != _FST_MAGIC:
        return None
    return Fst.read(str(path))

"""Looks a string up in a ConstFst's bytes, which may be a mapped file.

For one short string, setting up OpenFst's composition takes longer than following the arcs.
"""

import math
import mmap
import struct
from bisect import bisect_left
from collections.abc import Sequence
from typing import Any

import numpy as np

from fstsel.fst.packing import tables_in

_TEXT_LENGTH, _KEY = struct.Struct("<i"), struct.Struct("<q")

Output = tuple[tuple[int, ...], float]  # labels, and their weight


class Lookup:
    """Of an acyclic machine that is sorted by input, and has a symbol table for its outputs only."""

    def __init__(self, data: bytes | mmap.mmap) -> None:
        """Raises ValueError or struct.error if the bytes are no such machine."""
        self.data = data
        self._start, states, arcs, symbols = tables_in(data)
        self.output_symbols = _symbols(symbols)
        self._finals, self._firsts, self._counts, *_ = _columns(states, "fIIII")
        self._inputs, self._outputs, self._weights, self._nexts = _columns(arcs, "iifi")

    def outputs(self, string: bytes) -> list[Output]:
        """Those of the string's composition with the machine, lightest first."""
        inputs, outputs, weights, nexts = self._inputs, self._outputs, self._weights, self._nexts
        found, length = list[Output](), len(string)
        pending: list[tuple[int, int, tuple[int, ...], float]] = [(self._start, 0, (), 0.0)]
        while pending:
            state, place, written, weight = pending.pop()
            first = self._firsts[state]
            end = first + self._counts[state]
            if place == length and self._finals[state] != math.inf:
                found.append((tuple(filter(None, written)), weight + self._finals[state]))
            while first < end and not inputs[first]:
                pending.append((nexts[first], place, (*written, outputs[first]), weight + weights[first]))
                first += 1
            if place < length:
                arc = bisect_left(inputs, label := string[place], first, end)
                while arc < end and inputs[arc] == label:
                    pending.append((nexts[arc], place + 1, (*written, outputs[arc]), weight + weights[arc]))
                    arc += 1
        return sorted(found, key=lambda output: output[::-1])


def _columns(table: np.ndarray, kinds: str) -> list[Sequence[Any]]:
    """Views of a table's 32-bit fields. Their items are quick to read one by one, even where they are not aligned."""
    cells: Any = table.view(np.uint8).data
    return [cells.cast(kind)[place :: len(kinds)] for place, kind in enumerate(kinds)]


def _symbols(data: bytes) -> dict[int, str]:
    """A written table: a magic number, its name, the next free key, its size, and each symbol before its key."""

    def text_at(place: int) -> tuple[str, int]:
        end = place + _TEXT_LENGTH.size + _TEXT_LENGTH.unpack_from(data, place)[0]
        return data[place + _TEXT_LENGTH.size : end].decode(), end

    symbols, place = {}, text_at(_TEXT_LENGTH.size)[1] + _KEY.size
    count, place = _KEY.unpack_from(data, place)[0], place + _KEY.size
    for _ in range(count):
        symbol, place = text_at(place)
        symbols[_KEY.unpack_from(data, place)[0]] = symbol
        place += _KEY.size
    if place != len(data):
        raise ValueError("the machine is not of the size that its header gives")
    return symbols

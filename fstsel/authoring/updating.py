"""Writes accepted outputs into a file of cases. Only their cells change: every other byte stays as it was."""

import codecs
import re
import shutil
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from fstsel.authoring.cases import COLUMNS, Case, read_cases
from fstsel.errors import GrammarError, OutputError
from fstsel.system.files import replacing

_LINE_END = re.compile(r"\r\n|\r|\n")


def _codec(data: bytes) -> tuple[str, str]:
    """An encoding and error handler that give the same bytes back, with the byte-order mark and any Windows-1252."""
    if b"\0" not in data:
        return "utf-8", "surrogateescape"
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32-le" if data[0] else "utf-32-be", "strict"
    return "utf-16-be" if data[0::2].count(0) > data[1::2].count(0) else "utf-16-le", "strict"


def _cells(text: str, start: int, delimiter: str) -> list[str]:
    """The cells of the row that begins at `start`, with their quotes."""
    stop = rf"{re.escape(delimiter)}\r\n"
    cell = re.compile(rf' *"(?:[^"]|"")*"(?![^{stop}])|[^{stop}]*')
    cells = []
    while found := cell.match(text, start):
        cells.append(found[0])
        if not text.startswith(delimiter, found.end()):
            break
        start = found.end() + 1
    return cells


def _places(rows_above: list[list[str]]) -> list[int | None]:
    """Where each of the columns is, by the header if there is one."""
    for row in rows_above:
        names = [re.sub(r"[\s_-]+", " ", cell.strip(' "\ufeff').lower()) for cell in row]
        places = [next((place for place, name in enumerate(names) if name in known), None) for known in COLUMNS]
        if sum(place is not None for place in places) >= 2:
            return places
    return list(range(len(COLUMNS)))


def _edited(text: str, delimiter: str, old: Sequence[Case], new: Sequence[Case]) -> str:
    starts = [0, *(end.end() for end in _LINE_END.finditer(text))]
    above = [start for start in starts[: old[0].line - 1] if not text.startswith(("#", "\ufeff#"), start)]
    _, *places = _places([_cells(text, start, delimiter) for start in above])
    for was, case in reversed([pair for pair in zip(old, new, strict=True) if pair[0] != pair[1]]):
        start = starts[case.line - 1]
        cells = _cells(text, start, delimiter)
        end = start + len(delimiter.join(cells))
        for place, before, after in zip(places, (was.spoken, was.phones), (case.spoken, case.phones), strict=True):
            if before != after and place is not None:
                cells += [""] * (place + 1 - len(cells))
                cells[place] = after
        text = text[:start] + delimiter.join(cells) + text[end:]
    return text


def _reads_as(data: bytes, cases: Sequence[Case]) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        trial = Path(folder, cases[0].path.name)
        trial.write_bytes(data)
        try:
            read = read_cases(trial)
        except GrammarError:
            return False
    return [replace(case, path=trial, line=0) for case in cases] == [replace(case, line=0) for case in read]


def update(path: Path, accepted: Sequence[Case]) -> None:
    """Replaces the rows at these cases' lines, all or none."""
    by_line, old = {case.line: case for case in accepted}, read_cases(path)
    if not by_line.keys() <= {case.line for case in old if by_line.get(case.line, case).written == case.written}:
        raise OutputError(f"{path} changed while its cases ran; run them again")
    new = [by_line.get(case.line, case) for case in old]
    with replacing(path) as partial:
        data = path.read_bytes()
        codec = _codec(data)
        # The file's delimiter is the one whose edit reads back as intended.
        edits = (_edited(data.decode(*codec), delimiter, old, new).encode(*codec) for delimiter in "\t;,")
        if (edit := next((edit for edit in edits if _reads_as(edit, new)), None)) is None:
            raise OutputError(f"cannot update {path} in its layout; save it with the columns written<TAB>spoken")
        partial.write_bytes(edit)
        shutil.copymode(path, partial)

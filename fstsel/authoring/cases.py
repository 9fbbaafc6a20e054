"""cases.tsv: `written<TAB>spoken[<TAB>phones]`."""

import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from fstsel.errors import GrammarError
from fstsel.system.files import read_text
from fstsel.system.tables import Row, rows_in

COLUMNS = (
    {"written", "written form", "text", "input"},
    {"spoken", "spoken form", "reading", "expected", "output"},
    {"phones", "phonemes", "pronunciation"},
)
NOT = "!"
_SPOKEN = re.compile(r"(?:[^\W\d_]|[ '’|!-]|(?<=\b\w)\.)*")

Words = tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Case:
    """A test case of a grammar.

    `spoken` is the usual reading, or all wordings with " | " between them, or "!" and what must not come out.
    """

    path: Path
    line: int
    written: str
    spoken: str = ""
    phones: str = ""

    @property
    def place(self) -> str:
        return f"{self.path}, line {self.line}"

    @property
    def forbids(self) -> bool:
        return self.spoken.startswith(NOT)

    @property
    def readings(self) -> list[Words]:
        readings = unicodedata.normalize("NFC", self.spoken).split("|")
        return [tuple(reading.strip().removeprefix(NOT).lower().split()) for reading in readings]

    @property
    def expected_phones(self) -> Words:
        """The case's phones, without the marks that may stand between words or syllables."""
        return tuple(re.sub(r"[|/.]", " ", self.phones).upper().split())


def _mistake(case: Case) -> str:
    if not case.written:
        return "the written text is missing; a case is written<TAB>spoken[<TAB>phones]"
    if case.spoken and not all(case.readings):
        return 'a reading is empty; put words after "!" and on both sides of "|"'
    if NOT in case.spoken and not case.forbids:
        return 'spoken text has no "!"; give a reading that must not come out a row of its own, with "!" first'
    return ""


def _is_case(row: Row) -> bool:
    """Whether the row has the cells of a case, with words in the second."""
    return 1 < len(row.cells) <= len(COLUMNS) and not row.problem and bool(_SPOKEN.fullmatch(row.cells[1]))


def _rows(path: Path) -> list[Row]:
    """The rows, whether tabs, semicolons or commas part their cells.

    A list of written texts alone is a start too, which `--update` completes. Its semicolons and commas are text.
    """
    text = read_text(path, GrammarError)
    lines, listed = text.split("\n"), rows_in(text, path, COLUMNS, one_column=True)
    unsplit = rows_in(text, path, delimiter="\t")
    if path.suffix.lower() == ".csv" or any("\t" in lines[row.line - 1] for row in unsplit):
        return listed
    doubt = None
    for mark in ";,":
        rows = rows_in(text, path, COLUMNS, delimiter=mark)
        if len(rows) < len(listed) and any(row.cells[1:] for row in rows_in(text, path, delimiter=mark)[:5]):
            return rows  # a header names the columns
        # A spreadsheet puts no space after the mark, and prose does.
        tight = [
            row
            for row in rows
            if re.search(rf"{mark}(?![\s\d])", lines[row.line - 1]) and (_is_case(row) or len(row.cells) == 1)
        ]
        if 2 * len(tight) > len(rows):
            return rows
        if tight := [row for row in tight if _is_case(row)] or (rows if all(map(_is_case, rows)) else []):
            doubt = doubt or (
                f'{path}, line {tight[0].line}: "{mark}" may part two cells or be text; '
                f"start the file with the header written{mark}spoken if it parts them, else with written<TAB>spoken"
            )
    if doubt:
        raise GrammarError(doubt)
    return listed


def read_cases(path: Path) -> list[Case]:
    cases = []
    for row in _rows(path):
        case = Case(path, row.line, *row.cells[: len(COLUMNS)])
        surplus = len(row.cells) > len(COLUMNS) and "too many columns; a case is written<TAB>spoken[<TAB>phones]"
        if problem := row.problem or surplus or _mistake(case):
            raise GrammarError(f"{case.place}: {problem}")
        cases.append(case)
    return cases

"""cases.tsv: `written<TAB>spoken[<TAB>phones]`."""

import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from fstsel.errors import GrammarError
from fstsel.system.tables import read_rows

COLUMNS = (
    {"written", "written form", "text", "input"},
    {"spoken", "spoken form", "reading", "expected", "output"},
    {"phones", "phonemes", "pronunciation"},
)
NOT = "!"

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


def read_cases(path: Path) -> list[Case]:
    cases = []
    # A list of written texts alone is a start, which `--update` completes; so commas are never taken for tabs.
    for row in read_rows(path, GrammarError, COLUMNS, one_column=True):
        case = Case(path, row.line, *row.cells[: len(COLUMNS)])
        surplus = len(row.cells) > len(COLUMNS) and "too many columns; a case is written<TAB>spoken[<TAB>phones]"
        if problem := row.problem or surplus or _mistake(case):
            raise GrammarError(f"{case.place}: {problem}")
        cases.append(case)
    return cases

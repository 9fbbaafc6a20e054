"""Tables: reads users' ones as people type them and spreadsheets save them, and writes rows of our own."""

import csv
import io
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from fstsel.errors import FstselError
from fstsel.system.files import PathLike, read_text

_QUOTED = re.compile(r'"(?:[^"]|"")*"')
_COMMENT = re.compile(r"#(\s[^\t]*)?\t*$|;;;")
# A spreadsheet puts quotes around a comment that has a quote or the delimiter in it.
_QUOTED_COMMENT = re.compile(r'"#\s(?:[^"]|"")*"[\t;,]*$')
_LINES_A_CELL = 50
_ROWS_ABOVE_HEADER = 5
_FORMULA_STARTS = ("=", "+", "-", "@")

# For each column, the lower-case names that a header may give it.
Columns = Sequence[Collection[str]]


@dataclass(frozen=True, slots=True)
class Row:
    line: int
    cells: list[str]  # trimmed, without the empty ones at the end
    problem: str = ""


def spreadsheet_safe(cell: str, guard: str = "'") -> str:
    """A cell to write, which a spreadsheet will not take for a formula."""
    return guard + cell if cell.lstrip().startswith(_FORMULA_STARTS) else cell


def _delimiter(path: PathLike, lines: list[str], one_column: bool) -> str:
    bare = [_QUOTED.sub("", line) for line in lines if line.strip()][:200]
    counts = {delimiter: sum(delimiter in line for line in bare) for delimiter in "\t;,"}
    likeliest = max(counts, key=counts.__getitem__)
    is_csv = Path(path).suffix.lower() == ".csv"
    return likeliest if is_csv or (not one_column and not counts["\t"] and counts[likeliest] == len(bare)) else "\t"


def _rows(lines: list[str], delimiter: str) -> Iterator[Row]:
    number = 0
    while number < len(lines):
        cells, taken, problem = lines[number].split(delimiter), 1, ""
        if '"' in lines[number]:
            ahead = (f"{line}\n" for line in lines[number : number + _LINES_A_CELL])
            reader = csv.reader(ahead, delimiter=delimiter, skipinitialspace=True, strict=True)
            try:
                cells, taken = next(reader), reader.line_num
            except csv.Error:
                # Between tabs, such quotes were typed as text; between commas, the cells cannot be told apart.
                problem = "" if delimiter == "\t" else 'a cell in quotes is not closed; write a quote inside one as ""'
        yield Row(number + 1, _trimmed(cells), problem)
        number += taken


def _trimmed(cells: list[str]) -> list[str]:
    cells = [cell.strip().strip("\ufeff\x1a") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _picked(cells: list[str], places: list[int | None]) -> list[str]:
    return _trimmed(["" if place is None or place >= len(cells) else cells[place] for place in places])


def _by_header(rows: list[Row], columns: Columns) -> list[Row]:
    for number, header in enumerate(rows[:_ROWS_ABOVE_HEADER]):
        names = [re.sub(r"[\s_-]+", " ", cell.lower()) for cell in header.cells]
        places = [next((place for place, name in enumerate(names) if name in known), None) for known in columns]
        found = sum(place is not None for place in places)
        has_title = all(sum(map(bool, row.cells)) == 1 for row in rows[:number])
        if (found >= 2 and has_title) or (found == len(names) == 1 and not number):
            return [
                Row(row.line, _picked(row.cells, places), row.problem)
                for row in rows[number + 1 :]
                if row.cells != header.cells
            ]
    return rows


def read_rows(path: PathLike, error: type[FstselError], columns: Columns, one_column: bool = False) -> list[Row]:
    """The rows without blank ones and comments, their cells in the order of `columns` if there is a header.

    `one_column` says that a file without tabs may be a plain list, whose commas are text.
    """
    return rows_in(read_text(path, error), path, columns, one_column)


def rows_in(
    text: str, path: PathLike, columns: Columns = (), one_column: bool = False, delimiter: str | None = None
) -> list[Row]:
    """`read_rows`, for a file that has been read. `delimiter` holds unless the file declares its own."""
    lines = text.split("\n")
    if re.fullmatch(r"```\w*", lines[0]) and text.rstrip().endswith("\n```"):  # copied from a chat or a page
        lines = ["", *text.rstrip().split("\n")[1:-1]]
    if declared := re.fullmatch(r'"?sep=([^"\r])"?', lines[0]):
        lines[0], delimiter = "", declared[1]
    lines = ["" if _COMMENT.match(line) or (columns and _QUOTED_COMMENT.match(line)) else line for line in lines]
    rows = _rows(lines, delimiter or _delimiter(path, lines, one_column))
    return _by_header([row for row in rows if row.cells], columns)


def read_table(path: PathLike, error: type[FstselError], columns: Columns) -> list[Row]:
    """`read_rows`, for a table in which one bad row is an error."""
    rows = read_rows(path, error, columns)
    for row in rows:
        if row.problem:
            raise error(f"{path}, line {row.line}: {row.problem}")
    return rows


def aligned(rows: Sequence[Sequence[str]], numbers: int) -> Iterator[str]:
    """The rows as lines with aligned columns. The first `numbers` columns are right-aligned."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (
            cell.rjust(widths[place]) if place < numbers else cell.ljust(widths[place])
            for place, cell in enumerate(row)
        )
        yield "  ".join(cells).rstrip() + "\n"


def tsv_line(cells: Sequence[object]) -> str:
    """One line of TSV. A quote mark goes before text that a spreadsheet would run as a formula."""
    line = io.StringIO()
    csv.writer(line, delimiter="\t", lineterminator="\n").writerow(
        spreadsheet_safe(cell) if isinstance(cell, str) else cell for cell in cells
    )
    return line.getvalue()

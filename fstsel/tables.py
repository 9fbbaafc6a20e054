"""Reads users' tables, as people type them and as spreadsheets save them."""

import csv
import io
import re
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from fstsel.errors import FstselError
from fstsel.files import PathLike, read_text

_QUOTED = re.compile(r'"((?:[^"]|"")*)"')
_COMMENT = re.compile(r"#(\s[^\t]*)?\t*$|;;;")


class Row(NamedTuple):
    line: int
    cells: list[str]  # trimmed, without the empty ones at the end


def _unquoted(cell: str) -> str:
    quoted = _QUOTED.fullmatch(cell.strip())
    return quoted[1].replace('""', '"') if quoted else cell


def _delimited(text: str, delimiter: str, path: PathLike, error: type[FstselError]) -> list[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows, line = [], 1
    try:
        for cells in reader:
            rows.append(Row(line, cells))
            line = reader.line_num + 1
    except csv.Error:
        raise error(
            f'{path}, line {line}: a cell in quotes is not closed properly; write a quote inside one as ""'
        ) from None
    return rows


def _likeliest_delimiter(lines: list[str]) -> str:
    bare = [_QUOTED.sub("", line) for line in lines[:200] if line.strip()]
    return max("\t;,", key=lambda delimiter: sum(delimiter in line for line in bare))


def read_table(path: PathLike, error: type[FstselError], headers: Collection[str] = ()) -> list[Row]:
    """The rows of a CSV file, or of any other as tab-separated, without blank rows and comments.

    A first row made of `headers` is dropped.
    """
    lines = read_text(path, error).split("\n")
    declared = re.fullmatch(r'"?sep=(.)"?', lines[0])
    lines = ["" if _COMMENT.match(line) or (declared and not number) else line for number, line in enumerate(lines)]
    if declared or Path(path).suffix.lower() == ".csv":
        rows = _delimited("\n".join(lines), declared[1] if declared else _likeliest_delimiter(lines), path, error)
    else:
        rows = [Row(number, [*map(_unquoted, line.split("\t"))]) for number, line in enumerate(lines, 1)]
    for _, cells in rows:
        cells[:] = [cell.strip().strip("\ufeff\x1a") for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
    rows = [row for row in rows if row.cells]
    return (
        rows[1:] if rows and len(rows[0].cells) > 1 and all(c.lower() in headers for c in rows[0].cells[:2]) else rows
    )

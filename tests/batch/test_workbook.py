import datetime
import zipfile

import openpyxl
import pytest

from fstsel import FstselWarning, TextError
from fstsel.batch.prompts import PromptOptions, read_prompts

SHEET = "xl/worksheets/sheet1.xml"


def saved(tmp_path, rows, format="General"):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.active["B1"].number_format = format
    book.save(tmp_path / "a.xlsx")
    return tmp_path / "a.xlsx"


def altered(path, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert old in parts[SHEET]
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in (parts | {SHEET: parts[SHEET].replace(old, new)}).items():
            archive.writestr(name, data)
    return path


def read(path, sheet=None):
    return [(p.line, p.id, p.problem or p.text) for p in read_prompts(path, PromptOptions(), sheet)]


def test_a_title_a_header_and_other_columns(tmp_path):
    date = datetime.date(2024, 1, 2)
    rows = [
        ["Prompts"],
        [],
        [None, "Text", "Due", "File name"],
        [None, " Hi, é.\nBye. ", date, "a"],
        [None, 5, "=A1", 7],
    ]
    assert read(saved(tmp_path, rows)) == [(4, "a", "Hi, é.\nBye."), (5, "7", "5")]


@pytest.mark.parametrize(
    ("value", "format", "shown"),
    [
        (7, "000", "007"),
        (2025550147, "General", "2025550147"),
        (0.1 + 0.2, "General", "0.3"),
        (1234.5, '"$"#,##0.00_);\\("$"#,##0.00\\)', "$1,234.50"),
        (2.5, "[$£-809]0", "£3"),
        (0.15, "0%", "15%"),
        (datetime.time(12, 5), "h:mm\\ AM/PM", "12:05 PM"),
    ],
)
def test_a_cell_is_read_as_it_is_shown(tmp_path, value, format, shown):
    assert read(saved(tmp_path, [["a", value]], format)) == [(1, "a", shown)]


@pytest.mark.parametrize(
    ("value", "format", "cause"),
    [("=A1", "General", "has no value"), ("#REF!", "General", "error #REF!"), (45000, "d-mmm", "B1 is a date")],
)
@pytest.mark.parametrize("id", ["a", None])
def test_an_unclear_cell_fails_only_its_row(tmp_path, id, value, format, cause):
    bad, good = read(saved(tmp_path, [[id, value], [id and "b", "Hi."]], format))
    assert cause in bad[2] and good[2] == "Hi."


def test_a_formula_gives_its_saved_value(tmp_path):
    path = saved(tmp_path, [["a", "=2+3"]])
    with zipfile.ZipFile(path) as archive:
        empty = b"<v />" if b"<v />" in archive.read(SHEET) else b"<v></v>"
    assert read(altered(path, empty, b"<v>5</v>")) == [(1, "a", "5")]


def test_sheets(tmp_path):
    book = openpyxl.Workbook()
    for name in ("Old", "Day", "Night"):
        book.create_sheet(name).append(["a", name])
    book["Sheet"].append(["Exported on Monday"])
    book["Old"].sheet_state = "hidden"
    book.save(path := tmp_path / "a.xlsx")
    with pytest.warns(FstselWarning, match="--sheet for another: Sheet, Night"):
        assert read(path) == [(1, "a", "Day")]
    assert read(path, "night") == [(1, "a", "Night")]
    with pytest.raises(TextError, match="give one of: Sheet, Old, Day, Night"):
        read(path, "Noon")


@pytest.mark.parametrize(
    ("old", "new", "times", "cause"),
    [
        (b"<sheetData>", b" ", 51_000_000, "unpacks to over 50 MB"),
        (b'<row r="1"', b'<row r="999999999999"', 1, "cells"),
        (b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet', 1, "damaged"),
        (b"</sheetData>", b"", 1, "damaged"),
    ],
)
def test_a_huge_or_damaged_workbook_is_refused(tmp_path, monkeypatch, old, new, times, cause):
    monkeypatch.setattr("fstsel.batch.workbook.MOST_CELLS", 1000)
    with pytest.raises(TextError, match=cause):
        read(altered(saved(tmp_path, [["a", "Hi."]]), old, new * times))


def test_an_old_workbook_is_refused_with_the_remedy(tmp_path):
    (tmp_path / "a.xls").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(100))
    with pytest.raises(TextError, match=r"save it as \.xlsx"):
        read(tmp_path / "a.xls")

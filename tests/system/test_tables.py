import pytest

from fstsel import GrammarError
from fstsel.system.tables import read_table

COLUMNS = (("written",), ("spoken",))


def cells(tmp_path, text, name="table.tsv"):
    (tmp_path / name).write_text(text)
    return [(row.line, row.cells) for row in read_table(tmp_path / name, GrammarError, COLUMNS)]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("t.tsv", "# a note\n\n a \tb, c\t\t\n"),
        ("t.tsv", "My title\nNotes\tSpoken\tWritten\nunused\tb, c\ta\n"),
        ("t.csv", 'sep=;\nwritten;spoken\na;"b, c"\n;\n'),
        ("t.csv", '\nwritten,spoken\n"a","b, c"\n'),
        ("t.tsv", "\nwritten;spoken\na;b, c\n"),
    ],
)
def test_the_same_table_in_many_forms(tmp_path, name, text):
    assert cells(tmp_path, text, name) == [(3, ["a", "b, c"])]


def test_quotes_are_a_spreadsheets_or_else_text(tmp_path):
    text = '"5"" disk"\t"two\nlines"\n"Hi" there\t#1\n# \thash\n'
    assert cells(tmp_path, text) == [(1, ['5" disk', "two\nlines"]), (3, ['"Hi" there', "#1"]), (4, ["#", "hash"])]


def test_an_open_quote_in_a_csv_is_reported_with_its_line(tmp_path):
    with pytest.raises(GrammarError, match="line 2: a cell in quotes"):
        cells(tmp_path, 'a,b\nc,"d\ne,f\n', "t.csv")


def test_a_table_copied_with_its_code_fence_is_read_without_it(tmp_path):
    assert cells(tmp_path, "```tsv\nwritten\tspoken\na\tb\n```\n") == [(3, ["a", "b"])]

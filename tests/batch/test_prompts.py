import pytest

from fstsel.batch.prompts import PromptOptions, read_prompts


def read(tmp_path, name, text, encoding="utf-8"):
    (tmp_path / name).write_bytes(text.encode(encoding))
    return read_prompts(tmp_path / name, PromptOptions())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.csv", 'id,text\r\nmessage,"Hi, café."\r\n7,Bye.\r\n'),
        ("a.csv", 'message,"Hi, café."\n7,Bye.'),
        ("a.csv", "Prompts;;\nNotes;Text;File name\nx;Hi, café.;message\n;;\n;Bye.;7\n"),
        ("a.csv", 'Clip,Text\nmessage,"Hi, café."\n7,Bye.'),
        ("a.tsv", "# A comment\nmessage\tHi, café.\n\n7\tBye.\n"),
        ("a.tsv", "\tmessage\t\tHi, café.\n\t7\t\tBye.\n"),
        ("a.tsv", "message;Hi, café.\n7;Bye.\n"),
        ("a.txt", 'id,text\nmessage,"Hi, café."\n7,Bye.'),
        ("a.txt", "message|Hi, café.\n7|Bye.\n"),
        ("a.jsonl", '{"id": "message", "text": "Hi, café."}\n\n{"text": "Bye.", "id": 7, "note": null}\n'),
        ("a.txt", '{"id": "message", "text": "Hi, café."}\n{"id": "7", "text": "Bye."}\n'),
    ],
)
def test_every_form_gives_the_same_prompts(tmp_path, name, text, encoding):
    prompts = read(tmp_path, name, text, encoding)
    assert [(p.id, p.text, p.problem) for p in prompts] == [("message", "Hi, café.", ""), ("7", "Bye.", "")]


def test_a_plain_list_is_numbered_and_keeps_its_commas(tmp_path):
    prompts = read(tmp_path, "a.txt", "Hi, you.\n\nBye, now.\n")
    assert [(p.line, p.id, p.text) for p in prompts] == [(1, "0001", "Hi, you."), (3, "0002", "Bye, now.")]


@pytest.mark.parametrize(
    ("name", "text", "lines"),
    [
        ("a.csv", 'id,text\na,Hi, you.\nb\nc,Fine.\nd,"Open\n', [2, 3, 5]),
        (
            "a.jsonl",
            '{"id": "a"\n[1]\n{"id": "b", "text": null}\n{"id": "c", "text": "Fine."}\n{"id": "d"}',
            [1, 2, 3, 5],
        ),
    ],
)
def test_bad_rows_are_marked_by_line(tmp_path, name, text, lines):
    assert [prompt.line for prompt in read(tmp_path, name, text) if prompt.problem] == lines


def test_a_json_array_is_read_with_the_line_of_each_item(tmp_path):
    (tmp_path / "list.json").write_text('[\n {"id": "a",\n  "text": "Hi, you."},\n {"id": "b", "text": "Bye."}\n]')
    prompts = read_prompts(tmp_path / "list.json", PromptOptions())
    assert [(each.line, each.id, each.text) for each in prompts] == [(2, "a", "Hi, you."), (4, "b", "Bye.")]

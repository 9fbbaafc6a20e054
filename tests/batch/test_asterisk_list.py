import pytest

from fstsel import FstselWarning
from fstsel.batch.prompts import PromptOptions, read_prompts


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "a.txt").write_bytes(text.encode(encoding))
    return [(p.id, p.text, bool(p.problem)) for p in read_prompts(tmp_path / "a.txt", PromptOptions())]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        '; Sounds\r\n\r\nvm-Old: "Café", at 9:05; note: a|b\r\ndigits/5: 5\r\n',
        'name: text\n  vm-Old:"Café", at 9:05; note: a|b\n# digits\ndigits/5 :\t5',
    ],
)
def test_names_and_texts(tmp_path, text, encoding):
    expected = [("vm-Old", '"Café", at 9:05; note: a|b', False), ("digits/5", "5", False)]
    assert read(tmp_path, text, encoding) == expected


def test_notes_are_left_out_with_a_warning_and_keys_are_named(tmp_path):
    text = "beep: [a tone]\nsilence/1: (1 second)\nat: at [@]\nkeys: Press * or # (or wait)\nroom: Room # 5\nno name\n"
    with pytest.warns(FstselWarning) as caught:
        prompts = read(tmp_path, text)
    texts = [("at", "at"), ("keys", "Press star or pound (or wait)"), ("room", "Room # 5")]
    assert prompts == [*((*each, False) for each in texts), ("", "no name", True)]
    assert "[@]" in str(caught[0].message) and "beep, silence/1" in str(caught[1].message)


def test_sentences_with_colons_stay_whole_unless_there_is_a_comment(tmp_path):
    text = "Warning: the door is open.\nNote: it is late.\n"
    with pytest.warns(FstselWarning, match="start the list with"):
        assert read(tmp_path, text)[0] == ("0001", "Warning: the door is open.", False)
    assert read(tmp_path, ";\n" + text)[0] == ("Warning", "the door is open.", False)
    assert read(tmp_path, "9:05 is early.\n10:30 is not.")[1] == ("0002", "10:30 is not.", False)


@pytest.mark.filterwarnings("ignore::fstsel.FstselWarning")
@pytest.mark.parametrize(
    "text", ["warning: the door is open\nerror: disk full", "1: First\n2: Second", "Agent: Hi.\n;-) Sure\nCaller: Bye."]
)
def test_a_plain_list_keeps_its_numbers_and_every_word(tmp_path, text):
    assert read(tmp_path, text) == [(f"{n:04}", line, False) for n, line in enumerate(text.split("\n"), 1)]


def test_plain_words_are_names_before_a_sentence_or_themselves(tmp_path):
    assert [name for name, *_ in read(tmp_path, "welcome: Thanks for calling.\nminutes: minutes")] == [
        "welcome",
        "minutes",
    ]


def test_batch_warns_of_a_format_that_asterisk_misreads(run, tmp_path):
    (tmp_path / "a.txt").write_text("digits/5: five\n")
    status, _, complaints = run("batch", "a.txt", "-o", "out", "--format", "pcm")
    assert status == 0 and "Asterisk takes .pcm for 8 kHz mu-law" in complaints
    assert "warning" not in run("batch", "a.txt", "-o", "out", "--format", "gsm")[2]
    assert (tmp_path / "out/digits/5.gsm").read_bytes()[0] >> 4 == 0xD  # each GSM frame's signature

import pytest

from fstsel import GrammarError, Synthesizer

PLS = """<?xml version="1.0" encoding="UTF-8"?>
<lexicon version="1.0" xmlns="http://www.w3.org/2005/01/pronunciation-lexicon" alphabet="ipa" xml:lang="en-US">
  <lexeme><grapheme>Quay</grapheme><grapheme>Kaye</grapheme>
    <phoneme>kweɪ</phoneme><phoneme prefer="true">ˈkiː</phoneme></lexeme>
  <lexeme><grapheme>W3C</grapheme><alias>the consortium</alias></lexeme>
</lexicon>"""


@pytest.fixture
def said(tmp_path):
    def said(text, *contents, name="words.tsv", encoding="utf-8"):
        paths = [tmp_path / f"{number}{name}" for number in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_text(content, encoding=encoding)
        return [" ".join(word.phones) for word in Synthesizer(lexicons=paths).pronounce(text)]

    return said


@pytest.mark.parametrize(
    ("notation", "phones"),
    [
        ("N AH0 V AA1 D AH0", "N AH0 V AA1 D AH0"),
        ("n ah0 v aa1 d ah0", "N AH0 V AA1 D AH0"),
        ("N EH V AH", "N EH1 V AH0"),
        ("nəˈvɑːdə", "N AH0 V AA1 D AH0"),
        ("/t͡ʃip/", "CH IY1 P"),
        ("nuh-VAH-duh", "N AH0 V AA1 D AH0"),
        ("SKY-fate", "S K AY1 F EY0 T"),
        ("never", "N EH1 V ER0"),
    ],
)
def test_each_notation_is_understood(said, notation, phones):
    assert said("Nevada", f"nevada\t{notation}\n") == [phones]


def test_cmudict_form(said):
    content = ";;; a comment\nTOMATO  T AH0 M AA1 T OW0\nTOMATO(2)  T AH0 M EY1 T OW0 # a note\nUS  Y UW1 S\n"
    assert said("tomato us", content, name="words.dict") == ["T AH0 M AA1 T OW0", "Y UW1 S"]


def test_pls_form(said):
    assert said("Kaye quay", PLS, name="words.pls") == ["K IY1", "K IY1"]
    assert said("W3C", PLS, name="words.pls")[0].startswith("DH AH0 K AH0 N S")


@pytest.mark.parametrize(
    ("content", "name", "encoding"),
    [
        ("word\tpronunciation\r\n\r\ncafé\tK AE1 F\t\r\n", "words.tsv", "utf-16"),
        ('word;phones\n"Café";"K AE1 F"\n;\n', "words.csv", "cp1252"),
    ],
)
def test_spreadsheets_files_are_read(said, content, name, encoding):
    assert said("café", content, name=name, encoding=encoding) == ["K AE1 F"]


def test_an_entry_wins_over_spelling_symbols_and_homographs(said):
    content = "SQL\tsequel\nAT&T\tAE1 T\nNew York\tN UW1 Y AO1 K\nlead\tL IY1 P\n"
    assert said("SQL, AT&T in New York lead", content)[:2] == ["S IY1 K W AH0 L", "AE1 T"]
    assert said("New York lead", content) == ["N UW1 Y AO1 K", "L IY1 P"]


def test_an_entry_serves_its_possessive(said):
    assert said("SQL's", "SQL\tsequel\n") == ["S IY1 K W AH0 L Z"]


def test_an_entry_in_capitals_leaves_the_plain_word_alone(said):
    assert said("WHO knows who", "WHO\tW UW1\n")[::2] == ["W UW1", "HH UW1"]


def test_an_entry_does_not_disturb_the_reading_around_it(said):
    assert said("March 3, 2031", "march\tM AA1 CH\n")[:2] == ["M AA1 CH", "TH ER1 D"]


def test_the_later_file_wins(said):
    assert said("gif", "gif\tG IH1 F\n", "gif\tJH IH1 F\n") == ["JH IH1 F"]


@pytest.mark.parametrize(
    ("content", "name", "message"),
    [
        ("good\tG UH1 D\n\nbad\tB QQ1 D\n", "words.tsv", r"line 3: 'QQ1' is not a phone"),
        ("lonely\n", "words.tsv", "line 1: expected a word, a tab"),
        ("click\t/ǃa/\n", "words.tsv", "line 1: .* is not IPA"),
        (PLS.replace("kweɪ", "kw5"), "words.pls", "line 4: '5'"),
        (PLS.replace("</alias>", ""), "words.pls", "line 5: mismatched tag"),
    ],
)
def test_a_bad_entry_is_reported_with_its_line(said, content, name, message):
    with pytest.raises(GrammarError, match=f"{name}, {message}"):
        said("a", content, name=name)


def test_the_flags_reach_the_front_end(run, fails, tmp_path):
    (tmp_path / "words.tsv").write_text("gif\tJH IH1 F\n")
    assert run("pronounce", "--lexicon", "words.tsv", "--ssml", "<s>gif</s>")[1] == "gif\tJH IH1 F\n"
    status, out, error = run("normalize", "Hello мир")
    assert (status, out) == (0, "hello\n")
    assert "warning" in error
    assert "CYRILLIC" in error.upper()
    assert "CYRILLIC" in fails("say", "--strict", "Hello мир", "-o", "out.wav").upper()

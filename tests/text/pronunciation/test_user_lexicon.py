import pytest

from fstsel import FstselWarning, GrammarError, Synthesizer
from fstsel.text.language import english
from fstsel.text.pronunciation.user_lexicon import UserLexicon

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
        ("w ih n", "W IH1 N"),
        ("t v", "T IY1 V IY1"),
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


def test_an_initialisms_own_letters_are_not_taken_for_phones(tmp_path):
    (tmp_path / "a.tsv").write_text("FAA\tf ay ay\nEHR\teh r\nBY\tb ay\n")
    words = Synthesizer(lexicons=tmp_path / "a.tsv").pronounce("FAA, EHR, BY")
    assert [" ".join(word.phones) for word in words] == ["EH1 F EY1 EY1", "EH1 AA1 R", "B AY1"]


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


def pls(*lexemes, alphabet="ipa"):
    inside = "".join(f"<lexeme><grapheme>{written}</grapheme>{ways}</lexeme>" for written, ways in lexemes)
    return f'<lexicon alphabet="{alphabet}">{inside}</lexicon>'


def test_a_preferred_phoneme_leaves_the_search_no_other(tmp_path):
    plain, preferred = "<phoneme>liːd</phoneme>", '<phoneme prefer="true">lɛd</phoneme>'
    path = tmp_path / "words.pls"
    path.write_text(pls(("lead", plain), ("lead", preferred), ("lede", plain + "<phoneme>lɛd</phoneme>")), "utf-8")
    words = UserLexicon([path], english(), None).words
    assert [way.phones for way in words["lead"]] == [("L", "EH1", "D")]
    assert len(words["lede"]) == 2


def test_an_alias_uses_the_phonemes_of_its_file_but_not_its_aliases(said):
    gnu = ("GNU", '<alias prefer="true">GNU not Unix</alias><phoneme>gəˈnuː</phoneme>')
    content = pls(gnu, ("Unix", "<phoneme>ˈuːnɪks</phoneme>"), ("not", "<alias>never</alias>"))
    assert said("GNU", content, name="words.pls") == ["G AH0 N UW1 N AA1 T UW1 N IH0 K S"]


def test_pls_in_x_sampa_and_in_an_unknown_alphabet(said):
    lexeme = ("cat", '<phoneme>"kIt</phoneme>')
    assert said("cat", pls(lexeme, alphabet="x-sampa"), name="words.pls") == ["K IH1 T"]
    with pytest.warns(FstselWarning, match="alphabet 'x-other'"):
        assert said("cat", pls(lexeme, alphabet="x-other"), name="words.pls") == ["K AE1 T"]


def test_lower_case_cmudict_and_a_header_over_swapped_columns(said):
    assert said("Nguyen", "nguyen w ih n\n", name="words.dict") == ["W IH1 N"]
    assert said("Nguyen", "pronunciation\tword\nw ih n\tNguyen\n") == ["W IH1 N"]


@pytest.mark.parametrize(
    ("content", "warning"),
    [("LES-ter\tLeicester\n", "swapped"), ("wɪn\tNguyen\n", "swapped"), ("Nguyen\tw ih nn\n", "'nn' is not a phone")],
)
def test_a_likely_mistake_is_warned_of(said, content, warning):
    with pytest.warns(FstselWarning, match=warning):
        said("a", content)


def test_other_words_are_pronounced_only_when_used(tmp_path):
    path, asked = tmp_path / "words.tsv", []
    path.write_text("".join(f"term{number}\tthing {number}\n" for number in range(1000)))
    lexicon = UserLexicon([path], english(), lambda text: asked.append(text) or ("AH1",))
    assert lexicon.words["term7"][0].phones == ("AH1",)
    assert asked == ["thing 7"]


def test_other_words_do_not_use_the_table_itself(said):
    assert said("cat dog", "cat\tdog\ndog\tcat\n") == ["D AO1 G", "K AE1 T"]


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
        ("W IH1 N\tNguyen\n", "words.tsv", "line 1: .* columns are swapped"),
        ("a\tb\nw ih n\tNguyen\n", "words.tsv", "line 2: .* columns are swapped"),
        ("nəˈvædə\tNevada\n", "words.tsv", "line 1: .* columns are swapped"),
        ("dots\t...\n", "words.tsv", "line 1: .* nothing to say"),
        ("\n\n" + PLS.replace("</alias>", ""), "words.pls", "line 7: mismatched tag"),
        ("click\t/a5/\n", "words.tsv", "line 1: .* is not IPA"),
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

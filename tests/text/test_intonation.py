import pytest

from fstsel import GrammarError
from fstsel.text.front_end import FrontEnd
from fstsel.text.intonation import phrase_kinds
from fstsel.text.language import english
from fstsel.text.tunes import read_tunes

FRONT_END = FrontEnd(english())


@pytest.mark.parametrize(
    ("text", "kinds"),
    [
        ("Is it open?", "open:yes_no_question"),
        ("Where is it?", "it:wh_question"),
        ("Why?", "why:one_word_question"),
        ("Tea or coffee?", "tea:alternative coffee:last_alternative"),
        ("Is it red, green, or blue?", "red:alternative green:alternative blue:last_alternative"),
        ("Which is it, rain or snow?", "rain:alternative snow:last_alternative"),
        ("Is it a mile or so?", "so:yes_no_question"),
        ("Who asked for tea or coffee?", "coffee:wh_question"),
        ("We need some eggs, milk, and bread.", "eggs:item milk:item bread:last_item"),
        ("We need some eggs, milk and bread.", "eggs:item milk:item bread:last_item"),
        ("Did you get eggs, milk and bread?", "eggs:item milk:item bread:yes_no_question"),
        ("Call 202-555-0147.", "two:item five:item seven:last_item"),
        ("When it rains, we stay at home.", "home:statement"),
        ("It rained, and we stayed.", "stayed:statement"),
    ],
)
def test_each_phrase_is_of_its_kind(text, kinds):
    ((sentence, tokens),) = FRONT_END.sentences(text)
    words = FRONT_END.words(sentence, tokens)
    found = sorted(phrase_kinds(sentence, words, FRONT_END.tunes).items())
    assert " ".join(f"{words[place].text}:{kind}" for place, kind in found) == kinds


@pytest.mark.parametrize(
    ("text", "covered"),
    [("Did you see it?", 2), ("Did you see Ann?", 1), ("Did <emphasis>you</emphasis> see Ann?", 3)],
)
def test_a_tune_starts_at_the_last_accent(text, covered):
    assert next(FRONT_END.utterances(text, ssml=True)).words[-1].tune.words == covered


@pytest.mark.parametrize(
    ("contents", "complaint"),
    [
        ("version = 2", "version 2"),
        ('[phrases]\nitem = "up"', "'up' is missing"),
        ('[phrases]\nquestion = "up"', "no key 'question'"),
        ("[tunes.up]\npoints = [[1, 0], [0, 2]]", "positions rise"),
        ("[tunes.up]\npoints = [[0, nan]]", "a pitch must be"),
        ("tunes = 3", "not laid out"),
        ("[emphasis]\nstrong = { lengthening = 0 }", "lengthening must be"),
        ("[", "tunes.toml"),
    ],
)
def test_a_faulty_file_of_tunes_is_named_with_its_fault(tmp_path, contents, complaint):
    (tmp_path / "tunes.toml").write_text(contents)
    with pytest.raises(GrammarError, match=complaint):
        read_tunes(tmp_path / "tunes.toml")

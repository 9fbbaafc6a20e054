from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fstsel.speechd import speaking
from fstsel.speechd.messages import key_parts, marked_text, pieces
from fstsel.speechd.settings import settings_of

PARTS = ["<", "&", "&amp;", "&#0;", "<s>", "</speak>", "\x01", " ", "the road, ", "and then ", '<mark name="m"/>']


def texts_of(message):
    return ["".join(ElementTree.fromstring(piece).itertext()) for piece in pieces(marked_text(message), True)]


@given(st.lists(st.sampled_from(PARTS), max_size=60))
def test_any_message_becomes_well_formed_pieces_with_all_its_words_and_marks(parts):
    message = "".join(parts) + "end"
    roots = [ElementTree.fromstring(piece) for piece in pieces(marked_text(message), True)]
    assert sum(len(root) for root in roots) == parts.count(PARTS[-1])
    assert "".join(texts_of(message)).count("road") == parts.count("the road, ")


@pytest.mark.parametrize(
    ("text", "opening"),
    [
        ("When it stopped, the children walked down to the harbour to see the boats.", "When it stopped,"),
        (
            "Letters dated January 5, 2020 were sent back with all the other parcels of that year.",
            "Letters dated January 5, 2020 were sent back,",
        ),
        ("Save as, push button", "Save as, push button"),
    ],
)
def test_a_long_first_sentence_is_cut_between_phrases(text, opening):
    assert texts_of(text)[0] == opening


def test_a_run_too_long_for_the_library_is_still_spoken(tts):
    speech = next(speaking.text(tts, f"<speak>{'9' * 5000}</speak>", settings_of({}).options))
    assert {word.text for word in speech.words} == {"nine"}


def test_a_huge_message_is_cut_between_words():
    texts = texts_of("word " * 300_000)
    assert max(map(len, texts)) <= 2000
    assert " ".join(texts).split() == ["word"] * 300_000


@pytest.mark.parametrize(
    ("name", "parts"),
    [("shift_a", ["shift", "a"]), ("kp--", ["keypad", "-"]), ("alt__", ["alt", "_"]), ("f12", ["F12"]), ("_", ["_"])],
)
def test_a_keys_name_is_split_into_its_parts(name, parts):
    assert key_parts(name) == parts

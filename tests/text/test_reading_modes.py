import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fstsel import SettingsError, TextError
from fstsel.audio.pitch import track_pitch

TEXT = 'She said: "pay $3.50 (*now*), don\'t wait!"'


@pytest.mark.parametrize(
    ("mode", "spoken"),
    [
        ("none", "she said pay PRICE now don't wait"),
        ("some", "she said pay PRICE star now star don't wait"),
        ("most", "she said colon quote pay PRICE open bracket star now star close bracket don't wait quote"),
        (
            "all",
            "she said colon quote pay PRICE open bracket star now star close bracket "
            "comma don't wait exclamation mark quote",
        ),
    ],
)
def test_each_punctuation_mode_names_more(tts, mode, spoken):
    assert tts.normalize(TEXT, punctuation=mode) == spoken.replace("PRICE", "three dollars and fifty cents")


def test_named_markup_keeps_its_words(tts):
    assert tts.normalize("<p>Hi", punctuation="some") == "less than p greater than hi"


def test_spelling_names_each_character_with_its_span(tts):
    words = tts.pronounce("Aé 7?", spell=True, capitals="spell")
    assert " ".join(word.text for word in words) == "capital a. e acute space seven question mark"
    assert [word.start for word in words] == [0, 0, 1, 1, 2, 3, 4, 4]


@given(st.characters(exclude_categories=()))
def test_any_character_has_a_name_that_can_be_said(tts, character):
    with warnings.catch_warnings(action="error"):
        assert tts.pronounce(character, spell=True)


def test_a_lone_character_is_named_but_lone_space_only_when_spelling(tts):
    assert [tts.normalize(text) for text in "?a-"] == ["question mark", "a.", "dash"]
    assert [word.text for word in tts.say(" ", spell=True).words] == ["space"]
    with pytest.raises(TextError, match="nothing to say"):
        tts.say(" ")


def test_capitals_are_marked_by_a_word_or_by_pitch(tts):
    def hertz(speech):
        track = track_pitch(speech.samples.astype(np.float32), speech.sample_rate, 0.01)
        return np.median(track[track > 0])

    assert tts.normalize("ask Ann at NASA", capitals="spell") == "ask capital ann at all caps nasa"
    assert hertz(tts.say("M", capitals="pitch")) > 1.12 * hertz(tts.say("m", capitals="pitch"))


def test_the_modes_keep_ssmls_marks(tts):
    speech = tts.say('Go, <mark name="m"/>now.', ssml=True, punctuation="all")
    assert [word.text for word in speech.words] == ["go", "comma", "now", "dot"]
    assert speech.marks[0].time == speech.words[2].start_time


def test_an_unknown_mode_is_refused(tts):
    with pytest.raises(SettingsError, match="none, some, most, all"):
        tts.say("Hi.", punctuation="every")

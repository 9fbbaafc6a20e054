import pytest

from fstsel import Synthesizer


@pytest.mark.parametrize("pieces", [["?"], ["", "?", "\n"], [" ?\r\n"]])
def test_a_lone_character_is_named_however_it_arrives(tts, pieces):
    assert tts.normalize("".join(pieces)) == tts.normalize(iter(pieces)) == "question mark"
    assert [word.text for word in tts.say(iter(pieces)).words] == ["question", "mark"]


def test_a_longer_text_in_single_characters_is_not_spelled(tts):
    assert tts.normalize(iter("a cat?")) == "a cat"


def test_a_lone_emoji_follows_the_setting(tts):
    assert (tts.normalize("😀"), Synthesizer(settings={"text.emoji": False}).normalize("😀")) == ("grinning face", "")

"""Text that arrives in pieces."""

import itertools
import random

import numpy as np
import pytest

from fstsel import TextError

PROSE = 'Dr. Lee paid $3.50 on Jan. 5. Really?! "Yes," said J. Smith…\r\n\r\n1. Café\n2. Tea\nIt is 3.14 or so'
SSML = '<speak>Tom &amp; Ann. <break time="300ms"/><mark name="m"/><sub alias="four">IV</sub> is open.</speak>'


def cut_at_random(text, seed):
    """Some pieces are empty."""
    rng = random.Random(seed)
    cuts = sorted(rng.choices(range(len(text) + 1), k=rng.choice((2, 20, 200))))
    return (text[start:end] for start, end in itertools.pairwise([0, *cuts, len(text)]))


@pytest.mark.parametrize(
    ("text", "options"),
    [(PROSE, {}), (PROSE, {"rate": 1.2}), (SSML, {"ssml": True}), ("HH AH0 L OW1", {"phones": True})],
)
def test_however_the_text_is_cut_the_speech_is_that_of_the_whole(tts, text, options):
    whole = tts.say(text, **options)
    for seed in range(8):
        parts = list(tts.stream(cut_at_random(text, seed), **options))
        assert np.array_equal(np.concatenate([part.samples for part in parts]), whole.samples)
        assert [word for part in parts for word in part.words] == list(whole.words)
        assert [mark for part in parts for mark in part.marks] == list(whole.marks)


@pytest.mark.parametrize(
    ("needed", "rest"),
    [
        ("Is it open? ", "It is."),
        ("It is open. G", "o in."),
        ("A heading\n\n", "and its text"),
        ("Ask Dr. Lee for $3.50. H", "e has it."),
        ("It is in the U.S. The ", "rest is not."),
    ],
)
def test_a_sentence_is_spoken_on_the_character_that_settles_its_end(tts, needed, rest):
    characters = iter(needed + rest)
    next(tts.stream(characters))
    assert "".join(characters) == rest


def test_an_endless_text_is_read_no_further_than_it_is_spoken(tts):
    numbers = itertools.count()
    stream = tts.stream(f"Is it {number}? " for number in numbers)
    assert [next(stream).words[-1].text for _ in range(3)] == ["zero", "one", "two"]
    assert next(numbers) == 3


@pytest.mark.parametrize("pieces", [[], ["", ""], [" ", "\n"]])
def test_pieces_without_words_are_an_error(tts, pieces):
    with pytest.raises(TextError, match="nothing to say"):
        tts.say(iter(pieces))


@pytest.mark.parametrize("piece", [None, 0, 7, b"bytes", ["list"]])
@pytest.mark.parametrize("options", [{}, {"ssml": True}, {"phones": True}])
def test_a_piece_that_is_no_string_is_refused_and_never_taken_for_the_end(tts, piece, options):
    with pytest.raises(TypeError, match="each piece of the text must be a string"):
        tts.say(["It costs $3", piece, ".50."], **options)


def test_a_failure_of_the_source_arrives_as_it_is_after_what_was_complete(tts):
    def source():
        yield "Is it open? It"
        raise ConnectionError("the model went away")

    stream = tts.stream(source())
    assert next(stream).words[-1].text == "open"
    with pytest.raises(ConnectionError, match="went away"):
        next(stream)

import itertools

import pynini
import pytest

from fstsel.building.scripts.targeted_sampling import LONGEST_PIECE, TargetedSampler

DIGIT = pynini.union(*"0123456789")
LETTER = pynini.union(*"abcdefghijklmnopqrstuvwxyz")


def aimed(acceptor, pairs=2000):
    sampler = TargetedSampler(acceptor.optimize())
    return [*sampler.through_every_piece(), *itertools.islice(sampler.through_every_pair(), pairs)]


def test_a_word_in_one_sentence_of_billions_is_taken():
    sentences = aimed("code " + (DIGIT**12 | pynini.accep("123456789012 jackpot")) + ".", pairs=0)
    assert "code 123456789012 jackpot." in sentences
    assert len(sentences) < 1000


def test_neighbours_meet_though_their_words_share_endings():
    months, days = ["January", "February", "Août"], [str(day) for day in range(1, 32)]
    sentences = aimed(pynini.union(*months) + " " + pynini.union(*days))
    assert set(sentences) == {f"{month} {day}" for month in months for day in days}


def test_choices_that_are_not_neighbours_are_not_multiplied():
    town = pynini.union(*(f"{letter}ton" for letter in "abcdefghijklmnopqrst"))
    assert len(aimed("from " + town + " to " + town + " via " + town)) < 60


@pytest.mark.parametrize(
    "acceptor",
    [LETTER.plus, (LETTER.plus + " ").plus + DIGIT.star, "go" + pynini.accep("!").star, pynini.accep("a, ").star + "b"],
)
def test_cycles_give_sentences_of_the_acceptor_that_end(acceptor):
    sentences = aimed(acceptor)
    assert len(set(sentences)) > 1
    for sentence in sentences:
        assert len(sentence) < 2 * LONGEST_PIECE
        assert (sentence @ acceptor).num_states()


def test_an_empty_acceptor_gives_nothing():
    assert aimed(pynini.Fst()) == []

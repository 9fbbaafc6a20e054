import re
from collections import Counter

import pynini

from fstsel.fst.sampling import sample

DIGIT = pynini.union(*"0123456789")


def test_a_small_grammar_gives_each_sentence_once():
    acceptor = pynini.union("Gate ", "Gate ", "Tür ") + DIGIT + pynini.closure("B", 0, 1)
    assert sorted(sample(acceptor, 1000, 0)) == sorted(set(acceptor.paths().istrings()))


def test_a_template_with_billions_of_sentences_does_not_crowd_out_the_others():
    acceptor = pynini.union("Account " + DIGIT**12, "Bus " + DIGIT**2, "Call " + DIGIT**3)
    assert Counter(text.split()[0] for text in sample(acceptor, 90, 0)) == {"Account": 30, "Bus": 30, "Call": 30}


def test_names_that_share_their_first_letters_are_drawn_as_often_as_the_others():
    names = ["Salem", "Salford", "Salisbury", "Saltash", "Sandy", "Stoke", "York"]
    drawn = Counter(text.split()[1] for text in sample("To " + pynini.union(*names) + " " + DIGIT**6, 140, 0))
    assert all(18 <= drawn[name] <= 22 for name in names)


def test_a_cyclic_grammar_gives_distinct_sentences_of_modest_length():
    drawn = sample("Stops: " + DIGIT.plus + pynini.closure(", " + DIGIT.plus) + ".", 500, 0)
    assert len(set(drawn)) == 500
    assert all(re.fullmatch(r"Stops: \d+(, \d+)*\.", text) and len(text) < 100 for text in drawn)
    assert len(set(sample(pynini.closure("a"), 50, 0))) == 50


def test_marks_are_not_text():
    assert sorted(sample(pynini.union("a[300]b", "ab", "[301]c"), 5, 0)) == ["ab", "c"]


def test_the_seed_decides():
    assert sample(DIGIT**9, 5, 1) == sample(DIGIT**9, 5, 1) != sample(DIGIT**9, 5, 2)


def test_an_empty_grammar_gives_nothing():
    assert sample(pynini.Fst(), 5, 0) == sample(pynini.accep(""), 5, 0) == []

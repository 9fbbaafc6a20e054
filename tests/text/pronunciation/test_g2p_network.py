import numpy as np
import pytest

from fstsel.text.language import english
from fstsel.text.pronunciation.g2p import G2P, likeliest


@pytest.fixture(scope="module")
def model():
    return G2P.read(english().folder / "g2p.npz")


@pytest.mark.parametrize("word", ["zlomp", "phrenshaw", "quoxitude"])
def test_readings_spell_the_word_differ_and_begin_with_the_shortest_path(model, word):
    readings, costs = model.readings(word)
    assert {"".join(letters for letters, _ in pairs) for pairs in readings} == {word}
    assert len(set(map(tuple, readings))) == len(readings) > 1
    assert likeliest(readings[:1], costs[:1]) == G2P(model.fst).pronounce(word)


def test_the_network_prefers_a_plausible_reading_whatever_it_is_scored_with(model):
    good = [("b", ("B",)), ("l", ("L",)), ("i", ("IH1",)), ("m", ("M",))]
    bad = [*good[:2], ("i", ("OY1",)), good[3]]
    costs = model.network.costs([good, bad])
    assert costs[0] < 1 < 5 < costs[1]
    assert model.network.costs([bad])[0] == pytest.approx(costs[1], abs=1e-3)


def test_readings_that_differ_in_stress_pool_their_probability():
    readings = [[("a", (phone,))] for phone in ("EY1", "AA1", "AA2")]
    assert likeliest(readings, np.array([1.0, 1.1, 1.2])) == ("AA1",)


def test_a_word_of_unknown_letters_has_no_phones(model):
    assert model.pronounce("ж") == ()

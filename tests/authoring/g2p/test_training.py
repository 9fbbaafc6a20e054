import random

import numpy as np
import pytest
import pywrapfst

from fstsel.authoring.g2p.ngrams import estimate
from fstsel.errors import GrammarError
from fstsel.text.pronunciation.g2p import G2P

ONSETS = {"п": "p", "т": "t", "кс": "k s", "щ": "ʃ tʃ", "дж": "dʒ", "м": "m"}
VOWELS = {"а": "a", "о": "ɔ", "й": "i"}


def invented(count, seed, stress=True):
    """Words of a language that stresses its last syllable but one."""
    rng, words = random.Random(seed), {}
    while len(words) < count:
        syllables = [(rng.choice([*ONSETS]), rng.choice([*VOWELS])) for _ in range(rng.randint(2, 5))]
        marks = [str(int(place == len(syllables) - 2)) * stress for place in range(len(syllables))]
        said = [f"{ONSETS[onset]} {VOWELS[vowel]}{mark}" for (onset, vowel), mark in zip(syllables, marks, strict=True)]
        words["".join(map("".join, syllables))] = " ".join(said)
    return words


def write(path, words, between="\t"):
    path.write_text("".join(f"{word}{between}{phones}\n" for word, phones in words.items()), encoding="utf-8")
    return path


@pytest.mark.parametrize(("name", "between", "stress"), [("g2p.fst", "\t", True), ("g2p.npz", "  ", False)])
def test_a_regular_language_is_learned(run, tmp_path, name, between, stress):
    words = list(invented(1600, 0, stress).items())
    lexicon = write(tmp_path / "words", dict(words[:1500]), between)
    assert run("grammar", "train-g2p", lexicon, "-o", name)[0] == 0
    model = G2P.read(tmp_path / name)
    assert sum(" ".join(model.pronounce(word.upper())) == phones for word, phones in words[1500:]) >= 95
    assert model.pronounce("xyz") == ()


def test_the_model_is_a_valid_fst_within_its_size_limit(run, tmp_path):
    run("grammar", "train-g2p", write(tmp_path / "words", invented(500, 1)), "-o", "g2p.fst", "--max-mb", "0.02")
    assert 15_000 < (tmp_path / "g2p.fst").stat().st_size <= 20_000
    assert pywrapfst.Fst.read(str(tmp_path / "g2p.fst")).verify()


@pytest.mark.parametrize("order", [1, 8])
def test_one_entry_is_enough(run, tmp_path, order):
    run("grammar", "train-g2p", write(tmp_path / "words", {"ab": "A B"}), "-o", "g2p.fst", "--order", order)
    assert G2P.read(tmp_path / "g2p.fst").pronounce("ab") == ("A", "B")


@pytest.mark.parametrize("kept", [40, 10_000])
def test_every_history_sums_to_one(kept):
    rng = random.Random(2)
    model = estimate([rng.choices([1, 2, 3, 4], k=rng.randint(1, 6)) for _ in range(60)], 4).pruned(kept)
    weights = model.back_off_weights()
    nodes = {key: node for node, key in enumerate(zip(model.histories, model.tokens, strict=True)) if node}

    def probability(history, token):
        if (history, token) in nodes:
            return model.probabilities[nodes[history, token]]
        return weights[history] * probability(model.suffixes[history], token)

    assert np.allclose([sum(probability(history, token) for token in range(5)) for history in model.histories], 1)


@pytest.mark.parametrize(
    ("text", "more", "complaint"),
    [
        (";;; a comment\ncat K AE1 T\ndog\n", (), "line 3: 'dog' has no phones"),
        ("\tK AE1 T\n", (), "line 1: the word is missing"),
        ("# nothing\n", (), "no entries"),
        ("cat\tK AE1 T\n", ("--max-mb", "0.00001"), "raise --max-mb"),
    ],
)
def test_bad_input_is_refused_and_nothing_is_written(fails, tmp_path, text, more, complaint):
    (tmp_path / "words").write_text(text)
    assert complaint in fails("grammar", "train-g2p", "words", "-o", "g2p.fst", *more)
    assert not (tmp_path / "g2p.fst").exists()


@pytest.mark.parametrize("data", [b"", b"words", b"PK\3\4 cut short"])
def test_another_kind_of_file_is_not_a_model(tmp_path, data):
    (tmp_path / "model").write_bytes(data)
    with pytest.raises(GrammarError, match="not a G2P model"):
        G2P.read(tmp_path / "model")

import pytest

from fstsel import GrammarError
from fstsel.text.language import english
from fstsel.text.pronunciation.lexicon import Lexicon, compile_lexicon


def test_a_compiled_lexicon_gives_back_exactly_its_entries():
    entries = [
        ("at", ["AE1", "T"], 0),
        ("atom", ["AE1", "T", "AH0", "M"], 0),
        ("at", ["AH0", "T"], 1),
        ("é", ["EY1"], 0),
    ]
    lexicon = Lexicon(compile_lexicon(entries, english().phone_set).write_to_string())
    assert [(way.phones, way.weight) for way in lexicon.look_up("at")] == [(("AE1", "T"), 0), (("AH0", "T"), 1)]
    assert lexicon.look_up("atom")[0].syllable_starts == (0, 1)
    assert lexicon.look_up("é")[0].phones == ("EY1",)
    assert lexicon.look_up("ato") == ()


def test_the_shipped_lexicon_has_stress_syllables_and_variants():
    first, second = english().lexicon.look_up("tomato")
    assert (first.phones, first.syllable_starts) == (("T", "AH0", "M", "EY1", "T", "OW2"), (0, 2, 4))
    assert second.phones[3] == "AA1"


@pytest.mark.parametrize("kept", [slice(0), slice(40), slice(-1), slice(-16), slice(1, None)])
def test_a_damaged_lexicon_is_an_error(kept, tmp_path):
    written = compile_lexicon([("at", ["AE1", "T"], 0)], english().phone_set).write_to_string()
    (path := tmp_path / "lexicon.fst").write_bytes(written[kept])
    with pytest.raises(GrammarError, match="damaged"):
        Lexicon.read(path)

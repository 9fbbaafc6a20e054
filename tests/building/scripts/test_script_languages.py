from pathlib import Path

import pytest

from fstsel.building.scripts.languages import lexicon_phone_set
from fstsel.text.other_languages.lexicon import SortedLexicon

LEXICONS = {
    "plain": "дом\td o m\nмама\tm a m a\nдома\td o m a\nсад\ts a d\nоса\to s a\n",
    "stress": "дом\td o1 m\nмама\tm a1 m a0\nдома\td o1 m a0\nсад\ts a1 d\nоса\to0 s a1\n",
    "ipa": "дом\td o m\nмама\tm a m ə\nдома\td o m ə\nсад\ts a t\nоса\tɐ s a\n",
}
RUSSIAN = "voice", "script", "pool.txt", "--language", "ru"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in LEXICONS.items():
        Path(name).mkdir()
        Path(name, "lexicon.tsv").write_text(text, encoding="utf-8")
    Path("pool.txt").write_text("Мама дома.\nМАМА ДОМА.\nСад, оса.\nМама спит.\n", encoding="utf-8")


@pytest.mark.parametrize(("name", "vowels"), [("plain", "ao"), ("stress", "ao"), ("ipa", "aoəɐ")])
def test_a_pool_is_covered_from_a_lexicon_alone(run, name, vowels):
    phones = lexicon_phone_set([Path(name, "lexicon.tsv")])
    assert {phone for phone, kind in zip(phones.names, phones.classes, strict=True) if kind == "vowel"} == set(vowels)
    for source in (("--lexicon", f"{name}/lexicon.tsv"), ("--grammar", name)):
        status, out, error = run(*RUSSIAN, *source)
        assert (status, sorted(out.splitlines())) == (0, ["Мама дома.", "Сад, оса."])
        assert "1 of the pool's sentences" in error
        assert "спит" in error


@pytest.mark.parametrize("written", ["ɐ s ˈa", "ɐ ˈs a", "ɐ ˈ s a", "ɐ . ˈs a"])
def test_ipas_stress_mark_goes_to_the_next_vowel(run, written):
    (path := Path("marked.tsv")).write_text(LEXICONS["ipa"].replace("ɐ s a", written), encoding="utf-8")
    phones = lexicon_phone_set([path])
    assert phones.names == lexicon_phone_set([Path("ipa/lexicon.tsv")]).names
    assert SortedLexicon(path, "ru", phones).look_up("оса") == [(("ɐ", "s", "a1"), 0)]
    assert "Сад, оса." in run(*RUSSIAN, "--lexicon", path)[1]


def test_sandwiches_need_the_phones_classes(run, fails):
    assert "--phone-set" in fails(*RUSSIAN, "--grammar", "plain", "--unit", "sandwich")
    assert run(*RUSSIAN, "--grammar", "ipa", "--unit", "sandwich")[0] == 0
    classes = {"a": "vowel", "o": "vowel", "d": "stop", "m": "nasal", "s": "fricative"}
    Path("phones.toml").write_text("[phones]\n" + "".join(f'{p} = {{class = "{c}"}}\n' for p, c in classes.items()))
    assert run(*RUSSIAN, "--grammar", "plain", "--unit", "sandwich", "--phone-set", "phones.toml")[0] == 0


def test_a_domain_is_covered_in_another_language(run):
    program = "from fstsel.blocks import one_of\ndef prompts():\n    return 'мама ' + one_of('дома.', 'оса.')\n"
    Path("plain/grammar.py").write_text(program, encoding="utf-8")
    status, out, _ = run("voice", "script", "--language", "ru", "--grammar", "plain")
    assert (status, sorted(out.splitlines())) == (0, ["Мама дома.", "Мама оса."])


def test_an_english_lexicon_changes_the_units(run):
    Path("pool.txt").write_text("Cat.\nDog.\n")
    Path("mine.tsv").write_text("dog\tK AE1 T\n")
    assert run("voice", "script", "pool.txt", "--lexicon", "mine.tsv")[1] == "Cat.\n"


def test_what_is_missing_is_named(run, fails):
    assert "needs a lexicon" in fails(*RUSSIAN)
    assert "cannot read" in fails(*RUSSIAN, "--lexicon", "gone.tsv")
    Path("glued.tsv").write_text("дом\tdom\n", encoding="utf-8")
    assert "spaces between" in fails(*RUSSIAN, "--lexicon", "glued.tsv")
    Path("few.tsv").write_text("дом\td o m\n", encoding="utf-8")
    status, _, error = run(*RUSSIAN, "--lexicon", "few.tsv")
    assert status == 1
    assert "no sentence of the pool can be read" in error
    assert run("voice", "script", "--language", "ru")[0] == 2

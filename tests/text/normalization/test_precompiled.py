from fstsel.text.language import english
from fstsel.text.normalization.grammar import Grammar

TEXT = "Dr. Lee paid $1,204.50 on 03/14/2025 for 3 kg at www.example.com, Act IV."


def test_a_damaged_shipped_grammar_is_compiled_again_and_reads_as_the_shipped_one_does(tmp_path, monkeypatch, capfd):
    monkeypatch.setenv("FSTSEL_CACHE", str(tmp_path))
    language = english()
    shipped = Grammar.compiled("en", "shipped", language.rules, language.precompiled)
    assert "compiling" not in capfd.readouterr().err, "run python -m tools.recipes.compile_grammar"
    (tmp_path / "cut.xz").write_bytes(language.precompiled.read_bytes()[:1000])
    compiled = Grammar.compiled("en", "damaged", language.rules, tmp_path / "cut.xz")
    assert "compiling" in capfd.readouterr().err
    assert compiled.read(TEXT) == shipped.read(TEXT)

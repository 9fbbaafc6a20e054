import itertools
import re

import pytest

from fstsel import Synthesizer

TOWNS = ["York", "Bath", "Leeds", "Hull"]
TRAINS = f"""
town = one_of(*{TOWNS})
def prompts():
    return "The " + town + " train to " + town + " DLY."
"""


@pytest.fixture
def grammar(tmp_path):
    def grammar(code):
        (tmp_path / "g").mkdir()
        (tmp_path / "g/grammar.py").write_text(f"from fstsel.blocks import *\n{code}")
        (tmp_path / "g/rewrites.tsv").write_text("DLY\tis delayed\t0\twording\nDLY\truns late\t1\twording\n")
        return tmp_path / "g"

    return grammar


def pairs_of(sentences):
    return {pair for text in sentences for pair in itertools.pairwise(["", *re.findall(r"\w+", text.lower()), ""])}


def test_the_script_has_every_pair_of_every_wording_in_few_lines(run, grammar):
    status, out, error = run("voice", "script", "--grammar", grammar(TRAINS))
    every = [f"The {a} train to {b} {late}" for a in TOWNS for b in TOWNS for late in ("is delayed", "runs late")]
    assert status == 0
    assert pairs_of(out.splitlines()) == pairs_of(every)
    assert len(out.splitlines()) == 2 * len(TOWNS)
    assert "100.0% of whole sentences" in error


def test_billions_of_sentences_give_a_short_script_with_the_rarest_word(run, grammar):
    code = """
def rewrites():
    return rewrite("N", "number ") + digits()
def prompts():
    return one_of("N" + one_of(*"0123456789") ** 10, "N1234512345 wins") + "."
"""
    _, out, _ = run("voice", "script", "--grammar", grammar(code))
    names = ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"]
    assert pairs_of(out.splitlines()) >= {*itertools.product(names, names), ("five", "wins")}
    assert len(out.splitlines()) < 25


def test_a_cyclic_grammar_is_covered(run, grammar):
    code = f"def prompts():\n    return 'Via' + (' ' + one_of(*{TOWNS})).plus + '.'"
    _, out, _ = run("voice", "script", "--grammar", grammar(code))
    assert pairs_of(out.splitlines()) == pairs_of(f"Via {a} {b}" for a in TOWNS for b in TOWNS)


def test_a_line_reads_the_same_without_the_grammar(run, grammar, tts):
    folder = grammar("def prompts():\n    return literal('A bus at gate A, at 9:05 PM, DLY?')")
    _, out, _ = run("voice", "script", "--grammar", folder)
    said = Synthesizer(grammars=[folder]).normalize("A bus at gate A, at 9:05 PM, DLY?")
    assert said in [tts.normalize(line) for line in out.splitlines()]
    assert all(line.endswith("?") and not re.search(r"\d", line) for line in out.splitlines())


def test_a_pool_adds_only_what_the_domain_lacks(run, grammar, tmp_path):
    (tmp_path / "pool.txt").write_text("Go home.\nYes!\nYes.\n")
    _, out, error = run(
        "voice", "script", "pool.txt", "--grammar", grammar("def prompts():\n    return literal('yes')")
    )
    assert out.splitlines() == ["Yes.", "Go home."]
    assert error.count("100.0% are covered") == 2


def test_hours_cut_the_script_short(run, grammar):
    _, out, _ = run("voice", "script", "--grammar", grammar(TRAINS), "--hours", 6 / 3600)
    assert len(out.splitlines()) == 2


def test_a_script_needs_a_pool_or_prompts(fails, grammar):
    assert "POOL" in fails("voice", "script", "--unit", "sandwich", status=2)
    assert "prompts()" in fails(
        "voice", "script", "--grammar", grammar("def rewrites():\n    return rewrite('X', 'ex')")
    )

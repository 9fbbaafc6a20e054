"""What an author is told about likely mistakes."""

from pathlib import Path

import numpy as np
import pytest

from fstsel import Synthesizer
from fstsel.authoring.project import Project
from fstsel.authoring.weak_spots import prompt_cost
from fstsel.text.normalization.grammar_files import shipped_grammars
from fstsel.text.normalization.user_grammar import UserGrammar

HEAD = "import pynini\nfrom fstsel.blocks import *\n"
DEAD, LIVE = "numbers(1, 9) @ letters()", "rewrite('HQ', 'base')"


@pytest.fixture
def told(run):
    def told(body=None, **files):
        Path("g").mkdir(exist_ok=True)
        for name, text in ({"grammar_py": body and f"{HEAD}def rewrites():\n    {body}\n"} | files).items():
            if text:
                Path("g", name.replace("_", ".")).write_text(text)
        return run("normalize", "--grammar", "g", "HQ")[2]

    return told


@pytest.mark.parametrize(
    "body",
    [
        f"return {LIVE} | {DEAD}",
        f"return {DEAD} | {LIVE} | {LIVE}",
        f"return one_of({LIVE}, {DEAD})",
        f"return pynini.union(*[{LIVE}, {DEAD}])",
        f"rule = {LIVE}; rule |= {DEAD}; return rule",
    ],
)
def test_an_empty_branch_is_named_by_line_also_from_the_cache(told, body):
    for _ in range(2):
        (line,) = told(body).splitlines()
        assert "grammar.py, line 4: the branch `" in line
        assert "matches nothing" in line


def test_an_empty_branch_is_found_in_an_imported_module(told):
    message = told("import parts; return parts.RULE", parts_py=f"{HEAD}RULE = {LIVE} | {DEAD}")
    assert f"parts.py, line 3: the branch `{DEAD}`" in message


@pytest.mark.parametrize(
    "body",
    [
        f"rule = pynini.Fst(); rule = rule | {LIVE}; return rule",
        "return mapping({'HQ': 'base'} | {})",
        "return " + " | ".join([LIVE] * 600),
        "return rewrite('HQ', 'gatekeeperbot')",
        "return rewrite('HQ', 'headroom') + insert('s')",
        "return rewrite('C', 'code ') + digits()",
    ],
    ids=range(6),
)
def test_sound_rules_get_no_warning(told, body):
    assert told(body) == ""


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", shipped_grammars())
def test_shipped_grammars_get_no_warning(name):
    assert UserGrammar(name).prompts() is not None


@pytest.mark.parametrize(("word", "block"), [("code", "digits"), ("gate", "letters")])
def test_outputs_that_run_together_are_shown_once(told, word, block):
    (line,) = told(f"return rewrite('C', '{word}') + {block}()").splitlines()
    assert f'looks like "{word} ' in line
    assert 'insert(" ")' in line


def test_misnamed_files_and_functions_get_their_right_names(told):
    assert "rewrite.tsv is not read; rename it rewrites.tsv" in told(rewrite_tsv="HQ\tbase\n")
    assert "rewrite.tsv is not read" in told(f"return {LIVE}")
    assert told("return table('rewrite.tsv')") == ""
    Path("g/rewrite.tsv").unlink()
    program = f"{HEAD}def rewrite(): return literal('a')\n"
    for rest in ("", "def prompts(): return literal('a')\n"):
        assert "line 3: rewrite() is not a name that fstsel looks for; rename it rewrites" in told(
            grammar_py=program + rest
        )


def test_check_lists_inputs_that_no_text_can_match(told, run):
    told(f"return {LIVE} + optional(' ') | rewrite('Stn ', 'station')")
    assert "can never match: 1 (" in (output := run("grammar", "check", "g", "-n", 2)[1])
    assert "'Stn '" in output


def test_a_short_wording_is_not_blamed_for_the_phones_that_it_lacks(told, lj):
    told(rewrites_tsv="DLY\tlate\t0\twording\nDLY\trunning a very long way behind the timetable\t900\twording\n")
    text, project = "The train is DLY today.", Project("g")
    chosen, alone = (
        prompt_cost(each, project.front_end, lj, project.preset) for each in (text, "The train is late today.")
    )
    assert (chosen.worst_word, chosen.cost) == (alone.worst_word, pytest.approx(alone.cost, rel=0.1))
    (path,) = Synthesizer(grammars=["g"]).nbest(text, 1)
    shares = [unit.costs["grammar.length"] for unit in path.units]
    assert np.ptp(shares) == 0 < shares[0]
    assert sum(unit.cost for unit in path.units) == pytest.approx(path.cost, abs=1e-2)

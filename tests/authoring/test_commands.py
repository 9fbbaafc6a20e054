import re
from pathlib import Path

import pynini
import pytest

from fstsel import Synthesizer
from fstsel.authoring.project import Project
from fstsel.authoring.weak_spots import prompt_cost


@pytest.fixture
def new(run):
    assert run("grammar", "new", "deep/mine")[0] == 0
    return Path("deep/mine")


def test_a_new_grammar_passes_its_cases_and_its_check(run, new):
    assert run("grammar", "test", new)[:2] == (0, "5 passed, 0 failed\n")
    status, output, _ = run("grammar", "check", new, "-n", 5, "--worst", 3)
    assert (status, output.count(": none")) == (0, 3)
    costs = re.findall(r"^  ([\d.]+)\tOrder .*\tworst word: \w+", output, re.MULTILINE)
    assert len(costs) == 3
    assert costs == sorted(costs, key=float, reverse=True)


def test_new_leaves_what_exists_alone(fails, new):
    (new / "cases.tsv").write_text("mine")
    assert "not empty" in fails("grammar", "new", new)
    assert "is a file" in fails("grammar", "new", new / "cases.tsv")
    assert (new / "cases.tsv").read_text() == "mine"


def test_check_gives_the_lines_of_ties_and_dead_rows_and_the_guessed_words(run, new):
    rows = [
        "ST\tstreet",
        "ST\tsaint",
        "ST\tstone\t2",
        "X\tlate\t0\twording",
        "X\tglorbnick\t0\twording",
        "Y\twhy",
        "Y\twhy",
    ]
    (new / "rewrites.tsv").write_text("\n".join(rows))
    status, output, _ = run("grammar", "check", new, "-n", 1)
    assert status == 1
    assert "tied readings: 1 " in output
    assert 'rewrites.tsv, lines 1 and 2: "ST"' in output
    assert 'line 3: "ST" as "stone" always loses to line 1' in output
    assert 'line 7: "Y" as "why" repeats line 6' in output
    assert "  glorbnick\tG L" in output


def test_check_finds_a_tie_between_rules_that_no_case_or_prompt_shows(run, new):
    (new / "grammar.py").write_text(
        "from fstsel.blocks import *\n"
        "def rewrites(): return rewrite('Q', 'queue ') + (numbers(10, 99) @ one_of(digits(), cardinal()))\n"
    )
    status, output, _ = run("grammar", "check", new, "-n", 2)
    assert status == 1
    assert re.search(r'"Q\d\d" reads as "queue [a-z ]+" or "queue [a-z ]+"', output)


def test_a_prompt_that_the_voice_recorded_costs_less_than_an_odd_one(lj):
    project = Project("en")
    recorded, odd = (
        prompt_cost(text, project.front_end, lj, project.preset)
        for text in (lj.recordings[1000].text, "The zhoyzh oothpaw thwoig.")
    )
    assert recorded.cost < odd.cost <= odd.worst_word_cost
    assert odd.worst_word != "the"


def test_sample_prints_distinct_prompts(run, fails, new):
    prompts = run("grammar", "sample", new, "-n", 30, "--seed", 4)[1].splitlines()
    assert len(set(prompts)) == 30
    assert all(re.fullmatch(r"Order ORD-\d{3} (DLYD|has left (HQ|WH2))\.", prompt) for prompt in prompts)
    assert "define prompts()" in fails("grammar", "sample", new / "rewrites.tsv")


def test_an_exported_archive_reads_as_its_grammar_does(run, new):
    status, _, warning = run("grammar", "export", new)
    assert status == 0
    assert "--lexicon" in warning
    assert [name for name, _ in pynini.Far("mine.far")] == ["prompts", "rewrites"]
    prompts = run("grammar", "sample", new)[1]
    assert run("grammar", "sample", "mine.far")[1] == prompts
    assert Synthesizer(grammars=["mine.far"]).normalize(prompts) == Synthesizer(grammars=[new]).normalize(prompts)
    for name in ("rewrites.tsv", "grammar.py"):
        (new / name).unlink()
    Path("mine.far").rename(new / "mine.far")
    assert run("grammar", "test", new)[0] == 0


def test_export_reports_what_it_cannot_do(run, fails, new):
    run("grammar", "test", new)
    assert "folder does not exist" in fails("grammar", "export", new, "-o", "missing/mine.far")
    assert "no rewrites or prompts" in fails("grammar", "export", new / "lexicon.tsv")

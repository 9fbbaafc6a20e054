"""The dumps are checked with OpenFst's and Graphviz's own programs."""

import json
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
import pywrapfst
import soundfile
from support import needs

from fstsel import Synthesizer
from fstsel.fst.paths import all_paths
from fstsel.inspection import drawing
from fstsel.inspection.lattices import TAPES, symbol

TEXTS = ["Hello.", "Either read it, or go. Is it 120? Yes!"]
WORDINGS = "HI\thello\t0\twording\nHI\tgood day\t0.5\twording\n"
openfst = needs("fstcompose")


def shell(command):
    return subprocess.run(["bash", "-o", "pipefail", "-ec", command], check=True, capture_output=True, text=True).stdout


def shortest(command):
    """The input symbols, output symbols and cost of the best path of the machine that a command prints."""
    rows = [line.split("\t") for line in shell(f"{command} | fstshortestpath | fsttopsort | fstprint").splitlines()]
    inputs, outputs = ([row[side] for row in rows if len(row) > 3 and row[side] != "<eps>"] for side in (2, 3))
    return inputs, outputs, sum(float(row[-1]) for row in rows if len(row) in (2, 5))


def ids(path):
    return [unit.id for unit in path.units]


def assert_dumps_find(path):
    onward = "".join(f" | fstcompose - out/{name}.fst" for name in ("phones", "transducer", "context", "units"))
    for command in ("cat out/composed.fst", "fstcompose out/targets.fst out/units.fst", f"cat out/words.fst{onward}"):
        _, units, cost = shortest(command)
        assert units == ids(path)
        assert cost == pytest.approx(path.cost, rel=1e-4)


@openfst
@pytest.mark.parametrize("text", TEXTS)
def test_openfst_finds_our_units_and_cost(run, tts, text):
    assert run("lattice", text, "-o", "out")[0] == 0
    assert_dumps_find(tts.nbest(text, 1)[0])


@openfst
def test_bans_and_pins_are_in_the_dumps(run, tts):
    text = "Open the door. Thank you."
    best = tts.nbest(text, 1)[0]
    bans = [unit.recording for unit in best.units[4:6]]
    other = tts.nbest(text, 1, ban=[unit.recording for unit in best.units])[0]
    Path("other.json").write_text(json.dumps(other.to_dict()))
    assert run("lattice", text, "-o", "out", "--ban", bans[0], "--ban", bans[1], "--pin", "thank=other.json")[0] == 0
    steered = tts.nbest(text, 1, ban=bans, pin=["thank=other.json"])[0]
    assert {unit.id for unit in other.units if unit.word == 3} <= set(ids(steered))
    assert f"{bans[0]}@" not in Path("out/units.syms").read_text()
    assert_dumps_find(steered)


@openfst
def test_wordings_are_branches_of_the_words(run):
    Path("greeting.tsv").write_text(WORDINGS)
    text = "HI, either way. HI!"
    assert run("lattice", text, "--grammar", "greeting.tsv", "-o", "out")[0] == 0
    assert_dumps_find(Synthesizer(grammars=["greeting.tsv"]).nbest(text, 1)[0])
    words = pywrapfst.Fst.read("out/words.fst")
    wordings = strings(words, lambda label: words.input_symbols().find(label).partition("%#")[0])
    assert len(wordings) == 4
    assert wordings["good day either way hello"] > wordings["hello either way hello"]


@openfst
def test_the_machines_have_the_users_lexicon_guesses_and_transducers(run):
    Path("lexicon.tsv").write_text("car\tK AA1 R Z\n")
    Path("weights.txt").write_text("0 0 <other> <other>\n0 0 Z S 1.5\n0 0 Z Z 400\n0 0.25\n")
    text, rules = "The car, far away, is a blorft. I read it; I will read it.", ["non-rhotic", "weights.txt"]
    flags = [word for rule in rules for word in ("--phone-transducer", rule)]
    assert run("lattice", text, "--lexicon", "lexicon.tsv", *flags, "-o", "out")[0] == 0
    path = Synthesizer(lexicons="lexicon.tsv").nbest(text, 1, phone_transducer=rules)[0]
    assert path.costs["grammar.transducer"] == pytest.approx(2 * 1.5 + 2 * 0.25)
    assert_dumps_find(path)
    phones = " ".join(shortest("fstcompose out/words.fst out/phones.fst")[1])
    assert "K AA1 R Z # pau # F AA1 R #" in phones
    assert "B L AO1 R F T #" in phones


def strings(fst, name):
    """The least weight of each output string."""
    paths = all_paths(fst)[::-1]
    return {" ".join(filter(None, map(name, filter(None, p.arcs["output"].tolist())))): p.weight for p in paths}


@openfst
@pytest.mark.parametrize("flag", ["", "--keep_isymbols"])
def test_an_acceptor_compiled_with_the_unit_symbols_is_a_constraint(run, tts, flag):
    text = "Hello. Goodbye."
    wanted = tts.nbest(text, 5)[-1]
    run("lattice", text, "-o", "out")
    arcs = "".join(f"{state} {state + 1} {name}\n" for state, name in enumerate(ids(wanted)))
    Path("only.txt").write_text(f"{arcs}{len(wanted.units)}\n")
    shell(f"fstcompile --acceptor --isymbols=out/units.syms {flag} only.txt only.fst")
    named = "fstcompose out/composed.fst only.fst | fstsymbols --osymbols=out/units.syms"
    assert shortest(named)[1] == ids(wanted)
    assert run("say", text, "--constraint", "only.fst", "-o", "only.wav")[0] == 0
    assert soundfile.info("only.wav").frames == len(wanted.speech().samples)
    assert ids(tts.nbest(text, 1, constraint="only.fst")[0]) == ids(wanted)
    assert run("lattice", text, "--constraint", "only.fst", "-o", "held")[0] == 0
    assert shortest("cat held/composed.fst")[1] == ids(wanted)


@openfst
def test_each_machine_survives_printing_and_compiling_with_the_text_tables(run):
    run("lattice", "Café, O'Neil.", "-o", "deep/out")
    for name, (inputs, outputs) in TAPES.items():
        tables = f"--isymbols={inputs}.syms --osymbols={outputs}.syms"
        shell(f"cd deep/out; fstprint {name}.fst | fstcompile {tables} --keep_state_numbering | fstequal - {name}.fst")


def test_symbols_are_single_distinct_fields():
    texts = ["<eps>", "a b", "a%20b", "a\tb", "a\n", "", "%", "é"]
    symbols = {symbol(text) for text in texts} - {"<eps>"}
    assert len(symbols) == len(texts)
    assert all(len(each.split()) == 1 for each in symbols)


@needs("dot")
@pytest.mark.parametrize("width", [1, 3])
def test_the_drawing_marks_the_best_path_among_a_few_others(run, tts, width):
    assert run("lattice", TEXTS[1], "-o", "out", "--width", width)[0] == 0
    nodes = [node for node in json.loads(shell("dot -Tdot_json out/lattice.dot"))["objects"] if "@" in node["label"]]
    best = ids(tts.nbest(TEXTS[1], 1)[0])
    assert sorted(node["label"].split("\\n")[1] for node in nodes if node.get("group") == "best") == sorted(best)
    assert (width + 1) / 2 * len(best) <= len(nodes) <= (width + 2) * len(best)
    assert best[3] in "".join(ElementTree.parse("out/lattice.svg").getroot().itertext())


@needs("dot")
def test_text_in_a_label_is_not_markup(tmp_path):
    text = '<b>"x"</b> &lt; \\N \\'
    (tmp_path / "a.dot").write_text(f"digraph {{ a [label={drawing._quoted(text)}] }}")
    assert text in ElementTree.fromstring(shell(f"dot -Tsvg {tmp_path}/a.dot")).itertext()


def test_a_long_drawing_is_cut_and_says_so(run, monkeypatch):
    monkeypatch.setattr(drawing, "MOST_ROWS", 10)
    run("lattice", TEXTS[1], "-o", "out")
    source = Path("out/lattice.dot").read_text(encoding="utf-8")
    assert source.count("group=best") == 10
    assert "Only the first 10 of" in source


def test_without_graphviz_no_older_picture_is_left(run, monkeypatch, tmp_path):
    Path("lattice.svg").write_text("older")
    monkeypatch.setenv("PATH", str(tmp_path))
    status, _, error = run("lattice", "Hello.", "-o", ".")
    assert (status, Path("lattice.dot").exists(), Path("lattice.svg").exists()) == (0, True, False)
    assert "install Graphviz" in error


def test_bad_input_writes_nothing(fails):
    Path("file").touch()
    assert "it is a file" in fails("lattice", "Hello.", "-o", "file")
    assert "nothing to say" in fails("lattice", "...", "-o", "out")
    assert not Path("out").exists()

"""A compiled grammar follows everything that it read."""

import importlib
import shutil
import sqlite3
import sys
from pathlib import Path

import pynini
import pytest

from fstsel import GrammarError
from fstsel.text.normalization.user_grammar import UserGrammar

pytestmark = pytest.mark.filterwarnings("error::fstsel.errors.FstselWarning")
HEAD = "import glob, sqlite3, sys, pynini\nfrom fstsel.blocks import *\n\ndef rewrites():\n    print('ran')\n    "


@pytest.fixture(autouse=True)
def folders(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("g", "data"):
        Path(name).mkdir()


def program(body):
    Path("g/grammar.py").write_text(HEAD + body + "\n")


def said(folder="g"):
    return UserGrammar(folder).meanings("XQ")[0].spoken


def write_table(word):
    Path("data/codes.tsv").write_text(f"XQ\t{word}\n")


def write_module(word):
    Path("data/outer_codes.py").write_text("from inner_codes import WORD\n")
    Path("data/inner_codes.py").write_text(f"WORD = {word!r}\n")


def write_database(word):
    database = sqlite3.connect("data/codes.db")
    database.executescript(f"drop table if exists codes; create table codes as select 'XQ', '{word}'")
    database.close()


def name_a_file(word):
    shutil.rmtree("data")
    Path("data").mkdir()
    Path("data", word).touch()


@pytest.mark.parametrize(
    ("body", "write"),
    [
        ("return table('../data/codes.tsv')", write_table),
        ("return table('data/codes.tsv')", write_table),
        ("return pynini.string_file('data/codes.tsv')", write_table),
        ("return pynini.Fst.read('data/x.fst')", lambda word: pynini.cross("XQ", word).write("data/x.fst")),
        ("return rewrite('XQ', open('g/word.bin').read())", Path("g/word.bin").write_text),
        ("sys.path.append('data'); import outer_codes; return rewrite('XQ', outer_codes.WORD)", write_module),
        ("return mapping(sqlite3.connect('data/codes.db').execute('select * from codes'))", write_database),
        ("return rewrite('XQ', glob.glob('*', root_dir='data')[0])", name_a_file),
    ],
)
def test_a_change_to_what_was_read_recompiles_and_nothing_else_does(body, write, capfd):
    program(body)
    fingerprints = []
    for word in ("red", "tan", "red", "blue", "pink", "grey"):
        write(word)
        assert said() == word
        capfd.readouterr()
        fingerprints.append(UserGrammar("g").fingerprint)
        assert "ran" not in capfd.readouterr().err
    assert len(set(fingerprints)) >= 5


def test_a_module_that_the_caller_imported_first_is_not_taken_on_trust(monkeypatch):
    write_table("red")
    Path("data/app_codes.py").write_text("from pathlib import Path\nROW = Path('data/codes.tsv').read_text().split()")
    monkeypatch.syspath_prepend("data")
    module = importlib.import_module("app_codes")
    monkeypatch.setitem(sys.modules, "app_codes", sys.modules.pop("app_codes"))
    program("import app_codes; return rewrite(*app_codes.ROW)")
    assert said() == "red"
    write_table("tan")
    importlib.reload(module)
    assert said() == "tan"


def test_a_table_is_sought_beside_the_grammar_and_then_in_the_working_folder(monkeypatch, tmp_path):
    program("return table('codes.tsv')")
    with pytest.raises(GrammarError, match=r"cannot read .*g/codes\.tsv"):
        said()
    for folder, word in ((tmp_path, "red"), (tmp_path / "data", "tan")):
        monkeypatch.chdir(folder)
        Path("codes.tsv").write_text(f"XQ\t{word}\n")
        assert said(tmp_path / "g") == word
    (tmp_path / "g/codes.tsv").write_text("XQ\tblue\n")
    assert said(tmp_path / "g") == "blue"


def test_moving_a_grammar_with_its_data_keeps_its_fingerprint():
    program("return table('../data/codes.tsv')")
    write_table("red")
    for name in ("g", "data"):
        shutil.copytree(name, f"moved/{name}")
    assert UserGrammar("g").fingerprint == UserGrammar("moved/g").fingerprint


def test_batch_renders_again_when_a_table_outside_the_grammar_changes(run):
    program("return table('../data/codes.tsv')")
    Path("list.tsv").write_text("a\tIt is XQ.\n")
    takes = []
    for word in ("red", "yellow"):
        write_table(word)
        assert run("batch", "list.tsv", "-o", "out", "--grammar", "g")[0] == 0
        takes.append(Path("out/a.wav").read_bytes())
    assert takes[0] != takes[1]

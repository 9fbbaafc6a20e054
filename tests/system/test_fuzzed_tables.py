"""Damaged tables, rewrites, cases, prompt lists, presets and path dumps give a result or a one-line error."""

import copy
import functools
import json
import random
from dataclasses import replace
from pathlib import Path

from fuzzing import assert_survives, mutations

from fstsel import GrammarError, Synthesizer
from fstsel.authoring.cases import read_cases
from fstsel.authoring.updating import update
from fstsel.batch.prompts import PromptOptions, read_prompts
from fstsel.selection.preset import Preset
from fstsel.synthesis.dumps import pins_of
from fstsel.system.tables import read_table
from fstsel.text.normalization.user_grammar import UserGrammar

REWRITES = (
    'written\tspoken\tweight\twording\n# a note\nKGX\t"King\'s, Cross"\nDLY\tlate\t0.5\twording\nDLY\tslow\t0\tyes\n'
)
CASES = 'HQ\theadquarters\n"a, b"\ta b | c\nORD-1\t!one\nQuillon\tquillon\tK IY0\n3\n'
PROMPTS = 'id\ttext\tban\tpin\nhello\t"Hello, you."\tlj_0001\tyou=lj_0002@0.1\nbye\tBye.\t\tbye=paths.json:2\n'
JSON_PROMPTS = '{"id": "a", "text": "Hi.", "ban": ["x"], "pin": "hi=p.json:1"}\n{"id": 2, "text": "Bye."}\n'
PRESET = """version = 1
base = "fast"
phone.duration.AA = 2
[join]
pitch = 2.5
[text]
day_first = true
[search]
order = "best-first"
joins = 40
"""
TABLE_PIECES = ("sep=;\n", 'sep="\n', "sep=\n", '""', "```\n", "written", "spoken", "wording", "!", "x" * 140_000)
DEEP = ("[" * 3000, '{"a":' * 3000, "a." * 3000)
VALUES = [None, True, -1, 0, 0.5, 1e-30, 1e30, 10**30, 10**400, float("nan"), float("inf"), "", "a\nb", [], {}, [[1]]]


def damaged_tables(text, count):
    texts = [text.replace("\t", mark) for mark in "\t;,"]
    encoded = [each.encode() for each in mutations(texts, count, TABLE_PIECES)]
    return encoded + mutations([text.encode(name) for name in ("utf-8-sig", "utf-16")], count // 5)


def saved(name, data):
    Path(name).write_bytes(data if isinstance(data, bytes) else data.encode())
    return Path(name)


def read_as_table(data):
    for name in ("table.tsv", "table.csv"):
        read_table(saved(name, data), GrammarError, (("written",), ("spoken",)))


def compile_and_apply(data):
    grammar = UserGrammar(saved("rewrites.tsv", data))
    for row in grammar.table():
        assert grammar.meanings(row.written)


def read_and_update(data):
    path = saved("cases.tsv", data)
    if cases := read_cases(path):
        update(path, [replace(cases[-1], spoken="new words")])
        assert [case.written for case in read_cases(path)] == [case.written for case in cases]


def read_as_prompts(data):
    for name in ("list.txt", "list.csv", "list.json"):
        read_prompts(saved(name, data), PromptOptions())


def read_as_preset(data):
    Preset(saved("preset.toml", data)).fingerprint()


@functools.cache
def synthesizer():
    return Synthesizer("lj")


def replay_and_pin(data):
    synthesizer().replay(f"{saved('paths.json', data)}:1")
    pins_of("go=paths.json", synthesizer()._pipeline.voice)


def test_tables():
    assert_survives(read_as_table, damaged_tables(REWRITES, 200))


def test_rewrites():
    assert_survives(compile_and_apply, [data for data in damaged_tables(REWRITES, 100) if len(data) < 10_000])


def test_cases_and_their_update():
    assert_survives(read_and_update, damaged_tables(CASES, 120) + damaged_tables(f"written\tspoken\n{CASES}", 60))


def test_prompt_lists():
    array = json.dumps([json.loads(line) for line in JSON_PROMPTS.splitlines()], indent=1)
    texts = mutations([JSON_PROMPTS, array, "a|Hi.\nb|Bye.\n"], 120, (*DEEP, "null", "\\ud800", "\\u0000"))
    assert_survives(read_as_prompts, damaged_tables(PROMPTS, 120) + texts)


def test_presets():
    lines = PRESET.splitlines()
    values = ("[]", "[[1]]", "{a=1}", "[{a=1}]", '"\\u0000"', '"a\\nb"', "inf", "1979-05-27", "0x" + "f" * 5000)
    swapped = [
        PRESET.replace(line, f"{line.split('=')[0]}= {value}")
        for line in lines
        for value in (*values, "9" * 5000, f'"{"x" * 5000}"', DEEP[0])
        if "=" in line
    ]
    assert_survives(read_as_preset, [*mutations([PRESET], 120, DEEP), *swapped, f"{DEEP[2]}a = 1"])


def with_a_value_changed(dump, rng):
    holder = dump = copy.deepcopy(dump)
    while True:
        key = rng.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
        if not (isinstance(holder[key], dict | list) and holder[key]) or rng.random() < 0.15:
            holder[key] = rng.choice(VALUES)
            return json.dumps(dump)
        holder = holder[key]


def test_path_dumps(tts):
    dump, rng = tts.nbest("Go?", 1)[0].to_dict(), random.Random(0)
    changed = [with_a_value_changed(dump, rng) for _ in range(250)]
    changed.append(json.dumps(dump | {"recordings": {"a\nb": "0"}}))
    assert_survives(replay_and_pin, mutations([json.dumps(dump)], 50, DEEP) + changed)

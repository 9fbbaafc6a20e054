import csv
import io
import json
import re
from pathlib import Path

import pytest
import soundfile

TEXT = "Gate four is open."


def samples(path):
    return soundfile.read(path, dtype="int16")[0].tolist()


def dumps(run, *arguments):
    return [json.loads(line) for line in run("nbest", TEXT, "--json", *arguments)[1].splitlines()]


def ids(dump, word=None):
    return [unit["id"] for unit in dump["units"] if word in (None, unit["word"])]


def test_a_dump_replays_to_the_samples_of_audio_and_the_first_is_say(run, tts):
    assert run("nbest", TEXT, "-n", 3, "--distinct", "audible", "--json", "-o", "p.jsonl", "--audio", "a")[0] == 0
    assert samples("a/0001.wav") == tts.say(TEXT).samples.tolist() != samples("a/0003.wav")
    assert run("say", "--path", "p.jsonl:3", "-o", "again.wav")[0] == 0
    assert samples("again.wav") == samples("a/0003.wav")


def test_a_pin_holds_a_word_to_a_dumped_path(run):
    run("nbest", TEXT, "-n", 1, "--worst", "--json", "-o", "worst.jsonl")
    worst = json.loads(Path("worst.jsonl").read_text())
    assert ids(dumps(run, "--pin", "four=worst.jsonl")[0], 1) == ids(worst, 1) != ids(dumps(run)[0], 1)


def test_the_stretches_of_the_table_can_be_banned(run):
    rows = re.findall(r"(\d+)  (\S+@\S+) +(\S+@\S+)", run("nbest", TEXT, "-n", 1)[1])
    best = ids(dumps(run)[0])
    assert sum(int(count) for count, _, _ in rows) == len(best)
    count, stretch, first = rows[1]
    banned = best[best.index(first) :][: int(count)]
    assert not set(banned) & set(ids(dumps(run, "--ban", stretch)[0]))


def test_the_table_has_a_row_a_path_and_says_where_it_differs(run):
    _, first, *others = run("nbest", TEXT, "-n", 3)[1].splitlines()
    assert first.endswith("gate four is open")
    assert [bool(re.search(r"\d units?", row)) for row in others] == [True, True]


def test_the_tsv_has_the_units_and_costs_of_the_json(run):
    rows = list(csv.DictReader(io.StringIO(run("nbest", TEXT, "-n", 2, "--tsv")[1]), delimiter="\t"))
    for dump in dumps(run, "-n", 2):
        own = [row for row in rows if int(row["rank"]) == dump["rank"]]
        assert [row["id"] for row in own] == ids(dump)
        assert sum(float(row[term]) for row in own for term in dump["costs"]) == pytest.approx(dump["cost"], abs=1e-3)


def test_a_range_of_cost_keeps_ranks_and_says_if_it_is_empty(run):
    paths = dumps(run)
    assert dumps(run, "--min-cost", paths[-1]["cost"])[-1] == paths[-1]
    status, out, error = run("nbest", TEXT, "--max-cost", paths[0]["cost"] - 1)
    assert (status, out) == (0, "")
    assert "no path is in that range" in error


def test_bad_requests_get_one_line(fails):
    assert "1,000" in fails("nbest", TEXT, "-n", 1001)
    assert "swap" in fails("nbest", TEXT, "--min-cost", 2, "--max-cost", 1)
    Path("file").touch()
    assert "give a folder" in fails("nbest", TEXT, "--audio", "file")


def test_each_json_line_is_its_paths_whole_dump(tts, run):
    text = "No, no, no. Either way."
    lines = run("nbest", text, "-n", 12, "--json")[1].splitlines()
    assert [*map(json.loads, lines)] == [json.loads(json.dumps(path.to_dict())) for path in tts.nbest(text, 12)]

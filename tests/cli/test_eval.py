import csv
import json
from pathlib import Path

import numpy as np
import pytest
import soundfile
from support import write_corpus

from fstsel import Synthesizer

TEXTS = ["The birch canoe is green.", "=Glue it, then wait.", "Rice is served at noon."]


@pytest.fixture
def sentences(tmp_path):
    (tmp_path / "list.txt").write_text("\r\n".join(TEXTS), encoding="utf-16")
    return "list.txt"


@pytest.fixture
def corpus(lj, tmp_path):
    return write_corpus(tmp_path / "corpus", lj, lj.recordings[1000:1003])


def compared(run, *arguments):
    status, out, error = run("eval", "compare", *arguments, "--json")
    assert status == 0, error
    results = json.loads(out)
    return {(each["measure"], each["system"]): each for each in results["estimates"]}, results["rows"]


def test_joins_are_those_of_the_best_path(run, sentences, tts):
    _, rows = compared(run, "default", "-f", sentences)
    for row, text in zip(rows, TEXTS, strict=True):
        path = tts.nbest(text, 1)[0]
        speech, joined = path.speech(), [unit for unit in path.units if unit.joined]
        costs = [
            sum(cost for term, cost in unit.costs.items() if term.startswith("join.") and term != "join.silence")
            for unit in joined
        ]
        assert row["joins_a_second"] == pytest.approx(len(joined) * speech.sample_rate / len(speech.samples))
        assert row["join_cost"] == pytest.approx(np.mean(costs), abs=1e-4)
        assert row["cepstral_distance_db"] is None


def test_differences_are_paired_and_steps_are_on_one_scale(run, sentences):
    systems = "classic", "classic lj name=twin", "classic join.pitch=0 name=rough"  # each sentence has voiced joins
    estimates, rows = compared(run, *systems, "-f", sentences)
    assert estimates["joins_a_second", "twin"]["difference"] == {"mean": 0, "low": 0, "high": 0, "count": 3}
    steps = np.array([row["f0_step_cents"] for row in rows]).reshape(3, 3)
    differences = steps[:, 2] - steps[:, 0]
    rough = estimates["f0_step_cents", "rough"]["difference"]
    assert rough["mean"] == pytest.approx(differences.mean())
    assert rough["mean"] > 10
    assert rough["high"] - rough["mean"] == pytest.approx(4.303 * differences.std(ddof=1) / 3**0.5, rel=1e-3)


def test_a_recording_in_the_voice_is_banned_even_under_another_name(run, corpus, lj, tts):
    entry = lj.recordings[1000]
    (corpus / "wav" / f"{entry.name}.wav").rename(corpus / "wav" / "other.wav")
    (corpus / "etc" / "txt.done.data").write_text(f'( other "{entry.text.lower()}" )')
    _, (row, itself) = compared(run, "default", "recording", "--corpus", corpus)
    assert row["held_out"]
    assert row["seconds"] == pytest.approx(len(tts.say(entry.text.lower(), ban=entry.name).samples) / lj.sample_rate)
    assert row["cepstral_distance_db"] > 2
    assert itself["cepstral_distance_db"] == pytest.approx(0, abs=1e-4)


def test_a_list_picks_recordings_by_name_or_by_words(run, corpus, lj):
    first, second = lj.recordings[1000:1002]
    Path("list.txt").write_text(f"{first.name}\n{second.text.lower()}\nNobody said this.\n")
    _, rows = compared(run, "default", "-f", "list.txt", "--corpus", corpus)
    assert rows[0]["text"] == first.text
    assert [row["cepstral_distance_db"] is not None for row in rows] == [True, True, False]


def test_a_sentence_that_one_system_lacks_is_left_out_for_all(run, corpus, lj):
    Path("my audio").mkdir()
    for entry in lj.recordings[1000:1002]:
        Synthesizer().say(entry.text, ban=entry.name).save(f"my audio/{entry.name}.flac")
    status, out, error = run("eval", "compare", "default", "my audio", "--corpus", corpus)
    assert status == 0
    assert f"{lj.recordings[1002].name} is left out" in error
    ours, theirs = out.splitlines()[1:3]
    assert ours.split()[1] == "2"
    assert theirs.split()[2:] == [*ours.split()[1:], "+0.00", "+0.00", "to", "+0.00"]


def test_too_long_a_recording_is_not_warped(run, corpus, lj):
    entry = lj.recordings[1000]
    soundfile.write(corpus / "wav" / f"{entry.name}.wav", np.zeros(31 * 8000), 8000)
    Path("list.txt").write_text(entry.name)
    status, out, error = run("eval", "compare", "default", "-f", "list.txt", "--corpus", corpus)
    assert (status, "cepstral" in out, "over 30 seconds" in error, "too few" in out) == (0, False, True, True)


def test_the_tsv_keeps_text_as_text(run, sentences):
    assert run("eval", "compare", "default", "-f", sentences, "--tsv", "-o", "out.tsv")[0] == 0
    rows = list(csv.DictReader(Path("out.tsv").read_text().splitlines(), delimiter="\t"))
    assert [row["text"] for row in rows] == [TEXTS[0], f"'{TEXTS[1]}", TEXTS[2]]
    assert rows[0]["f0_error_cents"] == ""


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["compare", "default"], "no sentences"),
        (["compare", "defualt", "-f", "list.txt"], "no preset, voice or folder named 'defualt'"),
        (["compare", "x" * 300, "-f", "list.txt"], "no preset, voice or folder"),
        (["compare", "default", "default", "-f", "list.txt"], "one name"),
        (["compare", "default joint-prosody", "-f", "list.txt"], "preset twice"),
        (["compare", "join.pich=1", "-f", "list.txt"], "did you mean"),
        (["compare", "name='a", "-f", "list.txt"], "not closed"),
        (["compare", "recording", "-f", "list.txt"], "--corpus"),
        (["compare", "default", "-f", "list.txt", "--corpus", "lj"], "no recording of any"),
        (["listen", "ab", "default", "-f", "list.txt", "-o", "test"], "two systems"),
        (["listen", "mushra", "default", "-f", "list.txt", "-o", "test"], "needs recordings"),
        (["listen", "mos", "default", "-f", "list.txt", "-o", "test", "--key", "test/key"], "outside"),
        (["listen", "mos", "default", "-f", "list.txt", "-o", "taken.txt"], "already exists"),
        (["listen", "mos", "default", "-f", "list.txt", "-o", "test", "--key", "taken.txt"], "key of another test"),
        (["summarise", "list.txt", "list.txt"], "is not the key"),
    ],
)
def test_bad_input_gets_one_line(fails, sentences, tmp_path, arguments, complaint):
    (tmp_path / "taken.txt").touch()
    assert complaint in fails("eval", *arguments)

import numpy as np
import pytest

from fstsel import FstselWarning, TextError
from fstsel.cli import say
from fstsel.synthesis.parallel import speak_in_parallel

TEXT = " ".join(f"Train {number} leaves from platform {number % 7}, on time." for number in range(50))


def test_a_long_file_has_the_same_samples_and_times_on_two_cores_as_on_one(run, tmp_path, monkeypatch):
    (tmp_path / "in.txt").write_text(TEXT)
    assert run("say", "-f", "in.txt", "-o", "one.wav", "--timings", "one.json", "--ban", "lj_0001")[0] == 0
    monkeypatch.setattr(say, "LONG_FILE_BYTES", 100)
    status, _, error = run("say", "-f", "in.txt", "-o", "two.wav", "--timings", "two.json", "--ban", "lj_0001", "-j", 2)
    assert status == 0
    assert "fstsel: speaking in.txt" in error
    for suffix in ("wav", "json"):
        assert (tmp_path / f"two.{suffix}").read_bytes() == (tmp_path / f"one.{suffix}").read_bytes()


def test_a_workers_warning_reaches_the_caller(tts):
    pipeline, request = tts._prepare('<prosody rate="900%">Hurry.</prosody>', {"ssml": True})
    with pytest.warns(FstselWarning, match="is held to"):
        assert len(list(speak_in_parallel(pipeline, request, 2))) == 1


def test_what_comes_before_a_fault_in_the_text_is_spoken(tts):
    sentences = speak_in_parallel(*tts._prepare("Go on. Stop here. Then 漢 comes.", {"strict": True}), 2)
    assert [next(sentences).words[0].text for _ in range(2)] == ["go", "stop"]
    with pytest.raises(TextError):
        next(sentences)


def test_batches_give_the_samples_and_words_of_a_stream(tts):
    text = " ".join(f"Gate {number} closes soon, so please walk there now." for number in range(30))
    whole, parts = tts.say(text), list(tts.stream(text))
    assert np.array_equal(whole.samples, np.concatenate([part.samples for part in parts]))
    assert list(whole.words) == [word for part in parts for word in part.words]

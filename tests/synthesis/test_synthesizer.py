import gc

import numpy as np
import psutil
import pytest
import soundfile

from fstsel import Synthesizer

TEXT = "Gate 4 closes at 9:05.  It costs $3.50, I think."


def test_speech_is_mono_int16_and_saves_as_it_is(tts, tmp_path):
    speech = tts.say(TEXT)
    assert (speech.samples.dtype, speech.samples.ndim) == (np.int16, 1)
    speech.save(tmp_path / "out.wav")
    assert (soundfile.read(tmp_path / "out.wav", dtype="int16")[0] == speech.samples).all()


def test_words_carry_their_source_spans_and_times(tts):
    speech = tts.say(TEXT)
    assert " ".join(word.text for word in speech.words) == tts.normalize(TEXT)
    assert [TEXT[word.start : word.end] for word in speech.words if word.text in ("oh", "cents")] == ["9:05", "$3.50"]
    times = [time for word in speech.words for time in (word.start_time, word.end_time)]
    assert times == sorted(times)
    assert 0 < times[0] < 0.1
    assert times[-1] == pytest.approx(len(speech.samples) / speech.sample_rate, abs=0.15)


def test_the_stream_is_the_whole_speech_a_sentence_at_a_time(tts):
    pieces, whole = list(tts.stream(TEXT)), tts.say(TEXT)
    assert len(pieces) == 2
    assert (np.concatenate([piece.samples for piece in pieces]) == whole.samples).all()
    assert [word for piece in pieces for word in piece.words] == list(whole.words)


def test_the_same_text_gives_the_same_samples_whatever_came_before(tts):
    tts.say("Something else entirely.")
    assert (tts.say(TEXT).samples == Synthesizer().say(TEXT).samples).all()


def test_pronounce_gives_phones_with_stress_and_no_times(tts):
    (word,) = tts.pronounce("Boston")
    assert (word.text, word.phones, word.start_time) == ("boston", ("B", "AA1", "S", "T", "AH0", "N"), None)


def test_settings_change_the_speech(tts):
    assert len(Synthesizer(settings={"audio.sentence_pause_ms": 1250}).say(TEXT).samples) - len(
        tts.say(TEXT).samples
    ) == pytest.approx(22050, abs=1)


def test_synthesizers_that_are_dropped_leave_no_files_open():
    def open_after_many():
        for _ in range(8):
            Synthesizer().say("To the end, and back.")
        gc.collect()
        return psutil.Process().num_fds()

    assert open_after_many() >= open_after_many()

import io
import shutil

import numpy as np
import pytest
import soundfile

from fstsel import FstselError
from fstsel.audio import aac, mp3
from fstsel.audio.formats import FORMATS
from fstsel.server import audio_bytes
from fstsel.server.fields import Fields
from fstsel.server.limits import Refusal


def tone(rate):
    return (8000 * np.sin(2 * np.pi * 440 * np.arange(rate) / rate)).astype(np.int16)


@pytest.mark.parametrize("rate", FORMATS["mp3"].rates)
def test_fast_mp3_keeps_the_rate_the_length_and_the_pitch(rate):
    pytest.importorskip("lameenc")
    samples, found = soundfile.read(io.BytesIO(b"".join(mp3.stream(np.split(tone(rate), [0, 100]), rate))))
    assert found == rate
    assert 0 <= len(samples) - rate < 3000
    assert abs(np.fft.rfft(samples, rate)).argmax() == 440


def test_mp3_is_served_without_lameenc(tts, monkeypatch):
    monkeypatch.setattr(mp3, "is_available", lambda: False)
    monkeypatch.delattr(mp3, "stream")
    speech = tts.say("Hello.")
    samples, rate = soundfile.read(io.BytesIO(b"".join(audio_bytes.streamed(iter([speech]), FORMATS["mp3"], None))))
    assert 0 <= len(samples) - len(speech.samples) < 0.15 * rate


def test_without_ffmpeg_aac_is_not_offered_and_the_error_says_why(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert "aac" not in audio_bytes.format_names()
    with pytest.raises(Refusal, match="aac needs ffmpeg"):
        Fields({"format": "aac"}).format("format", "wav")


@pytest.mark.skipif(not shutil.which("ffmpeg"), reason="ffmpeg is not installed")
def test_a_failure_of_ffmpeg_is_an_error_and_not_short_audio():
    with pytest.raises(FstselError, match="ffmpeg could not encode aac"):
        list(aac.stream([tone(24_000)] * 5, -1))

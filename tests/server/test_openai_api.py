import base64
import io
import json
import shutil
import subprocess
import typing

import httpx
import numpy as np
import openai
import pytest
import soundfile
import soxr
from openai.types.audio import speech_create_params
from support import wait_until

TEXT = "The train leaves at 8:15. Please mind the gap."


def client_of(server, key="unused"):
    return openai.OpenAI(
        base_url=f"{server.url}/v1", api_key=key, max_retries=0, http_client=openai.DefaultHttpxClient(trust_env=False)
    )


@pytest.fixture(scope="module")
def create(server):
    with client_of(server) as client:
        yield lambda **fields: client.audio.speech.create(
            **{"model": "tts-1", "voice": "alloy", "input": TEXT} | fields
        )


@pytest.fixture(scope="module")
def expected(tts):
    speech = tts.say(TEXT)
    return soxr.resample(speech.samples.astype(np.float32), speech.sample_rate, 24_000)


def test_pcm_is_the_librarys_speech_at_24_khz(create, expected):
    np.testing.assert_allclose(np.frombuffer(create(response_format="pcm").content, "<i2"), expected, atol=1.5)


def test_the_default_is_streamed_mp3(create, expected):
    answer = create()
    assert answer.response.headers["content-type"] == "audio/mpeg"
    assert answer.response.headers["transfer-encoding"] == "chunked"
    samples, rate = soundfile.read(io.BytesIO(answer.content))
    assert rate == 24_000
    assert 0 <= len(samples) - len(expected) < 0.15 * rate


@pytest.mark.parametrize("format", ["opus", "flac", "wav", "ogg"])
def test_libsndfile_reads_every_sample(create, expected, format):
    assert len(soundfile.read(io.BytesIO(create(response_format=format).content))[0]) == len(expected)


@pytest.mark.skipif(not shutil.which("ffmpeg"), reason="ffmpeg is not installed")
@pytest.mark.parametrize("format", ["mp3", "aac", "opus", "flac", "wav", "ogg"])
def test_streamed_audio_decodes_whole(create, expected, format):
    command = ["ffmpeg", "-v", "error", "-i", "-", "-ar", "24000", "-f", "s16le", "-"]
    done = subprocess.run(command, input=create(response_format=format).content, capture_output=True, check=True)
    assert not done.stderr
    samples = np.frombuffer(done.stdout, "<i2").astype(np.float32)
    assert -24 <= len(samples) - len(expected) < 0.15 * 24_000
    size = 2 * len(samples)
    products = np.fft.irfft(np.fft.rfft(samples, size) * np.fft.rfft(expected, size).conj())
    assert products.max() > 0.95 * np.linalg.norm(samples) * np.linalg.norm(expected)


def test_each_of_openais_voices_is_the_default_by_name_or_object(create):
    names = [name for kind in typing.get_args(speech_create_params.Voice) for name in typing.get_args(kind)]
    assert len(names) >= 10
    voices = ["lj", {"id": "lj"}, {"id": "nova"}, *names]
    sounds = {
        create(input="Hi.", voice=voice, response_format="pcm", instructions="Smile.").content for voice in voices
    }
    assert len(sounds) == 1


@pytest.mark.parametrize("speed", [0.25, 4])
def test_the_whole_range_of_speed_works(create, expected, speed):
    count = len(create(response_format="pcm", speed=speed).content) / 2
    assert count == pytest.approx(len(expected) / speed, rel=0.15)


def test_a_model_may_name_a_preset(server, create):
    with client_of(server) as client:
        assert [model.id for model in client.models.list()] == ["default", "chatr"]
    assert create(model="chatr").content != create(model="default").content == create().content


def test_events_carry_the_same_audio(create):
    lines = create(response_format="wav", stream_format="sse").text.split("\n\n")[:-1]
    *deltas, done = (json.loads(line.removeprefix("data: ")) for line in lines)
    assert {delta["type"] for delta in deltas} == {"speech.audio.delta"}
    assert done["type"] == "speech.audio.done"
    assert b"".join(base64.b64decode(delta["audio"]) for delta in deltas) == create(response_format="wav").content


@pytest.mark.parametrize(
    ("field", "value", "words"),
    [
        ("response_format", "wma", "wav, flac, ogg, opus, mp3"),
        ("speed", 4.5, "0.25 to 4"),
        ("speed", True, "0.25 to 4"),
        ("voice", "nobody", "one of: lj"),
        ("voice", {"name": "lj"}, '{"id"'),
        ("input", "", "text to speak"),
        ("input", ["a"], "a string"),
        ("stream_format", "morse", "audio or sse"),
    ],
)
def test_errors_have_openais_shape(create, field, value, words):
    with pytest.raises(openai.BadRequestError) as raised:
        create(**{field: value})
    assert (raised.value.param, raised.value.type) == (field, "invalid_request_error")
    assert words in raised.value.body["message"]


@pytest.mark.parametrize("format", ["mp3", "wav"])
@pytest.mark.parametrize("text", ["---", "...", " \n"])
def test_a_text_without_words_is_a_moment_of_silence(server, text, format):
    answer = server.http.post("/v1/audio/speech", json={"input": text, "response_format": format})
    samples, rate = soundfile.read(io.BytesIO(answer.content))
    assert 0.2 < len(samples) / rate < 0.4
    assert abs(samples).max() < 1e-3


def test_a_text_without_words_has_a_warning_and_is_an_error_if_strict(server):
    assert server.speak("---").json()["warnings"] == ["there is nothing to say: the text has no words"]
    assert server.speak("---", strict=True).status_code == 400


def test_the_token_is_the_api_key(guarded):
    fields = {"model": "tts-1", "voice": "alloy", "input": "Hi."}
    with client_of(guarded, "sesame") as client:
        assert client.audio.speech.create(**fields).content
    with client_of(guarded, "sesam") as client, pytest.raises(openai.AuthenticationError):
        client.audio.speech.create(**fields)


def test_a_model_can_be_looked_up_and_its_name_is_not_logged(server):
    with client_of(server) as client:
        assert [client.models.retrieve(name).id for name in ("chatr", "tts-1")] == ["chatr", "tts-1"]
        with pytest.raises(openai.NotFoundError, match="one of: default, chatr"):
            client.models.retrieve("private/name")
    wait_until(lambda: "/v1/models/{id:path} 404" in server.log.read_text())
    assert "private" not in server.log.read_text()


def test_open_webuis_menus_need_no_key_since_it_sends_none(guarded):
    voices = [voice["name"] for voice in guarded.http.get("/v1/voices").json()["voices"]]
    with httpx.Client(base_url=guarded.url, trust_env=False) as keyless:
        assert keyless.get("/v1/audio/voices").json() == {"voices": [{"id": name, "name": name} for name in voices]}
        assert keyless.get("/v1/audio/models").json() == {"models": [{"id": "default", "name": "default"}]}


@pytest.mark.parametrize("path", ["/v1/models/default", "/v1/voices%0A", "/v1/speak%0A", "/v1/audio/speech%0A"])
def test_every_spelling_of_a_route_needs_the_key(guarded, path):
    method = "POST" if "spe" in path else "GET"
    with httpx.Client(base_url=guarded.url, trust_env=False) as keyless:
        assert keyless.request(method, path, json={"input": "Hi."}).status_code in (401, 404)

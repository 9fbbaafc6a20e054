"""`fstsel serve --wyoming`, through the real client, on loopback."""

import argparse
import asyncio
import contextlib
import json
import os
import re
import signal
import subprocess
import sys
import time
from dataclasses import replace

import pytest
from support import PATIENCE_SECONDS

pytest.importorskip("wyoming")
pytest.importorskip("uvicorn")

from wyoming.client import AsyncTcpClient
from wyoming.event import Event
from wyoming.info import Describe, Info
from wyoming.ping import Ping
from wyoming.tts import Synthesize, SynthesizeChunk, SynthesizeStart, SynthesizeStop, SynthesizeVoice

from fstsel import SettingsError, Synthesizer
from fstsel.cli.serve import _wyoming_host
from fstsel.server.catalogue import Catalogue
from fstsel.server.engine import Engine
from fstsel.server.limits import Limits
from fstsel.server.running import listen
from fstsel.server.sentence_ends import ending_pause_seconds
from fstsel.server.wyoming_service import serving
from fstsel.text.language import english

TEXT = "Is the door locked? It is 21.5 degrees in the café."


@pytest.fixture(scope="module")
def catalogue(tts, tmp_path_factory):
    tts.say("Warm.")
    preset = tmp_path_factory.mktemp("presets") / "unhurried.toml"
    preset.write_text("[audio]\nsentence_pause_ms = 900\n")
    return Catalogue(presets=["default", preset])


@pytest.fixture
def talk(catalogue):
    """Runs `conversation(client, engine)` against a server with the given limits."""

    async def run(conversation, limits):
        engine = Engine(catalogue, limits)
        with listen("127.0.0.1", 0, limits) as listener, engine.threads:
            client = AsyncTcpClient(*listener.getsockname())
            async with asyncio.timeout(PATIENCE_SECONDS), serving(engine, listener), client:
                return await conversation(client, engine)

    return lambda conversation, **limits: asyncio.run(run(conversation, Limits(**limits)))


async def send(client, *messages):
    for message in messages:
        if isinstance(message, bytes):
            client._writer.write(message)
        else:
            await client.write_event(message if isinstance(message, Event) else message.event())


async def until(client, last):
    """The events up to one of this type, or to the end of the connection."""
    events = []
    while (not events or events[-1].type != last) and (event := await client.read_event()):
        events.append(event)
    return events


def exchange(*messages, last=None):
    async def conversation(client, _=None):
        await send(client, *messages)
        return await until(client, last)

    return conversation


async def settled(condition):
    while not condition():
        await asyncio.sleep(0.01)


def audio(events):
    return b"".join(event.payload for event in events if event.type == "audio-chunk")


def outline(events):
    return [event.type for event in events if event.type != "audio-chunk"]


def test_describe_offers_the_voices_their_languages_and_streaming(talk):
    (event,) = talk(exchange(Event("from-the-future", {}, b"payload"), Describe(), last="info"))
    (program,) = Info.from_event(event).tts
    voice = program.voices[0]
    assert program.installed and program.supports_synthesize_streaming and voice.installed
    assert (voice.name, voice.languages) == ("lj", ["en", "en-US"])
    assert [speaker.name for speaker in voice.speakers] == ["default", "unhurried"]


@pytest.mark.parametrize("voice", [None, SynthesizeVoice("lj"), SynthesizeVoice(language="en_GB")])
def test_synthesize_gives_the_librarys_samples(talk, tts, voice):
    events = talk(exchange(Synthesize(TEXT, voice), last="audio-stop"))
    assert outline(events) == ["audio-start", "audio-stop"]
    assert {(each.data["rate"], each.data["width"], each.data["channels"]) for each in events[:-1]} == {(22050, 2, 1)}
    assert audio(events) == tts.say(TEXT).samples.tobytes()


def test_a_speaker_is_a_preset_and_ssml_is_read(talk):
    ssml = '<speak>Is it <sub alias="four">IV</sub>? Yes.</speak>'
    data = {"text": ssml, "text_format": "ssml", "voice": {"name": "lj", "speaker": "unhurried"}}
    expected = Synthesizer(settings={"audio.sentence_pause_ms": 900}).say(ssml, ssml=True)
    assert audio(talk(exchange(Event("synthesize", data), last="audio-stop"))) == expected.samples.tobytes()


def test_streamed_text_sounds_before_it_ends_and_its_whole_copy_is_not_spoken_again(talk, tts):
    async def conversation(client, _):
        await send(client, SynthesizeStart(), *map(SynthesizeChunk, ["", *TEXT[:20]]))
        early = await until(client, "audio-chunk")
        await send(client, Ping("hi"), SynthesizeChunk(TEXT[20:]), Synthesize(TEXT), SynthesizeStop())
        events = early + await until(client, "synthesize-stopped")
        return events, await exchange(Synthesize("Next."), last="audio-stop")(client)

    events, following = talk(conversation)
    assert outline(events) == ["audio-start", "pong", "audio-stop", "synthesize-stopped"]
    assert audio(events) == tts.say(TEXT).samples.tobytes()
    assert audio(following) == tts.say("Next.").samples.tobytes()


@pytest.mark.parametrize(("first", "rest"), [("Let me check.", " It is on."), ("It is 21. ", "Is that warm?")])
def test_a_finished_sentence_is_spoken_whole_before_the_next_begins(talk, tts, first, rest):
    expected = [sentence.samples.tobytes() for sentence in tts.stream(first + rest)]

    async def conversation(client, _):
        await send(client, SynthesizeStart(), SynthesizeChunk(first))
        early = b""
        while len(early) < len(expected[0]):
            early += audio(await until(client, "audio-chunk"))
        await send(client, SynthesizeChunk(rest), SynthesizeStop())
        return [early, audio(await until(client, "synthesize-stopped"))]

    assert talk(conversation, characters=len(first + rest)) == expected


@pytest.mark.parametrize("text", ["It is on.", "Is it?", 'He said "no."', "It is 21. ", "Hm...", "- milk\n", "Hi. Go!"])
def test_a_pause_ends_a_finished_sentence(text):
    assert ending_pause_seconds(text, english().splitter) > 0


@pytest.mark.parametrize(
    "text",
    ["", " ", "It is", "It is ", "Well,", "Ask Dr.", "Ask Dr. ", "It is 21.", "The U.S. ", "See No. ", "Hi.\n1. "],
)
def test_no_pause_ends_a_sentence_that_may_go_on(text):
    assert ending_pause_seconds(text, english().splitter) is None


def test_a_refusal_after_a_pause_reaches_the_client(talk, caplog):
    messages = SynthesizeStart(), SynthesizeChunk("7,777,777 and 7,777,777 and 7,777,777 more. ")
    assert [event.data["code"] for event in talk(exchange(*messages), audio_seconds=5)] == ["audio_too_long"]
    assert not [record for record in caplog.records if record.levelname == "ERROR"]


def test_a_stream_without_chunks_speaks_its_whole_copy(talk, tts):
    events = talk(exchange(SynthesizeStart(), Synthesize(TEXT), SynthesizeStop(), last="synthesize-stopped"))
    assert audio(events) == tts.say(TEXT).samples.tobytes()


@pytest.mark.parametrize(
    ("messages", "code"),
    [
        ([Synthesize("Hi.", SynthesizeVoice("voices/lj"))], "unknown_voice"),
        ([Synthesize("Hi.", SynthesizeVoice(language="fr"))], "unknown_voice"),
        ([Synthesize("Hi.", SynthesizeVoice("lj", speaker="chatr"))], "unknown_preset"),
        ([Event("synthesize", {"text": "<speak>Hi", "text_format": "ssml"})], "invalid_text"),
        ([Event("synthesize", {"text": "Hi.", "text_format": "html"})], "invalid_value"),
        ([Event("synthesize", {"text": 7})], "invalid_value"),
        ([Event("synthesize", {"text": "Hi.", "voice": "lj"})], "invalid_value"),
        ([SynthesizeStart(), Event("synthesize-chunk")], "invalid_value"),
        ([SynthesizeChunk("Hi.")], "invalid_event"),
        ([SynthesizeStart(), SynthesizeStart()], "invalid_event"),
        ([b"GET / HTTP/1.1\r\n\r\n"], "invalid_event"),
        ([b"[" * 5000 + b"\n"], "invalid_event"),
        ([b'{"type": "describe", "data_length": -1}\n'], "invalid_event"),
        ([b'{"type": "describe", "payload_length": 1000000000000}\n'], "event_too_large"),
        ([b"x" * 100_000], "event_too_large"),
        ([Synthesize("word " * 100_000)], "event_too_large"),
        ([Synthesize("word " * 21)], "text_too_long"),
        ([SynthesizeStart(), *[SynthesizeChunk("word ")] * 21], "text_too_long"),
        ([Synthesize("7,777,777 and 7,777,777 and 7,777,777.")], "audio_too_long"),
    ],
)
def test_a_bad_request_gets_one_error_and_the_connection_ends(talk, messages, code):
    (event,) = talk(exchange(*messages), characters=100, audio_seconds=5)
    assert (event.type, event.data["code"]) == ("error", code)
    assert "\n" not in event.data["text"]


def test_half_a_surrogate_pair_breaks_nothing(talk):
    lines = [json.dumps({"type": kind, "data": {"text": "Hi \ud83d"}}) + "\n" for kind in ("ping", "synthesize")]
    with pytest.warns(UserWarning):
        events = talk(exchange("".join(lines).encode(), last="audio-stop"))
    assert outline(events) == ["pong", "audio-start", "audio-stop"]


def test_a_full_queue_refuses_until_a_client_leaves(talk):
    async def conversation(client, engine):
        async def another():
            async with AsyncTcpClient(client.host, client.port) as other:
                return await exchange(Synthesize("Hi."), last="audio-stop")(other)

        await send(client, SynthesizeStart(), SynthesizeChunk("I was about to"))
        await settled(lambda: engine.under_way)
        refused = await another()
        await client.disconnect()
        await settled(lambda: not engine.under_way)
        return refused, await another()

    (refusal,), served = talk(conversation, queue=1)
    assert refusal.data["code"] == "rate_limit_exceeded"
    assert outline(served) == ["audio-start", "audio-stop"]


def test_a_client_that_leaves_stops_its_work(talk):
    async def conversation(client, engine):
        await exchange(Synthesize("Is the door locked? " * 300), last="audio-chunk")(client)
        await client.disconnect()
        await settled(lambda: not engine.under_way)
        return engine.sentences_spoken

    assert talk(conversation) < 10


def test_a_client_that_stalls_is_dropped(talk):
    assert talk(exchange(b'{"type": "desc'), stall_seconds=0.2) == []


def test_a_stream_that_stalls_is_refused(talk):
    async def conversation(client, engine):
        await send(client, SynthesizeStart())
        await settled(lambda: engine.under_way)
        engine.limits = replace(engine.limits, stall_seconds=0.2)  # only now, or it might pass before the stream opens
        return await exchange(SynthesizeChunk("I was about to"))(client)

    assert [event.data["code"] for event in talk(conversation)] == ["timeout"]


@contextlib.contextmanager
def server_process(log, *arguments):
    command = [sys.executable, "-m", "fstsel", "serve", "--port", "0", "--wyoming", "0", *arguments]
    with log.open("w") as file:
        process = subprocess.Popen(command, stderr=file, env=os.environ | {"FSTSEL_TOKEN": "only for HTTP"})
    try:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not (found := re.search(r"tcp://127\.0\.0\.1:(\d+)\n", log.read_text())):
            assert process.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.05)
        yield process, int(found[1])
    finally:
        process.kill()
        process.wait()


@pytest.mark.parametrize("workers", ["1", "2"])
def test_sigterm_finishes_a_stream_in_flight_and_the_log_has_no_text(tts, catalogue, tmp_path, workers):
    async def conversation(process, port):
        client, idle, bad = (AsyncTcpClient("127.0.0.1", port) for _ in range(3))
        async with asyncio.timeout(PATIENCE_SECONDS), client, idle:
            async with bad:
                await exchange(Synthesize("Hi.", SynthesizeVoice("locked")))(bad)
            await exchange(Describe(), last="info")(idle)
            early = await exchange(SynthesizeStart(), SynthesizeChunk(TEXT[:25]), last="audio-chunk")(client)
            process.send_signal(signal.SIGTERM)
            assert await idle.read_event() is None
            return early + await exchange(SynthesizeChunk(TEXT[25:]), SynthesizeStop())(client)

    with server_process(tmp_path / "log", "--workers", workers) as (process, port):
        events = asyncio.run(conversation(process, port))
        assert process.wait(PATIENCE_SECONDS) == 0
    assert outline(events)[-1] == "synthesize-stopped"
    assert audio(events) == tts.say(TEXT).samples.tobytes()
    log = (tmp_path / "log").read_text()
    assert "unknown_voice" in log and "s of speech" in log
    assert "locked" not in log and "Traceback" not in log


def test_an_address_that_the_token_guards_is_opened_to_wyoming_only_by_name():
    with pytest.raises(SettingsError, match="--wyoming-host"):
        _wyoming_host(argparse.Namespace(host="outer", wyoming_host=None), is_guarded=True)
    assert _wyoming_host(argparse.Namespace(host="outer", wyoming_host="inner"), is_guarded=True) == "inner"
    assert _wyoming_host(argparse.Namespace(host="outer", wyoming_host=None), is_guarded=False) == "outer"


@pytest.mark.parametrize(
    "messages", [[Synthesize("---")], [SynthesizeStart(), SynthesizeChunk("---"), SynthesizeStop()]]
)
def test_a_text_without_words_is_a_moment_of_silence(talk, messages):
    async def conversation(client, _):
        await send(client, *messages)
        audio = b""
        while (event := await client.read_event()).type != "audio-stop":
            assert event.type in ("audio-start", "audio-chunk")
            audio += event.payload or b""
        return audio

    assert set(talk(conversation)) == {0}

import contextlib
import http.client
import json
import logging
import socket
import sys

import httpx
import psutil
import pytest
from serving import HOST, served
from support import wait_until

from fstsel.server import log

SENTENCES = 300
LONG = "Please mind the gap. " * SENTENCES
LONG_PCM = {"input": LONG, "response_format": "pcm"}
# Far more bytes than sockets hold, for little work.
SILENCES = {"text": "<speak>" + '<s>Wait.<break time="60s"/></s>' * 15 + "</speak>", "ssml": True, "stream": True}


def refusal(answer):
    return answer.status_code, answer.json()["error"]["code"]


def test_too_much_is_refused_before_any_is_spoken(guarded):
    before = guarded.health()["sentences_spoken"]
    assert refusal(guarded.speak("a" * 401)) == (413, "text_too_long")
    assert refusal(guarded.speak("Good morning. " * 8, rate=0.25)) == (413, "audio_too_long")
    assert refusal(guarded.speak('<speak>Hi<break time="60s"/></speak>', ssml=True)) == (413, "audio_too_long")
    assert guarded.health()["sentences_spoken"] == before


@pytest.mark.parametrize(
    ("header", "start", "status"),
    [
        (("Content-Length", "1000000000"), b"", 413),
        (("Transfer-Encoding", "chunked"), (b"1000\r\n" + b" " * 4096 + b"\r\n") * 8, 413),
        (("Content-Length", "100"), b"{", 408),
    ],
    ids=["declared", "chunked", "stalled"],
)
def test_a_body_is_refused_without_waiting_for_its_end(guarded, header, start, status):
    with contextlib.closing(guarded.connect()) as connection:
        connection.putrequest("POST", "/v1/speak")
        connection.putheader("Authorization", "Bearer sesame")
        connection.putheader(*header)
        connection.endheaders(start)
        assert connection.getresponse().status == status


def test_speech_that_outgrows_the_limit_never_passes_for_whole(guarded):
    text = "It costs $777,777. " * 8
    assert refusal(guarded.speak(text)) == (413, "audio_too_long")
    assert json.loads(guarded.speak(text, stream=True).text.splitlines()[-1])["error"]["code"] == "audio_too_long"
    events = guarded.http.post("/v1/audio/speech", json={"input": text, "stream_format": "sse"}).text
    assert json.loads(events.split("data: ")[-1])["type"] == "error"
    with pytest.raises(httpx.RemoteProtocolError):
        guarded.http.post("/v1/audio/speech", json={"input": text})


@pytest.mark.parametrize(("path", "fields"), [("/v1/audio/speech", LONG_PCM), ("/v1/speak", {"text": LONG})])
def test_a_short_text_overtakes_a_long_one_whose_work_stops_when_its_client_leaves(server, path, fields):
    before = server.health()["sentences_spoken"]
    with contextlib.closing(server.begin(path, **fields)):
        wait_until(lambda: server.health()["sentences_spoken"] > before)
        assert server.speak("Hi.").status_code == 200
        assert server.health()["under_way"] == 1
    server.wait_until_idle()
    assert server.health()["sentences_spoken"] - before < SENTENCES / 2


def test_a_stalled_client_holds_only_its_place_in_the_queue():
    with served("--max-queue", 2) as server, contextlib.closing(server.begin("/v1/speak", **SILENCES)) as stalled:
        with stalled.getresponse():
            assert all(server.speak("Hi.").status_code == 200 for _ in range(20))
            with contextlib.closing(server.begin("/v1/speak", **SILENCES)):
                wait_until(lambda: server.health()["under_way"] == 2)
                answer = server.speak("Hi.")
                assert (answer.status_code, answer.headers["retry-after"]) == (429, "1")
        stalled.close()
        server.wait_until_idle()
        assert server.speak("Hi.").status_code == 200


def test_a_stalled_client_is_dropped_in_time():
    with served("--timeout", 0.5) as server, contextlib.closing(server.begin("/v1/speak", **SILENCES)) as stalled:
        answer = stalled.getresponse()
        server.wait_until_idle()
        with pytest.raises((http.client.IncompleteRead, ConnectionError)):
            answer.read()


@pytest.mark.parametrize("workers", [1, 2])
def test_sigterm_finishes_the_requests_in_flight(workers):
    with served("--workers", workers) as server, contextlib.closing(server.begin("/v1/speak", **SILENCES)) as client:
        answer = client.getresponse()
        server.process.terminate()

        def refuses():
            with socket.socket() as probe:
                return probe.connect_ex((HOST, server.port)) != 0

        wait_until(refuses)
        assert json.loads(answer.read().splitlines()[-1])["done"]
        assert server.process.wait(60) == 0


def test_workers_share_the_voice_are_replaced_and_end_with_their_parent():
    with served("--workers", 2) as server:
        parent = psutil.Process(server.process.pid)
        first, second = wait_until(lambda: len(children := parent.children()) == 2 and children)
        for worker in (first, second):
            mapped = [each for each in worker.memory_maps() if each.path.endswith("features.npy")]
            assert {each.anonymous for each in mapped} == {0}
        first.kill()
        workers = wait_until(lambda: len(children := parent.children()) == 2 and first not in children and children)
        assert server.speak("Hi.").status_code == 200
        parent.kill()

        def has_ended(worker):
            with contextlib.suppress(psutil.NoSuchProcess):
                return worker.status() == psutil.STATUS_ZOMBIE
            return True

        wait_until(lambda: all(map(has_ended, workers)))


def test_a_crash_is_logged_without_its_message():
    text = "zebra"
    try:
        raise KeyError(text)
    except KeyError:
        line = log._Formatter().format(logging.makeLogRecord({"exc_info": sys.exc_info()}))
    assert "KeyError" in line
    assert "zebra" not in line


def test_what_stops_it_from_starting_is_one_line(fails, monkeypatch):
    with socket.create_server((HOST, 0)) as taken:
        assert "is in use" in fails("serve", "--port", taken.getsockname()[1])
    assert "no voice named" in fails("serve", "--port", 0, "--voice", "nobody")
    assert "two voices" in fails("serve", "--port", 0, "--voice", "lj", "--voice", "lj")
    assert "--port" in fails("serve", "--port", 70_000, status=2)
    monkeypatch.setenv("FSTSEL_TOKEN", "")
    assert "FSTSEL_TOKEN is empty" in fails("serve", "--port", 0)


def test_without_the_extra_it_says_what_to_install(fails, monkeypatch):
    import fstsel.server

    monkeypatch.delitem(sys.modules, "fstsel.server.running", raising=False)
    monkeypatch.delattr(fstsel.server, "running", raising=False)
    monkeypatch.setitem(sys.modules, "uvicorn", None)
    assert "serve extra" in fails("serve", "--port", 0)

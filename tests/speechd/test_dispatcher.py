"""The module under Debian's speech-dispatcher, driven by its Python client. ALSA writes the sound to a file."""

import runpy
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.signal import correlate

private = SimpleNamespace(**runpy.run_path(str(Path(__file__).parents[2] / "tools/benchmarks/speechd_server.py")))
Message = private.Message
pytestmark = [
    pytest.mark.skipif(bool(private.missing()), reason=f"{private.missing()} is not installed"),
    pytest.mark.filterwarnings("ignore:Exception in thread SSIP"),  # the client ends its thread with sys.exit
]
LONG = "This sentence goes on for a good while before it ends. " * 50


def fstsel(home, *arguments):
    command = [sys.executable, "-m", "fstsel", "speechd", *arguments]
    subprocess.run(command, env=private.environment_of(home), check=True, capture_output=True)


def configure(home, text):
    (home / ".config/speech-dispatcher").mkdir(parents=True)
    (home / ".config/speech-dispatcher/speechd.conf").write_text(text)


@pytest.fixture(scope="module")
def session(tmp_path_factory):
    home = tmp_path_factory.mktemp("sd")
    (home / ".asoundrc").write_text(f'pcm.tape {{ type file; slave.pcm null; file "{home}/tape"; truncate false }}')
    configure(home, 'AudioOutputMethod "alsa"\nAudioALSADevice "tape"\nDefaultVolume 100\n')
    fstsel(home, "install", "--default")
    with private.dispatcher(home) as (client, _):
        yield client, home


@pytest.fixture
def client(session):
    client = session[0]
    client.set_data_mode("text")
    client.set_punctuation("none")
    client.set_spelling(False)
    client.set_cap_let_recogn("none")
    client.set_rate(100)
    client.set_pitch(0)
    client.set_volume(100)
    return client


@pytest.fixture
def heard(session, client):
    """Sends a message, and gives the samples that reached the sound card."""

    def heard(send, message):
        tape = session[1] / "tape"
        start = tape.stat().st_size if tape.exists() else 0
        send(message)
        client.set_spelling(False)
        assert Message(client, "\u200b\u200b").until("end", "cancel")[-1] == "end"  # it is silent, and waits its turn
        return np.fromfile(tape, "<i2", offset=start)

    client.set_priority("message")
    return heard


def is_speech(samples, speech):
    """Whether they are that speech's, but for the silence around it and the server's own gain."""
    loud = np.flatnonzero(np.abs(speech.samples.astype(int)) > 100)
    wanted, got = speech.samples[loud[0] : loud[-1]].astype(float), samples.astype(float)
    return correlate(got, wanted).max() > 0.999 * np.linalg.norm(got) * np.linalg.norm(wanted)


@pytest.mark.parametrize(
    ("setting", "value", "options"),
    [
        ("set_rate", 50, {"rate": 2}),
        ("set_pitch", 100, {"pitch": 1.5}),
        ("set_punctuation", "all", {"punctuation": "all"}),
        ("set_spelling", True, {"spell": True}),
        ("set_cap_let_recogn", "spell", {"capitals": "spell"}),
    ],
)
def test_the_sound_card_gets_what_the_library_says(client, heard, tts, setting, value, options):
    getattr(client, setting)(value)
    assert is_speech(heard(client.speak, "Go, Al"), tts.say("Go, Al", **{"rate": 4} | options))


def test_half_way_volume_halves_the_samples(client, heard):
    full = heard(client.speak, "Volume")
    client.set_volume(0)
    assert heard(client.speak, "Volume").max() == pytest.approx(full.max() / 2, abs=1)


@pytest.mark.parametrize(
    ("kind", "message", "text"),
    [
        ("char", "?", "?"),
        ("char", ".", "."),
        ("char", "<", "<"),
        ("char", " ", "space"),
        ("speak", "&", "&"),
        ("key", "a", "a"),
        ("key", "control_kp-enter", "control keypad enter"),
        ("sound_icon", "no-such_icon", "no such icon"),
    ],
)
def test_characters_keys_and_icons_are_named(client, heard, tts, kind, message, text):
    assert is_speech(heard(getattr(client, kind), message), tts.say(text, rate=4))


@pytest.mark.parametrize(
    ("message", "text"),
    [
        ("<speak>Tom & <emphasis>Jerry</speak>", "Tom & Jerry"),
        ('<speak>Wait <break time="soon"/> here</speak>', "Wait here"),
        ("<speak>ring\x07 twice</speak>", "ring twice"),
        ('<speak><sub alias="doctor">Dr</sub> No</speak>', "doctor No"),
    ],
)
def test_markup_is_obeyed_if_good_and_spoken_as_text_if_bad(client, heard, tts, message, text):
    client.set_data_mode("ssml")
    assert is_speech(heard(client.speak, message), tts.say(text, rate=4))


@pytest.mark.parametrize("words", [["Hello", "there"], ["?"], ["--", "--"], ["a <", "b"], LONG.split()[:14]])
def test_every_mark_is_reported_in_order(client, words):
    client.set_data_mode("ssml")
    marked = " ".join(f'<mark name="m{number}"/>{word}' for number, word in enumerate(words))
    events = Message(client, f'<speak>{marked}<mark name="last"/></speak>').until("end", "cancel")
    assert events == ["begin", *(f"m{number}" for number in range(len(words))), "last", "end"]


@pytest.mark.skipif(not (shutil.which("pulseaudio") and shutil.which("parec")), reason="PulseAudio is not installed")
def test_a_pause_resumes_from_the_start_of_its_sentence(tmp_path_factory):
    """A pause needs a sound card that takes time to play."""
    home = tmp_path_factory.mktemp("sd")
    fstsel(home, "install", "--default")
    rest = "and the rest of this sentence follows it for long enough to be paused"
    text = f'<speak><mark name="a"/>First, {rest}. Second <mark name="b"/>{rest}, {rest}<mark name="c"/></speak>'
    with private.sound_server(home) as sound, private.dispatcher(home) as (client, _):
        sound.read(2)  # the sink has started
        client.set_data_mode("ssml")
        client.set_rate(0)  # leaves seconds for each pause to arrive in
        message = Message(client, text)
        message.until("a")
        for resumed in (["resume", "a", "b"], ["resume", "b", "c", "end"]):
            client.pause()
            assert message.until("pause", "end") == ["pause"]
            client.resume()
            assert message.until(resumed[-1], "cancel") == resumed


def test_it_still_speaks_after_odd_and_interrupted_messages(client, heard, tts):
    for text in [LONG, "x" * 20_000, "9" * 5000, ".\n..\n.", "你好 \U0001f600", "<" * 999, "\u202e\ufffe"] * 3:
        message = Message(client, text)
        message.until("begin")
        client.cancel()
        message.until("cancel", "end")
    assert is_speech(heard(client.speak, "Still here"), tts.say("Still here", rate=4))


def test_voices_are_listed_with_the_default_first(client):
    voices = client.list_synthesis_voices()
    assert voices[0] == ("lj", "en-US", "none")
    assert "heart" in [voice[0] for voice in voices]


@pytest.mark.parametrize(
    ("configuration", "flags"),
    [(None, []), (None, ["--default"]), ('AddModule "espeak-ng" "sd_espeak-ng" "espeak-ng.conf"', [])],
)
def test_installing_keeps_the_other_modules_and_the_default(tmp_path_factory, configuration, flags):
    def modules():
        with private.dispatcher(home) as (client, _):
            return set(client.list_output_modules()), client.list_synthesis_voices()[0][0]

    home = tmp_path_factory.mktemp("sd")
    if configuration:
        configure(home, configuration)
    before, voice = modules()
    assert "espeak-ng" in before
    fstsel(home, "install", *flags)
    assert modules() == (before | {"fstsel"}, "lj" if flags else voice)

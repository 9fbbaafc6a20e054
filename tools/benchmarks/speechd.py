"""fstsel's speech-dispatcher module beside espeak-ng's: python -m tools.benchmarks.speechd [MESSAGES]

Needs Debian's speech-dispatcher, speech-dispatcher-espeak-ng, python3-speechd, pulseaudio and pulseaudio-utils.
Sound is timed where a loudspeaker would get it: at the monitor of a private PulseAudio's null sink.
"""

import os
import random
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

import numpy as np

from fstsel.system import cache
from tools.benchmarks.speechd_server import Message, dispatcher, environment_of, sound_server

MODULES = ("fstsel", "espeak-ng")
AUDIBLE = 100  # of 32,768
TEXTS = {
    "a letter": list("abcdefghijklmnopqrst"),
    "a label": [
        f"{name} {role}"
        for name in ("Open", "Save as", "Bookmarks", "Zoom 120%", "Search the web")
        for role in ("push button", "menu", "check box not checked", "link")
    ],
    "a long sentence": [
        f"{opening} {rest}"
        for opening in (
            "When the rain had stopped, the children",
            "Most of the people who live in the valley",
            "The committee's three newest members",
            "After a long and difficult winter the farmers",
            "Nobody knows why the two old sailors",
        )
        for rest in (
            "walked down to the harbour to see whether the boats had come back with the morning tide.",
            "decided that the bridge should be mended before anyone tried to drive a cart across it.",
            "never wrote to their relatives in the city, although they often talked about doing so.",
            "spent the whole afternoon in the library, reading about the history of the railway.",
        )
    ],
}


class Listener:
    """Notes when sound arrives."""

    def __init__(self, stream):
        self.first, self.last = None, 0.0
        threading.Thread(target=self._listen, args=(stream,), daemon=True).start()

    def _listen(self, stream):
        while data := os.read(stream.fileno(), 65536):
            if np.abs(np.frombuffer(data[: len(data) // 2 * 2], "<i2").astype(int)).max(initial=0) > AUDIBLE:
                self.last = time.perf_counter()
                self.first = self.first or self.last

    def wait_for_sound(self):
        deadline = time.perf_counter() + 10
        while self.first is None:
            assert time.perf_counter() < deadline, "no sound came"
            time.sleep(0.002)

    def wait_for_silence(self):
        time.sleep(0.15)
        while time.perf_counter() - self.last < 0.15:
            time.sleep(0.01)
        self.first = None


def delays(client, listener, module, text):
    """Milliseconds from the request to sound, and from the stop to silence. The second is NaN if it came in a gap."""
    client.set_output_module(module)
    asked = time.perf_counter()
    client.char(text) if len(text) == 1 else client.speak(text)
    listener.wait_for_sound()
    first = listener.first
    time.sleep(0.08)
    stopped = time.perf_counter()
    client.cancel()
    listener.wait_for_silence()
    return 1000 * (first - asked), 1000 * (listener.last - stopped) if listener.last > stopped else np.nan


def module_megabytes(server):
    """The fstsel module's memory, without the voice's mapped files."""
    children = [pid for path in Path(f"/proc/{server.pid}/task").glob("*/children") for pid in path.read_text().split()]
    pid = next(pid for pid in children if b"fstsel" in Path(f"/proc/{pid}/cmdline").read_bytes().split(b"\0"))
    fields = dict(line.split(":", 1) for line in Path(f"/proc/{pid}/status").read_text().splitlines())
    return int(fields["RssAnon"].split()[0]) / 1000


def interrupt(client, server, count):
    rng, texts = random.Random(0), [text for group in TEXTS.values() for text in group]
    client.set_output_module("fstsel")
    for number in range(1, count + 1):
        client.set_rate(rng.randint(-20, 100))
        made_up = "".join(rng.choices("aeioubdklmnprst", k=7))
        message = Message(client, f"{made_up} {number}, {rng.choice(texts)}")
        if number % 2:  # the rest are stopped as they are being made
            message.until("begin")
        time.sleep(rng.uniform(0, 0.005))
        client.cancel()
        message.until("cancel", "end")
        if number % max(count // 10, 1) == 0:
            print(f"{number} messages: {module_megabytes(server):.0f} MB", flush=True)
    assert Message(client, "Still here.").until("end", "cancel") == ["begin", "end"]


def main(count=10_000):
    os.environ["FSTSEL_CACHE"] = str(next(cache.folders()))
    with tempfile.TemporaryDirectory() as folder:
        home = Path(folder)
        install = [sys.executable, "-m", "fstsel", "speechd", "install"]
        subprocess.run(install, env=environment_of(home), check=True, stdout=subprocess.DEVNULL)
        with sound_server(home) as sound, dispatcher(home) as (client, server):
            listener = Listener(sound)
            for module in MODULES:
                delays(client, listener, module, "Warming up.")
            print("text, module: first sound and stop to silence, in ms, as median (90th percentile)")
            for kind, texts in TEXTS.items():
                times = np.array([[delays(client, listener, module, text) for module in MODULES] for text in texts])
                for module, (usual, slow) in zip(
                    MODULES, np.nanpercentile(times, [50, 90], axis=0).swapaxes(0, 1), strict=True
                ):
                    print(f"{kind}, {module}: {usual[0]:.0f} ({slow[0]:.0f}), {usual[1]:.0f} ({slow[1]:.0f})")
        # ALSA's null device takes no time to stop, so the messages come faster.
        configuration = home / ".config/speech-dispatcher/speechd.conf"
        configuration.parent.mkdir(parents=True, exist_ok=True)
        configuration.write_text('AudioOutputMethod "alsa"\nAudioALSADevice "null"\n')
        with dispatcher(home) as (client, server):
            interrupt(client, server, count)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

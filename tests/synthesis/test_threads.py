"""Threads that share a Synthesizer, from a cold start."""

import hashlib
import json
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from fstsel import Synthesizer
from fstsel.selection.preset import Preset
from fstsel.system import cache

THREADS = 12
PRESETS = ["default", "sandwich"]
# Each needs something else to be loaded.
REQUESTS = [
    ("Gate 4 closes at 9:05. It costs $3.50.", {}),
    ("Zorblaxian frumiousness unfriended Kowalczyk.", {}),
    ("They live near a live wire, as I read.", {}),
    ('<speak>Go <prosody pitch="+10%">now</prosody>.</speak>', {"ssml": True}),
    ("A little faster.", {"rate": 1.3}),
    ("HH AH0 L OW1", {"phones": True}),
]
GRAMMAR = """from fstsel.blocks import rewrite

def rewrites():
    return rewrite("Gate", "door")
"""


def digests(tts, first=0):
    """Of every request's samples, spoken from the given one round."""
    order = [(first + step) % len(REQUESTS) for step in range(len(REQUESTS))]
    samples = {number: tts.say(REQUESTS[number][0], **REQUESTS[number][1]).samples for number in order}
    return [hashlib.sha256(samples[number].tobytes()).hexdigest() for number in sorted(samples)]


def at_once(work, count=THREADS):
    barrier = threading.Barrier(count)

    def run(number):
        barrier.wait()
        return work(number)

    with ThreadPoolExecutor(count) as pool:
        return list(pool.map(run, range(count)))


def race(voice, grammar):
    """In a new process, where nothing is imported, loaded or remembered yet."""
    sys.setswitchinterval(1e-4)
    shared = at_once(lambda number: Synthesizer(voice, [grammar], preset=PRESETS[number]), len(PRESETS))
    return at_once(lambda number: digests(shared[number % len(PRESETS)], number // 2))


def test_threads_from_a_cold_start_give_the_samples_of_one_thread(tmp_path):
    (tmp_path / "grammar.py").write_text(GRAMMAR)
    done = subprocess.run([sys.executable, __file__, "lj", tmp_path], capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    alone = [digests(Synthesizer("lj", [tmp_path], preset=preset)) for preset in PRESETS]
    assert json.loads(done.stdout) == alone * (THREADS // len(PRESETS))


def test_streams_of_one_synthesizer_can_be_advanced_in_turn_by_any_thread(tts):
    texts = [f"Is it {number}? It is not {number + 1}." for number in range(4)]
    streams = [tts.stream(text) for text in texts]
    rounds = [at_once(lambda number: next(streams[number]).samples.tobytes(), len(texts)) for _ in range(2)]
    assert [b"".join(parts) for parts in zip(*rounds, strict=True)] == [tts.say(t).samples.tobytes() for t in texts]


def test_one_thread_makes_a_cache_entry_and_the_others_wait_for_it(tmp_path, monkeypatch):
    monkeypatch.setenv("FSTSEL_CACHE", str(tmp_path))
    makers = []

    def make(out):
        makers.append(threading.get_ident())
        out.write_text("half")
        time.sleep(0.05)
        out.write_text("whole")

    assert at_once(lambda _: cache.cached("family", "key", make).read_text()) == ["whole"] * THREADS
    assert len(makers) == 1


def test_reading_a_methods_setting_leaves_a_preset_as_it_was():
    preset = Preset()
    before, (key, *_) = list(preset.values), Preset("chatr").values.keys() - preset.values.keys()
    assert preset[key] is not None
    assert list(preset.values) == before


def test_a_grammar_that_is_compiling_diverts_only_its_own_printing(tmp_path, capsys):
    printing = "from threading import *\nprint('own')\nt = Thread(target=print, args=['other'])\nt.start()\nt.join()\n"
    (tmp_path / "grammar.py").write_text(printing + GRAMMAR)
    Synthesizer(grammars=[tmp_path])
    printed = capsys.readouterr()
    assert (printed.out, "own" in printed.err) == ("other\n", True)


if __name__ == "__main__":
    print(json.dumps(race(sys.argv[1], Path(sys.argv[2]))))

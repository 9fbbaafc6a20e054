"""Measures fstsel beside its peers: intelligibility, predicted quality, throughput and cold start.

docs/reference/benchmarks.md gives the definitions, what to install, and the results.
"""

import argparse
import contextlib
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from threadpoolctl import threadpool_limits

from fstsel import Synthesizer
from tools.benchmarks import systems
from tools.benchmarks.systems import Sound, System

SENTENCE = "The 8:15 train to Boston leaves from platform 4."
COLD_STARTS = 5


@contextlib.contextmanager
def one_core() -> Iterator[None]:
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        with threadpool_limits(1):
            yield
    finally:
        os.sched_setaffinity(0, cores)


def seconds_of(sounds: Sequence[Sound]) -> float:
    return sum(len(samples) / rate for samples, rate in sounds)


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def speak_all(system: System, sentences: Sequence[str], need_sounds: bool) -> tuple[list[Sound], float]:
    """Each sentence's sound, and the throughput. A program gets all sentences at once, less its start-up time."""
    sounds: list[Sound] = []
    if system.load is not None:
        speak = system.load()
        speak(SENTENCE)
        with one_core():
            elapsed = timed(lambda: sounds.extend(map(speak, sentences)))
        return sounds, seconds_of(sounds) / elapsed
    with one_core():
        elapsed = timed(lambda: sounds.append(system.run("\n\n".join(sentences)))) - timed(lambda: system.run("a"))
    return [system.run(sentence) for sentence in sentences] if need_sounds else [], seconds_of(sounds) / elapsed


def quality(sentences: Sequence[str], sounds: Sequence[Sound], whisper: bool) -> dict[str, str]:
    from tools.benchmarks import judges

    signals = [judges.prepared(*sound) for sound in sounds]
    # A recognizer writes numbers as words, so it is held to fstsel's reading of them.
    normalize = Synthesizer().normalize
    sentences = [normalize(text) if re.search(r"\d", text) else text for text in sentences]
    recognizers = {"WER %": judges.wav2vec2} | ({"Whisper WER %": judges.whisper} if whisper else {})
    row = {
        name: f"{judges.word_error_rate(sentences, [*map(hear, signals)]):.1f}" for name, hear in recognizers.items()
    }
    return row | {"predicted MOS": f"{statistics.mean(map(judges.predicted_mos, signals)):.2f}"}


def first_say_seconds() -> float:
    """With an empty cache."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "fstsel", "say", SENTENCE, "-o", f"{folder}/out.wav"]
        environment = os.environ | {"FSTSEL_CACHE": folder}
        return timed(lambda: subprocess.run(command, env=environment, check=True, capture_output=True))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sentences", type=Path, help="a sentence a line, none of them in a voice's script")
    parser.add_argument("-n", type=int, help="use only the first N")
    parser.add_argument("--voices", nargs="*", default=["heart"])
    parser.add_argument("--peers", nargs="*", choices=systems.PEERS, default=list(systems.PEERS))
    parser.add_argument("--kokoro-files", type=Path, help="as for `fstsel voice read`")
    parser.add_argument("--whisper", action="store_true", help="confirm with a second recognizer (slow)")
    only = parser.add_mutually_exclusive_group()
    only.add_argument("--speed-only", action="store_true")
    only.add_argument("--quality-only", action="store_true")
    options = parser.parse_args()
    sentences = [line for line in options.sentences.read_text(encoding="utf-8").splitlines() if line][: options.n]

    peers = systems.PEERS | {"kokoro": lambda: systems.kokoro(options.kokoro_files)}
    for number, system in enumerate([*map(systems.fstsel, options.voices), *(peers[p]() for p in options.peers)]):
        sounds, throughput = speak_all(system, sentences, not options.speed_only)
        row = {"system": system.name} | ({} if options.speed_only else quality(sentences, sounds, options.whisper))
        if not options.quality_only:
            cold_start = statistics.median(timed(lambda s=system: s.run(SENTENCE)) for _ in range(COLD_STARTS))
            row |= {"throughput": f"{throughput:,.1f}", "cold start": f"{1000 * cold_start:,.0f} ms"}
        if not number:
            print("|", " | ".join(row), "|\n|" + "---|" * len(row))
        print("|", " | ".join(row.values()), "|", flush=True)
    print(f"\n{len(sentences)} sentences.")
    if not options.quality_only:
        print(f"The very first `say` took {first_say_seconds():.1f} s.")


if __name__ == "__main__":
    main()

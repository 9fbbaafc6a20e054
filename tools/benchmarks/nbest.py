"""Times the 100 best paths of ten-word sentences, units and JSON included, against `say`: warm, by CPU time."""

import argparse
import statistics
import time
from collections.abc import Callable
from functools import partial

from fstsel.inspection.path_tables import json_lines
from fstsel.synthesis.synthesizer import Synthesizer

SENTENCES = (
    "The next train to the airport leaves from platform nine.",
    "Please hold the line while we look for your order.",
    "Heavy rain is expected across the northern hills by evening.",
    "She left her keys on the table beside the window.",
    "Your parcel will arrive on Monday between noon and three.",
)
TARGET_RATIO = 30


def cpu_seconds(job: Callable[[], object], repeats: int) -> float:
    """The median, on this thread alone: idle BLAS threads spin, which would flatter the shorter job."""
    times = []
    for _ in range(repeats):
        start = time.thread_time()
        job()
        times.append(time.thread_time() - start)
    return statistics.median(times)


def dumped(tts: Synthesizer, text: str, count: int) -> str:
    return "".join(json_lines(tts.nbest(text, count)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-n", type=int, default=100)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    tts, ratios = Synthesizer(), []
    for text in SENTENCES:
        tts.say(text)
        dumped(tts, text, 2)
        say = cpu_seconds(partial(tts.say, text), options.repeats)
        search = cpu_seconds(partial(tts.nbest, text, options.n), options.repeats)
        whole = cpu_seconds(partial(dumped, tts, text, options.n), options.repeats)
        ratios.append(whole / say)
        print(f"say {say * 1e3:.1f} ms, nbest {search * 1e3:.0f} ms, with JSON {whole * 1e3:.0f} ms: {ratios[-1]:.1f}x")
    print(f"median {statistics.median(ratios):.1f}x, most {max(ratios):.1f}x, target {TARGET_RATIO}x")


if __name__ == "__main__":
    main()

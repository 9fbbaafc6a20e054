"""Times Kokoro with and without the rewriting of its convolutions that `voice read` does, on one core."""

import argparse
from pathlib import Path

from tools.benchmarks.peers import throughput
from tools.benchmarks.systems import System, kokoro

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sentences", type=Path)
    parser.add_argument("-n", type=int, default=10)
    parser.add_argument("--kokoro-files", type=Path)
    options = parser.parse_args()
    sentences = options.sentences.read_text(encoding="utf-8").splitlines()[: options.n]
    published = kokoro(options.kokoro_files)
    rewritten = System("rewritten", published.command, published.load_for_quality)
    before, after = (throughput(system, sentences) for system in (published, rewritten))
    print(f"{before:.2f} times real time as published, {after:.2f} rewritten: {after / before:.2f} times as fast")

"""Sentence accuracy and time of normalization on Proteno's written/spoken pairs, with NeMo's beside it if asked.

Every tenth line is held out for the published figure. Study mistakes only on the rest, with --mistakes.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
import unicodedata
import warnings
from collections.abc import Callable
from pathlib import Path

from fstsel import Synthesizer


def comparable(text: str) -> str:
    """Without case, accents, punctuation, spacing and "and", and with o, oh and zero as one."""
    bare = "".join(part for part in unicodedata.normalize("NFKD", text.lower()) if not unicodedata.combining(part))
    return "".join("o" if word in ("oh", "zero") else word for word in re.findall(r"[^\W_]+", bare) if word != "and")


def measure(name: str, normalize: Callable[[str], str], pairs: list[list[str]], show_mistakes: bool) -> None:
    normalize("Warm up in 2 steps.")
    start = time.process_time()
    readings = [normalize(written) for written, _ in pairs]
    milliseconds = 1000 * (time.process_time() - start) / len(pairs)
    wrong = [(*pair, got) for pair, got in zip(pairs, readings, strict=True) if comparable(got) != comparable(pair[1])]
    for mistake in wrong if show_mistakes else ():
        print(*mistake, sep="\t")
    print(f"{name}: {1 - len(wrong) / len(pairs):.1%} of {len(pairs):,} sentences, {milliseconds:.2f} ms a sentence")


def compile_seconds() -> float:
    with tempfile.TemporaryDirectory() as cache:
        start = time.perf_counter()
        command = [sys.executable, "-m", "fstsel", "normalize", "1"]
        subprocess.run(command, env=os.environ | {"FSTSEL_CACHE": cache}, check=True, capture_output=True)
        return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pairs", type=Path, help="written<TAB>spoken")
    parser.add_argument("--mistakes", action="store_true", help="print those of the lines that are not held out")
    parser.add_argument("--nemo", action="store_true", help="needs `pip install nemo-text-processing`")
    options = parser.parse_args()
    lines = options.pairs.read_text(encoding="utf-8").rstrip("\n").split("\n")
    pairs = [line.split("\t") for number, line in enumerate(lines) if bool(number % 10) == options.mistakes]
    warnings.simplefilter("ignore")
    measure("fstsel", Synthesizer().normalize, pairs, options.mistakes)
    if options.nemo:
        from nemo_text_processing.text_normalization.normalize import Normalizer

        measure("NeMo", Normalizer(input_case="cased", lang="en").normalize, pairs, False)
    if not options.mistakes:
        print(f"compiling all grammars from nothing: {compile_seconds():.1f} s")


if __name__ == "__main__":
    main()

"""Measures what a grammar costs: seconds of speech for each second of CPU, with and without it, on the same texts.

On a grammar's own prompts the two say different words, so throughput is compared and not time.
"""

import argparse
import time
from collections.abc import Sequence
from pathlib import Path

from threadpoolctl import threadpool_limits

from fstsel import Synthesizer
from fstsel.fst.sampling import sample
from fstsel.text.normalization.user_grammar import UserGrammar


def throughputs(synthesizers: Sequence[Synthesizer], texts: Sequence[str]) -> list[float]:
    """They take turns at each text, and at going first, so that a busy machine or a warm cache favours none."""
    spoken, spent = [0.0] * len(synthesizers), [0.0] * len(synthesizers)
    for turn, text in enumerate(texts):
        for number, synthesizer in list(enumerate(synthesizers))[:: -1 if turn % 2 else 1]:
            start = time.process_time()
            speech = synthesizer.say(text)
            spent[number] += time.process_time() - start
            spoken[number] += len(speech.samples) / speech.sample_rate
    return [seconds / cpu for seconds, cpu in zip(spoken, spent, strict=True)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("grammars", nargs="*", default=["transit", "banking"], help="names or folders")
    parser.add_argument("--sentences", type=Path, help="also measure on this general text, a sentence a line")
    parser.add_argument("-n", type=int, default=200, help="texts of each kind (default: 200)")
    options = parser.parse_args()
    general = options.sentences.read_text(encoding="utf-8").splitlines() if options.sentences else []

    print("| grammar | texts | without | with | cost |\n|---|---|---|---|---|")
    for name in options.grammars:
        prompts = UserGrammar(name).prompts()
        kinds = {
            "its prompts": [] if prompts is None else sample(prompts, options.n, 0),
            "general": [line for line in general if line.strip()][: options.n],
        }
        for kind, texts in kinds.items():
            if texts:
                synthesizers = [Synthesizer(), Synthesizer(grammars=[name])]
                with threadpool_limits(1):
                    throughputs(synthesizers, texts[:10])  # loads the voice and the grammars
                    plain, layered = throughputs(synthesizers, texts)
                print(f"| {name} | {kind} | {plain:.0f} | {layered:.0f} | {1 - layered / plain:.0%} |", flush=True)


if __name__ == "__main__":
    main()
